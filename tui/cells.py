"""A cell is one place where the cursor can stand."""

import contextlib
import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from ..calc.immutable import replace
from ..model.entry import Entry, distinct_names, parse_entry
from ..model.field import Choice, Field
from ..model.message import UserError, joined, msg
from ..model.session import Address
from ..wording.words import Words
from .keys import UNKNOWN
from .picker import Item

# On a Russian layout, the keys of the point and the comma type these.
_POINT_LETTERS = str.maketrans("юЮбБ", "....")


@dataclass(slots=True, kw_only=True)
class InputCell:
    id: Hashable
    label: object
    field: Field | None = None  # None for a button
    address: Address = ()
    value: Any = None
    required: bool = False
    ask: bool = False  # the cursor stops here if it is empty
    proposal: Callable[[], Any] | None = None  # what Enter alone records
    previous: Any = None  # the angle or time that a short entry is counted from
    choices: Sequence[Choice] = ()
    suggest: Callable[[], Sequence[Item]] | None = None  # what Tab offers
    offers: Callable[[str], Sequence[Item]] | None = None  # shown as a name is typed; ^F takes one
    action: Callable[[], object] | None = None  # of a button
    group: Hashable = None
    place: tuple[int, int] | None = None  # row and column in a series' grid
    hint: object = None

    @property
    def awaits_entry(self) -> bool:
        return self.field is not None and self.value is None and (self.required or self.ask)

    @property
    def is_optional(self) -> bool:
        """Whether it is a field of a form that the cursor would pass by."""
        return self.field is not None and not (self.required or self.ask or self.field.count)

    def proposed(self) -> Any:
        return self.proposal() if self.proposal and self.value is None else None

    def options(self) -> Sequence[Choice]:
        return self.choices or (self.field.choices if self.field and self.field.type == "choice" else ())

    @property
    def numbered(self) -> bool:
        """Whether its options may be picked by number: not if a number could be one of them."""
        return not any(str(option.value)[:1].isdigit() for option in self.options())

    @property
    def takes_several(self) -> bool:
        return self.field is not None and self.field.type == "refs"

    def worded(self, value: Any, *, unit: bool = True) -> object:
        if self.takes_several and value:
            labels = {option.value: option.label for option in self.choices}
            names = value if isinstance(value, list) else [value]
            return joined(*(labels.get(name, name) for name in names), separator=" + ")
        label = next((option.label for option in self.choices if option.value == value), "")
        return label or (self.field.worded(value, unit=unit) if self.field else "")

    def parse(self, typed: str, words: Words) -> Entry:
        if self.field is None:
            raise UserError("app.no-field", typed=typed)
        if UNKNOWN in typed:
            raise UserError("app.not-understood")
        if self.takes_several and typed.strip() not in ("-", "−", "－", "0"):
            return Entry(distinct_names(self._several(replace(self.field, type="ref"), typed, words)))
        options = self.options()
        named = [
            option for option in self.choices if words(option.label).casefold() == typed.strip().casefold()
        ]
        if len(named) == 1:
            return Entry(named[0].value)
        if options and self.numbered and typed.strip() in (str(n) for n in range(1, len(options) + 1)):
            return Entry(options[int(typed) - 1].value)
        try:
            return parse_entry(
                self.field, typed, previous=self.previous, names=[str(o.value) for o in options]
            )
        except UserError:
            if options and self.numbered:
                start = typed.strip().casefold()
                found = [o for o in options if words(self.worded(o.value)).casefold().startswith(start)]
                if len(found) == 1:
                    return Entry(found[0].value)
            elif (mended := _with_points(typed)) != typed:
                with contextlib.suppress(UserError):
                    return parse_entry(self.field, mended, previous=self.previous)
            raise

    def _several(self, ref: Field, typed: str, words: Words) -> list[str]:
        """Each is named as one alone would be. Spaces part them only where they are not within a name."""
        one, names = replace(self, field=ref), []
        for part in filter(str.strip, typed.split("+")):
            try:
                names.append(one.parse(part, words).value)
            except UserError:
                names += [one.parse(word, words).value for word in re.findall(r"[^ ,;]+", part) or [part]]
        return names or [one.parse(typed, words).value]

    def as_typed(self, words: Words) -> str:
        """Return the value as text that reads back the same, for editing."""
        if self.field is None or self.value is None:
            return ""
        if self.field.type in ("range", "set", "numbers"):
            return " ".join(map(words, self.value))
        if self.field.type == "corrections":
            return words(self.field.worded(self.value, unit=False))
        if self.takes_several:
            return " + ".join(self.value) or "-"
        if self.field.type == "time":
            return f"{self.value:%H:%M}"
        return "" if self.field.type == "bool" else words(self.value)


def button(name: str, label: object, action: Callable[[], object], **options: Any) -> InputCell:
    return InputCell(id=name, label=label, action=action, **options)


def adjacent(cells: Sequence[InputCell], cell: InputCell, key: str) -> InputCell | None:
    """Return where an arrow leads in a plain list of cells, or None past its end."""
    index = [other.id for other in cells].index(cell.id) + {"up": -1, "down": 1}.get(key, 0)
    return cells[index] if 0 <= index < len(cells) else None


def options_hint(cell: InputCell) -> object:
    """Say what may be typed, where it is not a number."""
    if cell.field is not None and cell.field.type == "bool":
        return msg("app.yes-no")
    if cell.field is not None and cell.field.type == "corrections":
        return cell.worded(cell.value) or msg("budget.corrections-hint")
    if cell.field is not None and cell.field.type == "set":
        return msg("app.set-of", choices=tuple(choice.value for choice in cell.field.choices))
    worded = [cell.worded(option.value) for option in cell.options()]
    if cell.numbered:
        return tuple(msg("app.numbered", number=number, option=text) for number, text in enumerate(worded, 1))
    return tuple(worded)


def _with_points(typed: str) -> str:
    return "".join(
        character.translate(_POINT_LETTERS)
        if typed[index - 1 : index].isdigit() and typed[index + 1 : index + 2].isdigit()
        else character
        for index, character in enumerate(typed)
    )
