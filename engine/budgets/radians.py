"""In a model file a plain number is an angle in radians, as in mathematics. A procedure must say its unit."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from ...calc.immutable import replace
from ...calc.units import ONE, Unit, unit_of
from ...model.field import Table
from ..formula.book import Book, Context
from ..formula.compiler import check_arguments
from ..formula.functions import FUNCTIONS
from ..formula.nodes import NUMBER, Node, Type, of_kind, relabelled
from ..formula.quantities import plain

_RADIAN = unit_of("rad")
_ANGLE = _RADIAN.dimension[0][0]  # the name of its one dimension


def allow_plain_radians(book: Book, raw: Table) -> None:
    """Unless the file has degrees or the like, the radian is also the same as 1."""
    for name in ("sin", "cos", "tan"):
        book.functions["", name] = partial(_of_angle, name)
    angles = {text for text in _units(raw) if _ANGLE in dict(unit_of(text).dimension)}
    if angles <= {"rad"}:
        for name in ("asin", "acos", "atan", "atan2"):
            book.functions["", name] = partial(_to_number, name)


def unit_in_file(written: str, book: Book) -> Unit:
    is_one = written == "rad" and ("", "atan") in book.functions
    return replace(ONE, symbol="rad") if is_one else unit_of(written)


def _units(raw: Table) -> Iterator[str]:
    groups = (raw.get(key) for key in ("inputs", "fits", "tables"))
    tables = [raw, *(table for group in groups if isinstance(group, Mapping) for table in group.values())]
    for table in tables:
        for key in ("unit", "by") if isinstance(table, Mapping) else ():
            if isinstance(table.get(key), str):
                yield table[key]


def _called(name: str, parts: Sequence[Node]) -> Node:
    build, least, most = FUNCTIONS[name]
    check_arguments(name, parts, least, most)
    return build(*parts)


def _of_angle(name: str, _: Context, parts: Sequence[Node]) -> Node:
    return _called(name, [_as_angle(part) for part in parts])


def _as_angle(node: Node) -> Node:
    has_unit = bool(of_kind(node, "number").unit.dimension)
    return node if has_unit else relabelled(plain(node), Type("number", _RADIAN))


def _to_number(name: str, _: Context, parts: Sequence[Node]) -> Node:
    return relabelled(_called(name, parts), NUMBER)
