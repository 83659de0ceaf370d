"""A helper is a value, so that the app and the command are built from the same list."""

import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from ...calc.immutable import immutable
from ...calc.rounding import to_place
from ...model.field import Bounds, Field
from ...model.message import Message, Quantity, UserError, msg

Values = Mapping[str, Any]

# Wide enough for any bench, and narrow enough that no formula overflows.
INDEX = Bounds(Decimal(1), Decimal(5))
AMOUNT = Bounds(Decimal("0.001"), Decimal(100_000))


@immutable
class Tool:
    """`run` takes the parsed inputs by key and returns lines to word, or raises UserError."""

    id: str
    procedure: str
    title: Message
    about: Message
    inputs: tuple[Field, ...]
    run: Callable[[Values], list[Any]]


def tool(
    id: str,
    procedure: str,
    texts: tuple[Message, Message],
    run: Callable[[Values], list[Any]],
    *inputs: Field,
) -> Tool:
    """Make a helper whose `run` fills in defaults, and names a required input that is absent."""

    def completed(given: Values) -> list[Any]:
        values = {}
        for field in inputs:
            value = given.get(field.key)
            if value is None and field.required:
                raise UserError("tools.missing", label=field.label)
            values[field.key] = field.default if value is None else value
        return run(values)

    return Tool(id, procedure, *texts, inputs, completed)


def number(
    key: str, label: Message, accept: Bounds, unit: str = "", *, default: str = "", optional: bool = False
) -> Field:
    return Field(
        key=key,
        label=label,
        unit=unit,
        accept=accept,
        required=not (default or optional),
        default=Decimal(default) if default else None,
    )


def result(label: object, value: object) -> Message:
    return msg("tools.result", label=label, value=value)


def rounded(value: Decimal | float, decimals: int, unit: str = "", *, signed: bool = False) -> Quantity:
    return Quantity(to_place(Decimal(str(value)), -decimals), unit, signed)


def radians(seconds: Decimal) -> float:
    return math.radians(float(seconds) / 3600)
