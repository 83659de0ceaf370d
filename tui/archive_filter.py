"""The archive's filter: a menu of date, customer, verifier and state, each with what there is to choose."""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from functools import partial

from ..calc.immutable import replace
from ..lab.archive.entry import ArchiveEntry
from ..lab.archive.period import parse_period
from ..lab.archive.selection import STATES, Selection, state_word
from ..model.field import Field
from ..model.message import Message, joined, msg
from .form import Prompt
from .mode import ModeStack
from .picker import Item, Picker


class FilterMenu:
    """Each choice shows how many sessions it would leave, given the rest of the filter."""

    def __init__(
        self,
        shell: ModeStack,
        entries: Sequence[ArchiveEntry],
        selection: Selection,
        apply: Callable[[Selection], object],
    ) -> None:
        self._shell, self._entries, self._selection, self._apply = shell, entries, selection, apply

    def open(self) -> None:
        now = self._selection
        states = joined(*map(state_word, now.states), separator=", ")
        items = [
            Item(msg("office.column-date"), self._ask_period, now.period.worded if now.period else ""),
            Item(msg("office.column-customer"), self._choose_customer, now.customer),
            Item(msg("fields.verifier"), self._choose_verifier, now.verifier),
            Item(msg("office.state"), self._choose_state, states),
        ]
        if now:
            items.append(Item(msg("office.clear-filter"), partial(self._apply, Selection())))
        self._shell.push(Picker(self._shell, msg("office.filter"), items))

    def _set(self, **changes: object) -> None:
        self._apply(replace(self._selection, **changes))

    def _ask_period(self) -> None:
        def answer(typed: str) -> None:
            self._set(period=parse_period(typed) if typed else None)

        today = date.today()
        last_month = today.replace(day=1) - timedelta(days=1)
        usual = (f"{today:%d.%m.%Y}", f"{today:%m.%Y}", f"{last_month:%m.%Y}", f"{today:%Y}")
        label, help = msg("office.column-date"), msg("office.period-help")
        field = Field(key="period", type="text", label=label, help=help, required=False)
        self._shell.push(Prompt(self._shell, field, answer, usual=usual, proposes=False))

    def _choose_customer(self) -> None:
        entries = replace(self._selection, customer="").of(self._entries)
        names = Counter(name for entry in entries for name in entry.parties)
        self._choose_name(msg("office.column-customer"), "customer", names)

    def _choose_verifier(self) -> None:
        entries = replace(self._selection, verifier="").of(self._entries)
        self._choose_name(
            msg("fields.verifier"), "verifier", Counter(e.verifier for e in entries if e.verifier)
        )

    def _choose_name(self, title: Message, key: str, names: Counter[str]) -> None:
        items = [Item(name, partial(self._set, **{key: name}), str(count)) for name, count in names.items()]
        if getattr(self._selection, key):
            items.insert(0, Item(msg("office.any"), partial(self._set, **{key: ""})))
        self._shell.push(Picker(self._shell, title, items))

    def _choose_state(self) -> None:
        chosen, items = self._selection.states, []
        entries = self._selection.of(self._entries)
        for state in STATES:
            others = tuple(other for other in chosen if other != state)
            toggle = partial(self._set, states=others if state in chosen else (*others, state))
            count = len(Selection(states=(state,)).of(entries))
            items.append(
                Item(state_word(state), toggle, str(count), status="pass" if state in chosen else "")
            )
        self._shell.push(Picker(self._shell, msg("office.state"), items, about=msg("office.state-about")))
