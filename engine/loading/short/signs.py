"""How a step in the short form is told from one in the long form."""

from collections.abc import Mapping
from typing import Any

RULES = ("error", "spread", "variation", "bound", "uncertainty")


def is_short(step: Any) -> bool:
    """A step in the long form declares its own columns of readings."""
    if not isinstance(step, Mapping):
        return False
    fields = step["fields"].values() if isinstance(step.get("fields"), Mapping) else ()
    has_column = any(isinstance(field, Mapping) and "count" in field for field in fields)
    figures = step["figures"].values() if isinstance(step.get("figures"), Mapping) else ()
    has_formula = any(isinstance(figure, Mapping) and "formula" in figure for figure in figures)
    return not (has_column or has_formula) or any(key in step for key in (*RULES, "readings"))
