"""Which of the archive's sessions are meant. The screen and every command narrow by this."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date

from ...calc.immutable import immutable
from ...model.message import Message, joined, msg
from ..names import folded
from .entry import ArchiveEntry
from .period import Period

_Test = Callable[[ArchiveEntry, date], bool]


def _stands(entry: ArchiveEntry) -> bool:
    return entry.issued and entry.standing == "stands"


STATES: Mapping[str, _Test] = {
    "draft": lambda entry, _: not entry.has_result,
    "issued": lambda entry, _: _stands(entry),
    "valid": lambda entry, today: _stands(entry) and (entry.valid_until or date.min) >= today,
    "expired": lambda entry, today: _stands(entry) and (entry.valid_until or date.max) < today,
    "pass": lambda entry, _: entry.verdict == "pass" and entry.kind != "calibration",
    "fail": lambda entry, _: entry.verdict == "fail",
    "superseded": lambda entry, _: entry.standing == "superseded",
    "annulled": lambda entry, _: entry.standing == "annulled",
    "unsent": lambda entry, _: entry.registry_state == "unsent",
    "sent": lambda entry, _: entry.registry_state == "sent",
    "accepted": lambda entry, _: entry.registry_state == "accepted",
    "rejected": lambda entry, _: entry.registry_state == "rejected",
}


def state_word(state: str) -> Message:
    return msg(f"office.state-{state}")


@immutable
class Selection:
    """A session must meet all that is given."""

    period: Period | None = None
    customer: str = ""  # or owner
    verifier: str = ""
    states: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self != Selection()

    def of(self, entries: Iterable[ArchiveEntry]) -> list[ArchiveEntry]:
        found, today = list(entries), date.today()
        customers = _meant(self.customer, (name for e in found for name in (e.owner, e.customer)))
        verifiers = _meant(self.verifier, (entry.verifier for entry in found))
        if self.period:
            found = [entry for entry in found if entry.date in self.period]
        if self.customer:
            found = [entry for entry in found if entry.owner in customers or entry.customer in customers]
        if self.verifier:
            found = [entry for entry in found if entry.verifier in verifiers]
        for state in self.states:
            found = [entry for entry in found if STATES[state](entry, today)]
        return found

    @property
    def worded(self) -> object:
        parts = (self.period and self.period.worded, self.customer, self.verifier)
        return joined(*(part or None for part in parts), *map(state_word, self.states), separator=" · ")


def _meant(typed: str, names: Iterable[str]) -> set[str]:
    """A whole name means that one alone, so that "Plant 1" is not "Plant 12". Else every word must occur."""
    words = folded(typed).split()
    if not words:
        return set()
    known = {name: folded(name) for name in set(names)}
    whole = {name for name, text in known.items() if text.split() == words}
    return whole or {name for name, text in known.items() if all(word in text for word in words)}
