"""Customers and instrument types, as the archive's sessions have them. There is no second list to keep.

What a correction has replaced is not remembered, so a mended slip is not offered again.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from ...calc.immutable import immutable
from ...model.message import UserError
from ...model.profile import Profile
from ...model.session import Session
from ..names import folded_model, squeezed
from ..session_files import load
from .entry import ArchiveEntry
from .standing import grouped, in_force


@immutable
class InstrumentType:
    """A text that none of its sessions has is empty."""

    model: str
    manufacturer: str
    registry_number: str  # of its approval
    sessions: tuple[ArchiveEntry, ...]  # the issued ones first, each part from the newest

    def serves(self, procedure: str) -> bool:
        return any(entry.procedure == procedure for entry in self.sessions)


class Recollection:
    """Holds both lists for a form, which asks at every key."""

    def __init__(self) -> None:
        self._indexed: object = None
        self.customers: Counter[str] = Counter()
        self.types: list[InstrumentType] = []

    def update(self, entries: Sequence[ArchiveEntry], without: Path) -> None:
        if self._indexed is not entries:
            others = [entry for entry in entries if entry.path != without]
            self._indexed, self.customers, self.types = entries, customers(others), instrument_types(others)


def customers(entries: Iterable[ArchiveEntry]) -> Counter[str]:
    """Count the sessions of each owner or customer, spelt as they spell it, the latest first."""
    return Counter(name for entry in in_force(entries) for name in entry.parties)


def instrument_types(entries: Iterable[ArchiveEntry]) -> list[InstrumentType]:
    """One model is several types if its sessions differ in manufacturer or registry number."""
    by_model = grouped(in_force(entries), lambda entry: folded_model(entry.model))
    return [found for alike in by_model for found in _types_among(alike)]


def type_of(entries: Iterable[ArchiveEntry], model: str, manufacturer: str = "") -> InstrumentType | None:
    """Return the type of that model, unless there is none or there are several that it may be."""
    wanted = folded_model(model)
    types = instrument_types(entry for entry in entries if folded_model(entry.model) == wanted)
    fitting = [known for known in types if _may_agree(known.manufacturer, manufacturer)]
    return fitting[0] if len(fitting) == 1 else None


def type_setup(known: InstrumentType, profile: Profile) -> dict[str, Any]:
    """Return the set-up that the type last had under this procedure.

    Collections are left out: prisms, say, are parts of one instrument.
    """
    for entry in known.sessions:
        if entry.procedure == profile.id:
            try:
                session = load(entry.path)
            except UserError:  # it has gone since it was indexed
                continue
            # A lab may have changed its procedure since, and with it a key's unit or meaning.
            if session.profile.source == profile.source and (setup := lasting_setup(session)):
                return setup
    return {}


def lasting_setup(session: Session) -> dict[str, Any]:
    """Return the keys of [setup] that describe the instrument's design, and not one day's work."""
    profile = session.profile
    lasting = {
        field.path[0]
        for field in profile.setup
        if field.page == "setup" and not (field.waiting or field.this_visit)
    }
    lasting |= set(profile.unit_keys)  # whatever its page: the numbers carried over are in it
    return {key: value for key, value in session.setup.items() if key in lasting}


def _types_among(alike: list[ArchiveEntry]) -> Iterator[InstrumentType]:
    """A session that leaves a fact out goes with the first type that agrees with the rest."""
    alike.sort(key=lambda entry: not entry.issued)
    facts = {(entry.manufacturer, entry.type_number): None for entry in alike}
    types: list[tuple[str, str]] = []
    place = {}
    for maker, number in facts:
        for index, (known_maker, known_number) in enumerate(types):
            if _may_agree(maker, known_maker) and _may_agree(number, known_number):
                types[index] = (known_maker or maker, known_number or number)
                place[maker, number] = index
                break
        else:
            place[maker, number] = len(types)
            types.append((maker, number))
    sessions: list[list[ArchiveEntry]] = [[] for _ in types]
    for entry in alike:
        sessions[place[entry.manufacturer, entry.type_number]].append(entry)
    for (maker, number), own in zip(types, sessions, strict=True):
        yield InstrumentType(own[0].model, maker, number, tuple(own))


def _may_agree(one: str, other: str) -> bool:
    return not one or not other or squeezed(one) == squeezed(other)
