"""The units in a lab's list: what a header states, and what a later list leaves unsaid."""

import re
from typing import Any

from ...calc.units import factor, unit_of
from ...model.field import Table
from ...model.heading_units import is_unit, stated_unit
from ...model.message import UserError
from .register import same_digits

IN_THE_VALUES_UNIT = ("value", "uncertainty", "error")
# A quotation mark is a minute or a second of arc only where it stands alone, at the end.
_SIGN = re.compile(r"""[%％‰‱′″]|°(?! *[CcСс])|(?<=[,，(（\[ ])['"’”]+(?=[)）\]]?$)""")
_CONDITION = re.compile(r"(?:\b(?:at|при) |@ *)?(?:t *= *)?\+?[0-9][0-9.,]* *(?:° *[CС]|℃)", re.IGNORECASE)
_SCALE = re.compile(r"(?<![0-9])10+(?![0-9])|[0-9][eE][+\-−]?[0-9]|×|тыс|thousand|million", re.IGNORECASE)
_ASIDE = re.compile(r"[,，(（\[]\W*\w")
_MARKS = " ,;，()（）[]"


def unit_signs(header: str) -> str:
    """Return the units that are written without letters, which a comparison of names leaves out."""
    return "".join(_SIGN.findall(header)).replace("％", "%")


def header_unit(header: str) -> str | None:
    """Return the unit, if any, of a header whose name is not known. None if it may say more than that."""
    text = _CONDITION.sub("", header).strip(_MARKS)
    if is_unit(text) and len(text.partition("/")[0]) > 1:  # mg/kg is a unit; m/kg is a mass in kg
        return text
    unit = stated_unit(text)
    name = text.removesuffix(unit).rstrip(_MARKS)
    if _SCALE.search(name) or _ASIDE.search(name) or unit_signs(name):
        return None
    return None if any(map(_is_unit_word, name.split())) else unit


def are_units(texts: list[str]) -> bool:
    """Whether a column's cells seem to be units, known ones or such as "% by mass"."""
    worded = [text for text in texts if not re.search(r"(?<![\w-])[0-9]", text)]
    if any(unit_signs(text) or ("/" in text and is_unit(text.split()[0])) for text in worded):
        return True
    return bool(texts) and all(is_unit(text) or _is_unit_word(text.split()[0]) for text in texts)


def same_unit(one: str, other: str) -> bool:
    return one == other or factor(unit_of(one), unit_of(other)) == 1


def with_known_units(new: Table, old: Table) -> dict[str, Any]:
    """A number with no unit keeps the register's if it is the same number. Any other could be in any unit."""
    known, units = old.get("units", {}), dict(new.get("units", {}))
    shared = dict.fromkeys(IN_THE_VALUES_UNIT, known["value"]) if "value" in known else {}
    for key, unit in (shared | known).items():
        number = _value(new, key)
        if number is None or key in units:
            continue
        if not same_digits(number, _value(old, key)):
            raise UserError("import.unit-lost", what=new["name"], number=number, unit=unit)
        if key in known:
            units[key] = unit
    return {**new, "units": units} if units else dict(new)


def _value(table: Table, key: str) -> Any:
    outer, _, inner = key.partition(".")
    value = table.get(outer)
    if not inner:
        return value
    return value.get(inner) if isinstance(value, dict) else None


def _is_unit_word(word: str) -> bool:
    return len(word) > 1 and word != "in" and is_unit(word)
