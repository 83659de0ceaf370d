"""When a field, a check or a step applies: a formula, or a table of what other inputs must be."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import localcontext
from typing import Any

from ...calc.exact import WORKING
from ...model.field import Choice, Condition, Field, Table
from ...model.message import UserError, msg
from ...model.profile import Profile
from ...model.session import Session
from ...sessions.checker import Checker, unknown
from ...sessions.tables import typed_value
from ..formula.nodes import Node
from ..formula.scope import Evaluation, Gap, Scope, Series
from .names import MOST_FIELDS


@dataclass(slots=True, eq=False)
class FormulaCondition:
    """Declared with its field, and compiled once all the fields that it may name are known."""

    checker: Checker
    key: str
    step: str
    kinds: tuple[str, ...] = ()
    node: Node | None = None
    profile: Profile | None = None

    def __call__(self, table: Table, data: Table) -> bool:
        """What cannot be told yet is taken to apply, so that nothing is passed over."""
        if self.kinds and data.get("kind") not in self.kinds:
            return False
        if self.node is None or self.profile is None:
            return True
        series = Series(self.profile.steps[self.step], table, started=True) if self.step else None
        try:
            with localcontext(WORKING):
                return self.node.compute(Scope(Evaluation(Session(self.profile, data), lambda _: ()), series))
        except Gap:
            return True


@dataclass(slots=True)
class Conditions:
    kinds: tuple[str, ...]
    setup: Mapping[str, Field]  # those declared so far
    formulas: list[FormulaCondition] = field(default_factory=list)

    def read(
        self, checker: Checker, key: str, default: Condition, earlier: Mapping[str, Field], step: str = ""
    ) -> Condition:
        value = checker.take(key, bool | str | Mapping | list, "profile.type-condition", default)
        if isinstance(value, str):
            self.formulas.append(FormulaCondition(checker, key, step))
            return self.formulas[-1]
        if key not in checker.raw or isinstance(value, bool):
            return value
        with checker.catching(key):
            alternatives = value if isinstance(value, list) else [value]
            if not 0 < len(alternatives) <= MOST_FIELDS:
                raise UserError("files.wrong-type", wanted=msg("profile.type-condition"))
            return tuple(self._asked(asked, earlier, checker.at(key)) for asked in alternatives)
        return default

    def with_kinds(self, checker: Checker, key: str, earlier: Mapping[str, Field]) -> Condition:
        """Read the `kinds` that require the operation, a condition, or both."""
        kinds = checker.strings("kinds", among=self.kinds)
        condition = self.read(checker, key, True, earlier)
        if not kinds or condition is False:
            return condition
        if isinstance(condition, FormulaCondition):
            condition.kinds = kinds
            return condition
        return tuple(
            {**asked, "/kind": tuple(kind for kind in kinds if _admits(asked.get("/kind", True), kind))}
            for asked in (condition if isinstance(condition, tuple) else ({},))
        )

    def _asked(self, asked: Any, earlier: Mapping[str, Field], place: str) -> dict[str, Any]:
        """A table may ask only about the kind, the setup, and neighbours declared earlier."""
        is_table = isinstance(asked, Mapping) and all(
            isinstance(item, bool | list) for item in asked.values()
        )
        if not asked or not is_table:
            raise UserError("files.wrong-type", wanted=msg("profile.type-condition"))
        kind = Field(
            key="kind", label=msg("fields.kind"), type="choice", choices=tuple(map(Choice, self.kinds))
        )
        known = {name: (f"/setup.{name}", setting) for name, setting in self.setup.items()}
        known["kind"] = ("/kind", kind)
        known |= {name: (name, neighbour) for name, neighbour in earlier.items()}
        by_path = {}
        for name, wanted in asked.items():
            if name not in known:
                raise unknown(name, known, "profile.unknown-subject")
            path, subject = known[name]
            by_path[path] = _wanted(subject, wanted, f"{place}.{name}")
        return by_path


def _admits(wanted: Any, kind: str) -> bool:
    return wanted if isinstance(wanted, bool) else kind in wanted


def _wanted(subject: Field, wanted: Any, place: str) -> Any:
    if subject.default is not None and not (subject.default is False and isinstance(wanted, bool)):
        raise UserError("profile.default-in-condition", key=subject.key).at(place)
    if isinstance(wanted, bool):
        return wanted
    if not 0 < len(wanted) <= MOST_FIELDS:
        raise UserError("profile.list-length", limit=MOST_FIELDS).at(place)
    return [typed_value(subject, item, place) for item in wanted]
