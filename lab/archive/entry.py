"""What the archive keeps of one session: enough to list, search and chart it without opening its file."""

import datetime
import json
import sys
from dataclasses import field
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from ...calc.immutable import immutable, replace
from ...engine.detail import VERDICT
from ...model.assessment import Assessment, verdict_word
from ...model.field import Bounds
from ...model.message import Message, Quantity, joined, msg
from ...model.records import Event, LogEntry, Standard
from ...model.result import Result, result_of
from ...model.session import Session
from ...papers.exchange.arshin_facts import foreign
from ...sessions.events import REVIEW, holding, in_force, last_of
from ...sessions.registry_state import RegistryState, registry_state
from ...sessions.seal import content_hash, inputs_hash, seal_is_broken
from ...wording.words import in_every_language
from ..audit import differences, stated_result
from ..names import folded, folded_model
from ..register.register import standards_of
from ..register.used import UsedStandard
from ..session_paths import KEPT_SUFFIX
from .cache import Row

# Raise it whenever a row's meaning changes, so that old caches are thrown away.
LAYOUT = 8
_HEAD = ("kind", "number", "id", "verifier", "organization", "customer", "supersedes", "supersedes_id")
_INSTRUMENT = ("model", "serial", "owner")
_TEXTS = (
    *_HEAD,
    *_INSTRUMENT,
    "manufacturer",
    "type_number",
    "visit",
    "lineage",
    "procedure",
    "verdict",
    "content",
    "seal",
    "record_number",
    "titles",
    "values",
)
COLUMNS = (*_TEXTS, "date", "valid_until", "issued_at", "flags", "procedure_name", "standards", "events")
_PACKER = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=str, check_circular=False)

# lab/archive/standing.py decides it, and docs/records.md says what each means.
Standing = Literal[
    "stands", "superseded", "annulled", "changed", "clash", "outranked", "correcting", "diverged"
]  # fmt: skip


@immutable
class Charted:
    """A point's charted figure and its limit, in the digits that the protocol shows."""

    title: Message
    label: Message
    value: Quantity
    limit: Bounds | None
    within: bool | None


@immutable(kw_only=True)
class ArchiveEntry:
    """A text that the session lacks is empty. Verdict and validity are as issued; a draft's are today's."""

    path: Path
    visit: str  # its id
    procedure: str
    procedure_name: Message
    kind: str
    number: str
    id: str
    date: datetime.date | None
    verdict: str
    issued: bool
    issued_at: float  # seconds since 1970
    seal: str
    seal_broken: bool
    judged_otherwise: bool  # today, under a seal of 1.0
    in_doubt: bool  # it was issued with open doubts
    is_extract: bool  # the customer's copy, without the log
    simulated: bool
    for_registry: bool  # of a kind that the state registry takes
    valid_until: datetime.date | None
    model: str
    serial: str
    instrument: tuple[str, str] | None  # what its sessions share; without a serial there is no telling
    manufacturer: str
    type_number: str  # in the state registry
    owner: str
    customer: str  # if it is not the owner
    verifier: str
    organization: str
    supersedes: str
    supersedes_id: str
    lineage: str  # the numbers that its log says it corrects, one a line
    record_number: str
    standards: tuple[UsedStandard, ...]
    content: str  # the hash of its inputs, which copies of one session share
    modified: int  # the file's time, in nanoseconds
    events: tuple[Event, ...] = ()  # those in force; once it is ranked, of all its copies
    standing: Standing = "stands"
    instead: "ArchiveEntry | None" = field(default=None, repr=False)  # the file that it gives way to
    copy_of: "ArchiveEntry | None" = field(default=None, repr=False)
    searched: str = field(repr=False)
    # The points stay packed until asked for: as objects they would be most of the archive's memory.
    titles: str = field(repr=False)
    values: str = field(repr=False)

    @property
    def points(self) -> tuple[Charted, ...]:
        return tuple(
            Charted(
                Message(title),
                Message(label),
                Quantity(Decimal(value), unit, signed),
                limit and _bounds(*limit),
                within,
            )
            for (title, label, unit, signed), (value, limit, within) in zip(
                json.loads(self.titles), json.loads(self.values), strict=True
            )
        )

    @property
    def parties(self) -> tuple[str, ...]:
        """The owner and the customer, each once."""
        return tuple(dict.fromkeys(filter(None, (self.owner, self.customer))))

    @property
    def superseded(self) -> bool:
        return self.standing == "superseded"

    @property
    def replaced_by(self) -> "ArchiveEntry | None":
        """The correction that has taken its place, whether or not it was annulled as well."""
        return self.instead if self.standing in ("superseded", "annulled") else None

    @property
    def corrects_too(self) -> list[str]:
        """Of a correction of a correction, the numbers before the one that it names."""
        return self.lineage.splitlines()[:-1] if self.is_correction else []

    @property
    def links(self) -> list[str]:
        """All the names by which another file of its verification may be linked to it."""
        names = (self.number, self.id, self.supersedes, self.supersedes_id, *self.corrects_too)
        return [name for name in names if name]

    @property
    def is_correction(self) -> bool:
        return bool(self.supersedes or self.supersedes_id)

    @property
    def is_kept(self) -> bool:
        """Whether it is the home's own copy of an issued file."""
        return self.path.name.endswith(KEPT_SUFFIX)

    @property
    def has_result(self) -> bool:
        """Whether it was issued, in this file or in a copy."""
        return self.issued or (self.copy_of is not None and self.copy_of.issued)

    @property
    def review(self) -> Event | None:
        last = last_of(self.events, *REVIEW)
        approval = holding(self.events, "approved")
        return approval if approval and last and last.action == "checked" else last

    @property
    def annulment(self) -> Event | None:
        return last_of(self.events, "annulled")

    @property
    def registry_state(self) -> RegistryState | None:
        """None if the registry neither has it nor is to get it: a draft or a calibration, say."""
        state = registry_state(self.events, self.record_number)
        is_due = self.for_registry and self.has_result and self.standing == "stands"
        return state if is_due or state in ("sent", "accepted") else None

    @property
    def registry_mark(self) -> Message | None:
        state = self.registry_state
        return msg(f"arshin.state-{state}") if state else None

    @property
    def ends(self) -> datetime.date | None:
        """The last day of its certificate: the end of validity, or the day of its annulment."""
        event = self.annulment
        if event and event.time and self.valid_until:
            return min(self.valid_until, event.time.date())
        return event.time.date() if event and event.time and self.verdict == "pass" else self.valid_until

    @property
    def marks(self) -> tuple[Message, ...]:
        """Its state in words: issued or draft, and whatever else a reader must know."""
        state = "records.mark-issued" if self.issued else "records.mark-draft"
        marks = [msg("records.mark-changed" if self.seal_broken else state)]
        if self.standing not in ("stands", "changed"):
            marks.append(msg(f"standing.{self.standing}"))
        elif self.copy_of is not None:
            marks.append(msg("standing.copy"))
        elif (review := self.review) is not None:
            marks.append(msg(f"review.{review.action}"))
        if self.judged_otherwise:
            marks.append(msg("standing.judged-otherwise"))
        return (*marks, *([msg("records.mark-simulated")] if self.simulated else []))

    @property
    def why(self) -> Message | None:
        """Why it does not stand, and what to do about that."""
        if self.standing == "stands":
            return None
        if self.standing == "changed":
            return msg("records.seal-broken")
        if self.standing == "annulled" and (event := self.annulment):
            return msg(
                "standing.why-annulled", who=event.who, day=event.time and event.time.date(), why=event.why
            )
        other = self.instead or self
        key = f"standing.why-{self.standing}"
        if self.standing == "clash" and not self.issued:
            key = "standing.why-taken"
        elif self.standing == "clash" and folded(other.number) != folded(self.number):
            key = "standing.why-twice"
        return msg(key, number=other.number, path=str(other.path))

    @property
    def summary(self) -> object:
        """One wordable line."""
        until = self.valid_until and msg("cli.valid-until", day=self.valid_until)
        if self.standing not in ("stands", "changed"):
            until = None
        return joined(
            *(self.date, self.number, joined(self.model, self.serial) if self.model else self.serial),
            *(self.owner, verdict_word(self.verdict, self.kind), until, *self.marks),
            separator=" · ",
        )


def instrument_of(model: str, serial: str) -> tuple[str, str] | None:
    """Return what the sessions of one instrument share."""
    serial = serial.strip()
    return (folded_model(model), folded(serial)) if serial else None


def entry_for(session: Session, path: Path) -> ArchiveEntry:
    """Return the entry of a session from anywhere."""
    return entry_of(path, 0, row_of(session))


def corrections_in(session: Session) -> list[LogEntry]:
    """A correction keeps the log of what it corrects, so each earlier one is in it too."""
    return [LogEntry.of(table) for table in session.log if table.get("action") == "supersede"]


def _judged(session: Session) -> Assessment:
    from ...engine.assess import assess_once  # late: listing an archive judges nothing in this process

    return assess_once(session, VERDICT)


def _listed_result(assessment: Assessment) -> Result:
    """Today's verdict, with no figure but each point's charted one."""
    points = tuple(
        replace(point, figures={point.step.chart: point.figures[point.step.chart]})
        for point in assessment.points
        if point.step.chart in point.figures
    )
    return result_of(replace(assessment, points=points, summary={}))


def row_of(session: Session) -> Row:
    broken, standards = seal_is_broken(session), standards_of(session)
    today = None if session.frozen and not broken else _judged(session)
    result = stated_result(session, today and _listed_result(today))
    charted = result.charted()
    titles = [
        [in_every_language(c.point), in_every_language(c.name.label), c.name.unit, c.name.signed]
        for c in charted
    ]
    values = [[str(c.figure.shown), _limit(c.figure.limit), c.figure.within] for c in charted]
    used = []
    for name in result.standards_in_use:
        standard = Standard.of(standards.get(name))
        used.append([name, standard.name or "", standard.certificate or "", standard.serial or ""])
    head, instrument, issue = session.head, session.instrument, session.issue
    flags = {
        "i": session.issued,
        "b": broken,
        "s": result.simulated,
        "d": issue.in_doubt,
        "r": foreign(session, result) is None,
        "x": issue.withheld,
        "o": today and not broken and differences(today),  # which a draft has none of
    }
    # A changed file is a copy of nothing, whatever it says of itself.
    content = f"changed {content_hash(session)}" if broken else inputs_hash(session)
    events = [] if broken else [event.table() for event in in_force(session)]
    return (
        *((getattr(head, key) or "").strip() for key in _HEAD),
        *((getattr(instrument, key) or "").strip() for key in _INSTRUMENT),
        (instrument.manufacturer or "").strip(),
        (session.registry.type_number or instrument.registry_number or "").strip(),
        session.on_visit.id or "",
        "\n".join(str(entry.new).strip() for entry in corrections_in(session)),
        *(session.profile.id, result.verdict, content, issue.hash or ""),
        *(session.registry.record_number or "", _json(titles), _json(values)),
        *(str(head.date or ""), str(result.valid_until or ""), str(_seconds(issue.time))),
        "".join(letter for letter, raised in flags.items() if raised),
        *(_json(in_every_language(result.procedure_name)), _json(used), _json(events)),
    )


def entry_of(path: Path, modified: int, row: Row) -> ArchiveEntry:
    texts: dict[str, Any] = dict(zip(_TEXTS, map(sys.intern, row), strict=False))
    day, until, issued_at, flags, name, used, events = row[len(_TEXTS) :]
    return ArchiveEntry(
        path=path,
        modified=modified,
        procedure_name=_name(name),
        date=datetime.date.fromisoformat(day) if day else None,
        valid_until=datetime.date.fromisoformat(until) if until else None,
        issued="i" in flags,
        issued_at=float(issued_at),
        seal_broken="b" in flags,
        judged_otherwise="o" in flags,
        in_doubt="d" in flags,
        is_extract="x" in flags,
        simulated="s" in flags,
        for_registry="r" in flags,
        instrument=instrument_of(texts["model"], texts["serial"]),
        standards=_standards(used),
        events=() if events == "[]" else tuple(map(_event, json.loads(events))),
        searched=folded(" ".join(texts[key] for key in (*_INSTRUMENT, "customer", "number"))),
        **texts,
    )


def _seconds(time: datetime.datetime | None) -> float:
    if time is None:
        return 0.0
    epoch = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
    return (time.replace(tzinfo=time.tzinfo or datetime.UTC) - epoch).total_seconds()


def _event(table: dict[str, Any]) -> Event:
    time = table.get("time")
    return Event.of({**table, "time": time and datetime.datetime.fromisoformat(time)})


def _limit(limit: Bounds | None) -> list[object] | None:
    if limit is None:
        return None
    ends = [None if end is None else str(end) for end in (limit.low, limit.high)]
    return [*ends, limit.low_strict, limit.high_strict] if limit.low_strict or limit.high_strict else [*ends]


def _bounds(low: str | None, high: str | None, *strict: bool) -> Bounds:
    return Bounds(Decimal(low) if low else None, Decimal(high) if high else None, *strict)


def _json(value: object) -> str:
    return _PACKER.encode(value)


@lru_cache(maxsize=64)
def _name(packed: str) -> Message:
    return Message(json.loads(packed))


@lru_cache(maxsize=1024)
def _standards(packed: str) -> tuple[UsedStandard, ...]:
    return tuple(UsedStandard(*texts) for texts in json.loads(packed))
