"""All that a profile's formulas can name. A definition is compiled when first named, so any order will do."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ...calc.immutable import immutable, replace
from ...model.field import Field
from ...model.message import Message, UserError
from ...model.profile import Collection, Step
from .nodes import OWN, Node

MOST_NODES = 30_000
MOST_GUESSED_WORK = 5_000_000
_USUAL_SERIES = 30
UNWRITTEN = "_unwritten"  # a `let` that marks a short step whose fault left it without its figures
Key = tuple[str, str]  # a step's id, or "" for the whole procedure; and a name


class Unusable(Exception):
    """A formula names one whose own fault has been reported."""


@dataclass(slots=True)
class Book:
    kinds: tuple[str, ...]
    setup: Mapping[str, Field]
    checks: Mapping[str, Field]
    room: Mapping[str, Field]
    roles: Mapping[str, Mapping[str, Field]]
    collections: Mapping[str, Collection]
    steps: Mapping[str, Step]
    definitions: dict[Key, Callable[[], Node]] = field(default_factory=dict)  # figures and `let`
    functions: dict[Key, Callable[["Context", Sequence[Node]], Node]] = field(default_factory=dict)
    resolved: dict[tuple[object, ...], Node] = field(default_factory=dict)  # by step, and dotted name or call
    labels: dict[str, Message] = field(default_factory=dict)  # of figures, by their nodes' names
    units: set[str] = field(default_factory=set)  # those that the profile declares, known or not
    # By step: those that read no other series.
    own_figures: dict[str, list[Node]] = field(default_factory=dict)
    long_lets: dict[Key, Node] = field(default_factory=dict)  # shown by name, and so listed apart
    uncertain: set[str] = field(default_factory=set)  # the names that a budget's terms are `of`
    roles_read: set[str] = field(default_factory=set)
    misdeclared: set[int] = field(default_factory=set)  # the ids of fields with a fault in type or unit
    cautions: list[Message] = field(default_factory=list)
    nesting: int = 0
    nodes: int = 0
    _compiled: dict[Key, Node | None] = field(default_factory=dict)
    _open: list[Key] = field(default_factory=list)
    _work: int = 0

    def defined(self, key: Key) -> Node:
        if key in self._open:
            circle = [name for _, name in self._open[self._open.index(key) :]]
            raise UserError("formula.circle", names=" → ".join([*circle, key[1]]))
        if key not in self._compiled:
            self._open.append(key)
            try:
                self._compiled[key] = self.definitions[key]()
            except Unusable:
                self._compiled[key] = None
            finally:
                self._open.pop()
        node = self._compiled[key]
        if node is None:
            raise Unusable
        return node

    def usable(self, declared: Field) -> Field:
        if id(declared) in self.misdeclared:
            raise Unusable
        return declared

    def is_unwritten(self, step: str) -> bool:
        return (step, UNWRITTEN) in self.definitions

    @property
    def unusable(self) -> list[Key]:
        return [key for key, node in self._compiled.items() if node is None]

    @property
    def has_formulas(self) -> bool:
        """Whether the file itself has any, beside those that its short form stands for."""
        return self.nodes > 0

    def count_node(self, count: int = 1) -> None:
        self.nodes += count
        if self.nodes > MOST_NODES:
            raise UserError("formula.too-large")

    def count_work(self, node: Node) -> None:
        work = node.work * min((source.length for source in node.lists), default=1)
        work *= _USUAL_SERIES if OWN in node.reads else 1
        if self._work + work > MOST_GUESSED_WORK:
            raise UserError("formula.too-slow")
        self._work += work


@immutable
class Context:
    """Where a formula stands: in which step, if any, and within which loops and functions."""

    book: Book
    step: str = ""
    variables: Mapping[str, Node] = field(default_factory=dict)
    generated: bool = False  # written by the short form, whose own limits bound its size

    def having(self, **variables: Node) -> "Context":
        return replace(self, variables={**self.variables, **variables})
