"""The unit that a column's heading states: "Mass, mg", "Mass (mg)", "m/mg", or "mg" on a row of its own."""

import re
from collections.abc import Sequence

from ..calc.units import factor, is_known, unit_of

_BEFORE_UNIT = re.compile(r"[(（\[,，/ ]")


def stated_unit(heading: str) -> str:
    """Return the known unit that ends the heading, or nothing."""
    heading = heading[:200].strip().rstrip(")）]")
    for mark in _BEFORE_UNIT.finditer(heading):
        unit = heading[mark.end() :].strip()
        # After a mere space, one letter is likelier a name: "Channel A".
        if is_unit(unit) and (mark[0] != " " or len(unit) > 1 or not unit.isalpha()):
            return unit
    return "%" if heading.endswith("%") else ""


def is_unit(text: str) -> bool:
    return bool(text) and len(text) < 30 and not text[0].isdigit() and is_known(text)


def heading_unit(cells: Sequence[str], own: str) -> str:
    """Return the unit that the cells above a column state, if it is not the column's `own`."""
    if not own or not cells:
        return ""
    # One letter with nothing above it is a symbol: m is a mass, and not the metre.
    alone = is_unit(cells[-1]) and (len(cells) > 1 or len(cells[-1]) > 1 or cells[-1] == "%")
    unit = cells[-1] if alone else stated_unit(cells[-1])
    if not unit:  # a title's unit counts only if it could be this column's
        titles = map(stated_unit, reversed(cells[:-1]))
        unit = next((unit for unit in titles if unit and factor(unit_of(unit), unit_of(own))), "")
    return unit if unit and unit_of(unit) != unit_of(own) else ""
