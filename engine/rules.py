"""A procedure's compiled formulas: what the loader makes, and what a session is judged by."""

from collections.abc import Mapping
from dataclasses import field
from typing import Literal

from ..calc.immutable import immutable
from ..model.field import Breach, Field, Table
from ..model.message import Message
from ..model.profile import FigureSpec, Profile
from .formula.budget import Budget
from .formula.nodes import Node


@immutable(kw_only=True)
class Statement:
    """A text with values put in: a message, a hint, a line of the scope."""

    text: Message
    values: Mapping[str, Node] = field(default_factory=dict)
    when: Node | None = None
    each: Node | None = None  # the list for each of whose items it is made
    reduced: bool = False  # of the scope: it is less than the whole procedure


@immutable(kw_only=True)
class Outcome:
    """What a broken limit or requirement means, and so whose fault it is."""

    status: Breach | Literal["incomplete", "doubt"]
    when: Node | None = None
    message: Statement | None = None


@immutable(kw_only=True, eq=False)
class LimitRule:
    low: Node | None = None
    high: Node | None = None
    within: Node | None = None
    low_strict: bool = False
    high_strict: bool = False
    rounded: bool = False  # for display, as it is computed
    when: Node | None = None
    clause: str
    outcomes: tuple[Outcome, ...]  # the first that applies
    for_limit: bool = False  # it only serves a limit of the instrument, so a calibration does without it


@immutable(kw_only=True)
class DecisionRule:
    name: str
    expanded: Node
    k: Node
    r: Node


@immutable(kw_only=True)
class FigureRule:
    spec: FigureSpec
    formula: Node
    value: Node  # what its name stands for in other formulas
    when: Node | None = None
    limits: tuple[LimitRule, ...] = ()  # the first that applies
    must_apply: bool = False  # a point that none of the limits is for cannot be judged
    decision: DecisionRule | None = None
    for_limit: bool = False


@immutable(kw_only=True)
class WorstOf:
    """Sums up a step's figure by its worst point, with that point's limit."""

    spec: FigureSpec
    step: str
    figure: str


@immutable(kw_only=True)
class FieldLimit:
    """A limit of an input that is a formula, and so cannot stand in the field itself."""

    field: Field
    value: Node
    limit: LimitRule
    plausible: bool = False  # outside it a value is doubted, and no verdict changes


@immutable(kw_only=True)
class Requirement:
    that: Node
    when: Node | None = None
    each: Node | None = None
    clause: str
    outcomes: tuple[Outcome, ...]
    at: Node | None = None  # the input or the series that it is about
    mend: tuple[tuple[Node, Node], ...] = ()  # of a doubt: inputs, and what they probably should be
    early: bool = False  # said before the series has all its readings
    forecast: bool = False  # a warning of what the set-up will come to
    for_limit: bool = False
    only_remarks: bool = field(init=False)  # whatever comes of it, the verdict is the same

    def __post_init__(self) -> None:
        statuses = {outcome.status for outcome in self.outcomes}  # see `evidence._outcome` for a mixture
        object.__setattr__(self, "only_remarks", statuses in ({"warning"}, {"doubt"}))


@immutable(kw_only=True)
class PointRule:
    fixed: Table
    formulas: Mapping[str, Node]
    when: Node | None = None
    each: Node | None = None


@immutable(kw_only=True)
class FieldRules:
    count: Node | None = None
    propose: Node | None = None
    fill: Node | None = None  # whether a planned point takes the proposal unasked
    expected: Node | None = None
    watch: Node | None = None
    tolerance: Node | None = None
    resolution: Node | None = None
    demo: Node | None = None


@immutable(kw_only=True)
class StepRules:
    figures: tuple[FigureRule, ...] = ()  # each after those that it rests on
    requirements: tuple[Requirement, ...] = ()
    field_limits: tuple[FieldLimit, ...] = ()
    fields: Mapping[str, FieldRules] = field(default_factory=dict)
    budget: Budget = field(default_factory=Budget)
    points: tuple[PointRule, ...] = ()
    least_points: Node | None = None
    same_point: Node | None = None
    named_by: Node | None = None
    roles: tuple[tuple[str, Node | None], ...] = ()  # each with its condition
    hints: tuple[Statement, ...] = ()
    result: Statement | None = None
    wait: Node | None = None
    wait_after: str = "readings"
    figure_names: Mapping[str, str] = field(init=False)  # by the names of their nodes

    def __post_init__(self) -> None:
        object.__setattr__(self, "figure_names", {rule.value.name: rule.spec.name for rule in self.figures})


@immutable(kw_only=True)
class TableNote:
    """A table as `profile show` lists it: each row's condition and value."""

    name: str
    clause: str
    rows: tuple[tuple[object, object], ...]


@immutable(kw_only=True)
class Rules:
    steps: Mapping[str, StepRules]
    summary: tuple[FigureRule | WorstOf, ...]
    requirements: tuple[Requirement, ...]
    field_limits: tuple[FieldLimit, ...]
    scope: tuple[Statement, ...]
    notes: tuple[Statement, ...]
    own_figures: Mapping[str, list[Node]]  # by step: those that read no other series
    tables: tuple[TableNote, ...]
    named: Mapping[tuple[str, str], Node]  # each `let` too long to write out, by step and name
    warnings: tuple[Message, ...]  # for the profile's author

    def of(self, step: str) -> StepRules:
        """A draft's series may name no step."""
        return self.steps.get(step) or StepRules()


def rules_of(profile: Profile) -> Rules:
    if not isinstance(profile.rules, Rules):
        raise TypeError("the profile was not made by the loader")
    return profile.rules
