"""One table of a profile laid over another."""

from collections.abc import Mapping
from typing import Any

from ...model.field import Table
from ...model.message import UserError
from ...sessions.checker import Checker
from .names import MOST_STEPS


def extended(raw: Table, faults: list[UserError]) -> Table:
    """A step that `extends` one above it is that one with its own keys laid over it."""
    if not isinstance(raw.get("steps"), Mapping) or len(raw["steps"]) > MOST_STEPS:
        return raw
    steps: dict[str, Any] = {}
    for name, table in raw["steps"].items():
        if isinstance(table, Mapping) and "extends" in table:
            base = Checker(table, f"steps.{name[:80]}", faults).choice("extends", list(steps), "")
            table = merged(steps.get(base), {key: value for key, value in table.items() if key != "extends"})
        steps[name] = table
    return {**raw, "steps": steps}


def merged(base: Any, own: Any, depth: int = 0) -> Any:
    if not isinstance(base, Mapping) or not isinstance(own, Mapping) or depth > 4:
        return own
    whole = dict(base)
    for key, value in own.items():
        inherited = base.get(key)
        if value == []:  # none of what the other step has
            whole.pop(key, None)
        elif key == "requires" and isinstance(value, list) and isinstance(inherited, list):
            whole[key] = [*value, *inherited]
        elif (
            key == "requires" and isinstance(value, list | Mapping) and isinstance(inherited, list | Mapping)
        ):
            whole[key] = merged(_by_name(inherited, "inherited"), _by_name(value, "own"), depth + 1)
        else:
            whole[key] = value if key == "when" else merged(inherited, value, depth + 1)
    return whole


def _by_name(tables: Any, prefix: str) -> Table:
    if isinstance(tables, Mapping):
        return tables
    return {f"{prefix}-{number}": table for number, table in enumerate(tables, 1)}
