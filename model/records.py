"""The records that every session has, whatever its procedure, with a name and a type for each key.

They are read from the file's tables and written back as tables; the session itself keeps only the tables,
which are what a seal covers. A key that the file lacks is None. `schema` declares the same keys for forms.
"""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import field, fields
from decimal import Decimal
from typing import Any, Self

from ..calc.immutable import immutable
from .field import Table


@immutable(kw_only=True)
class FixedRecord:
    @classmethod
    def of(cls, table: Table | None) -> Self:
        """Read the fixed keys. A procedure's keys and a lab's own stay in the table."""
        known = cls.__dataclass_fields__
        return cls(**cls._read({key: value for key, value in (table or {}).items() if key in known}))

    @classmethod
    def _read(cls, values: dict[str, Any]) -> dict[str, Any]:
        return values

    def filled_from(self, other: Self) -> Self:
        """Return this record, with the other's keys where it has none."""
        return self.of(other.table() | self.table())

    def table(self) -> dict[str, Any]:
        """Return the keys as a file holds them: without those that were left at their defaults."""
        table = {}
        empty = type(self)()
        for key in fields(self):
            value = getattr(self, key.name)
            if value is not None and value != getattr(empty, key.name):
                table[key.name] = value.table() if isinstance(value, FixedRecord) else value
        return table


@immutable(kw_only=True)
class Head(FixedRecord):
    """The keys at the top of the file."""

    format: int | None = None
    procedure: str | None = None
    id: str | None = None
    kind: str | None = None
    number: str | None = None
    date: dt.date | None = None
    verifier: str | None = None
    organization: str | None = None
    interval_months: int | None = None
    started: dt.date | None = None
    after_repair: bool | None = None
    place: str | None = None
    site: str | None = None  # whose that place is
    country: str | None = None
    customer: str | None = None
    checker: str | None = None
    certificate_number: str | None = None
    previous_certificate: str | None = None
    remarks: str | None = None
    supersedes: str | None = None  # the number of the protocol that this one replaces
    supersedes_id: str | None = None
    supersedes_certificate: str | None = None  # the old certificate's number, if it had one of its own

    @property
    def paper_number(self) -> str | None:
        """Of its certificate or notice, which has the protocol's unless it was given its own."""
        return self.certificate_number or self.number


@immutable(kw_only=True)
class Instrument(FixedRecord):
    model: str | None = None
    serial: str | None = None
    manufacturer: str | None = None
    owner: str | None = None
    inventory_number: str | None = None
    registry_number: str | None = None
    year: int | None = None


@immutable(kw_only=True)
class Standard(FixedRecord):
    """A means of verification. Its certified values are the procedure's keys."""

    name: str | None = None
    certificate: str | None = None
    valid_until: dt.date | None = None
    role: str = "reference"
    serial: str | None = None
    year: int | None = None
    registry_kind: str | None = None
    registry_number: str | None = None


@immutable(kw_only=True)
class RoomRecord(FixedRecord):
    time: dt.datetime | None = None
    temperature: Decimal | None = None
    humidity: Decimal | None = None
    pressure: Decimal | None = None
    voltage: Decimal | None = None
    frequency: Decimal | None = None
    void: str | None = None  # why it does not count
    simulated: bool | None = None
    device: str | None = None


@immutable(kw_only=True)
class OnVisit(FixedRecord):
    """The table [visit]: what ties a session to its visit. Nothing is judged by it."""

    id: str | None = None
    worked: Sequence[dt.datetime] = ()  # the first and the last observation of each day
    room: Sequence[str] = ()  # what its records and standards are copies of; see lab/visits/copies.py
    standards: Sequence[str] = ()

    @property
    def spans(self) -> list[tuple[dt.datetime, dt.datetime]]:
        return list(zip(self.worked[::2], self.worked[1::2], strict=False))

    def worked_until(self, moment: dt.datetime) -> list[dt.datetime]:
        worked = [end for span in self.spans for end in span]
        same_day = worked and worked[-1].date() == moment.date()
        return [*worked[:-1], moment] if same_day else [*worked, moment, moment]


@immutable(kw_only=True)
class LogEntry(FixedRecord):
    time: dt.datetime | None = None
    who: str | None = None
    action: str | None = None
    at: Sequence[str | int] = ()  # the address of the value
    old: Any = None
    new: Any = None
    why: str | None = None
    typed: str | None = None
    device: str | None = None
    raw: str | None = None

    @property
    def moves_date(self) -> bool:
        """Whether this is the program taking the date on to the day of a new observation."""
        if list(self.at) != ["date"] or self.why or self.time is None or type(self.old) is not dt.date:
            return False
        return self.old < self.time.date() and self.new == self.time.date()


@immutable(kw_only=True)
class Confirmation(FixedRecord):
    """Someone's word that a doubted value is what happened."""

    doubt: str | None = None  # its key
    time: dt.datetime | None = None
    who: str | None = None
    why: str | None = None


@immutable(kw_only=True)
class LabHeading(FixedRecord):
    """What a paper says of the lab that issues it."""

    organization: str | None = None
    address: str | None = None
    country: str | None = None
    accreditation: str | None = None
    head_title: str | None = None
    head: str | None = None
    order: str | None = None
    logo: str | None = None  # base64


@immutable(kw_only=True)
class Event(FixedRecord):
    """Something that a person did with a finished session: submitted, approved or annulled it, and so on."""

    action: str | None = None
    time: dt.datetime | None = None
    who: str | None = None
    why: str | None = None
    inputs: str | None = None  # the hash of those that they saw
    order: int = 0  # one above the highest that they knew of: laptops' clocks need not agree
    registry: Table = field(default_factory=dict)  # printed keys of [registry] that it set; "" clears one
    upload: str | None = None  # the name of the file for a registry that it is about
    global_id: str | None = None  # of the record that the registry made


@immutable(kw_only=True)
class Frozen(FixedRecord):
    """The result and the worded papers as they were issued, each as the text of sessions/frozen.py."""

    result: str | None = None
    protocol: str | None = None
    certificate: str | None = None  # or whichever paper the verdict gave


@immutable(kw_only=True)
class Issue(FixedRecord):
    """The table [issued]: the seal, and what stood when it was made."""

    time: dt.datetime | None = None
    by: str | None = None
    hash: str | None = None
    verdict: str | None = None
    valid_until: dt.date | None = None
    version: str | None = None
    language: str | None = None
    papers: Sequence[str] = ()
    in_doubt: bool = False  # the command issued it with open doubts, so its papers are marked
    withhold_log: bool = False  # as the setting was, for whichever laptop writes its certificate again
    inputs: str | None = None  # their hash
    events_hash: str | None = None
    withheld: str | None = None  # in a customer's copy, the hash of what it leaves out
    sealed_format: int | None = None  # the `format` under a seal of 1.0, once events have raised it
    heading: LabHeading = field(default_factory=LabHeading)
    registry: Table = field(default_factory=dict)  # the keys of [registry] that were printed
    frozen: Frozen = field(default_factory=Frozen)

    @classmethod
    def _read(cls, values: dict[str, Any]) -> dict[str, Any]:
        inner = {"heading": LabHeading, "frozen": Frozen}
        return {key: inner[key].of(value) if key in inner else value for key, value in values.items()}


@immutable(kw_only=True)
class Registry(FixedRecord):
    """What ФГИС «Аршин» asks for and answers. It may be added after issue."""

    record_number: str | None = None
    sign_cipher: str | None = None
    sticker_number: str | None = None
    mark_in_passport: bool | None = None
    mark_on_instrument: bool | None = None
    type_number: str | None = None
    modification: str | None = None
    temperature: Decimal | None = None
    humidity: Decimal | None = None
    pressure: Decimal | None = None
    standards: Mapping[str, Table] = field(default_factory=dict)  # keys of a Standard, by its name


@immutable(kw_only=True)
class LimitsCompared(FixedRecord):
    """Who compared a procedure's second-hand limits with its official text. The lab's settings keep it."""

    procedure: str | None = None
    limits: str | None = None  # their digest
    by: str | None = None
    date: dt.date | None = None
    text: str | None = None  # the edition that was read
