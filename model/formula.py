"""A formula in symbols, and again with its numbers put in."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Context, Decimal

from .message import Joined

_SYMBOL = re.compile(r"\{([^}]+)\}")


@dataclass(frozen=True, slots=True)
class Formula:
    """`text` has each input's symbol in braces. `written`, if given, is a shorter form with Σ."""

    text: str
    inputs: Mapping[str, Decimal | int] = field(default_factory=dict)
    written: str = ""

    @property
    def symbols(self) -> Joined:
        return _worded(self.written or _SYMBOL.sub(r"\1", self.text))

    @property
    def numbers(self) -> Joined:
        """Enough digits are put in to give the figure again: more where a difference cancels them."""
        digits = 8 if "−" not in self.text else 10 if "√" in self.text else 12
        context = Context(prec=digits, Emax=10**9, Emin=-(10**9))
        parts: list[object] = []
        for index, part in enumerate(_SYMBOL.split(self.text)):
            if index % 2 == 0:
                parts.append(_worded(part))
                continue
            value = Decimal(self.inputs[part])
            if len(value.as_tuple().digits) > 12:
                value = context.normalize(value)
            parts += ["(", value, ")"] if value < 0 else [value]
        return Joined(tuple(parts), "")


def mean_of(values: Sequence[Decimal], symbol: str) -> Formula:
    inputs = {f"{symbol}{index}": value for index, value in enumerate(values)}
    return Formula(
        f"({' + '.join(f'{{{name}}}' for name in inputs)})/{len(values)}", inputs, f"Σ{symbol}_i/n"
    )


def spread_of(values: Sequence[Decimal], mean: Decimal, symbol: str, *, of_mean: bool) -> Formula:
    """Return the formula of s, or of s of the mean, with each deviation from the mean put in."""
    count = len(values)
    inputs = {f"d{index}": value - mean for index, value in enumerate(values)}
    squares = " + ".join(f"{{{name}}}²" for name in inputs)
    divisor, written = (f"({count}·{count - 1})", "(n(n − 1))") if of_mean else (f"{count - 1}", "(n − 1)")
    return Formula(f"√(({squares})/{divisor})", inputs, f"√(Σ({symbol}_i − {symbol}_av)²/{written})")


def root_sum_of(terms: Mapping[str, Decimal], factor: str = "") -> Formula:
    return Formula(f"{factor}√({' + '.join(f'{{{symbol}}}²' for symbol in terms)})", terms)


def _worded(text: str) -> Joined:
    """Hand constants over as numbers, so that they get the language's decimal mark."""
    parts = re.split(r"([0-9]+\.[0-9]+)", text)
    return Joined(tuple(Decimal(part) if index % 2 else part for index, part in enumerate(parts)), "")
