"""The values of many Monte Carlo trials as one number, so that any formula computes them all at once."""

import operator
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import override

from .exact import Many

Floats = NDArray[np.float64]
_NUMPY_NAMES = {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "atan2": "arctan2"}


class Diverged(Exception):
    """A formula asked a question that the trials answer differently. Each kind must go on apart."""

    def __init__(self, answers: NDArray[Any]) -> None:
        self.answers = answers


def _agreed(answers: NDArray[Any]) -> Any:
    if (answers != answers[0]).any():
        raise Diverged(answers)
    return answers[0].item()


def _parts(number: Any) -> tuple[Decimal, Any]:
    return (number.centre, number.offsets) if isinstance(number, Trials) else (Decimal(number), None)


def _floats(number: Any) -> Any:
    return number.floats() if isinstance(number, Trials) else float(number)


def _of(values: Floats) -> "Trials":
    if not _agreed(np.isfinite(values)):
        raise ArithmeticError("outside the function's domain")
    return Trials(Decimal(0), values)


def _comparison(test: Callable[[Any, Any], Any]) -> Callable[["Trials", Any], bool]:
    return lambda one, other: _agreed(test((one - other).floats(), 0))


class Trials(Many):
    """A Decimal centre and each trial's offset from it: floats alone would lose 1 mHz in 400 THz."""

    def __init__(self, centre: Decimal, offsets: Floats) -> None:
        self.centre, self.offsets = centre, offsets

    def floats(self) -> Floats:
        return self.offsets + float(self.centre)

    def _is_near_centre(self) -> bool:
        return max(self.offsets.max(), -self.offsets.min()) < abs(float(self.centre)) / 2

    @override
    def through(self, name: str, *arguments: Any) -> "Trials":
        return _of(getattr(np, _NUMPY_NAMES.get(name, name))(*map(_floats, arguments)))

    def __add__(self, other: Any) -> "Trials":
        centre, offsets = _parts(other)
        return Trials(self.centre + centre, self.offsets if offsets is None else self.offsets + offsets)

    def __sub__(self, other: Any) -> "Trials":
        centre, offsets = _parts(other)
        return Trials(self.centre - centre, self.offsets if offsets is None else self.offsets - offsets)

    def __rsub__(self, other: Any) -> "Trials":
        return -self + other

    def __neg__(self) -> "Trials":
        return Trials(-self.centre, -self.offsets)

    def __mul__(self, other: Any) -> "Trials":
        centre, offsets = _parts(other)
        product = self.offsets * float(centre)
        if offsets is not None:
            product += self.floats() * offsets
        return Trials(self.centre * centre, product)

    def __truediv__(self, other: Any) -> "Trials":
        return self * (1 / other if isinstance(other, Trials) else 1 / Decimal(other))

    def __rtruediv__(self, other: Any) -> "Trials":
        if not self._is_near_centre():
            return _of(float(other) / self.floats())
        centre = other / self.centre
        return Trials(centre, self.offsets / self.floats() * -float(centre))

    def __pow__(self, power: Any) -> "Trials":
        if isinstance(power, Trials):
            return self.through("power", self, power)
        if power == 2:
            return self * self
        if not self._is_near_centre():
            return self.through("power", self, power)
        centre = self.centre**power
        return Trials(centre, float(centre) * np.expm1(float(power) * self._log_of_ratio()))

    def __rpow__(self, base: Any) -> "Trials":
        return self.through("power", base, self)

    def __mod__(self, size: Any) -> "Trials":
        return self.through("fmod", self, size)

    def __rmod__(self, number: Any) -> "Trials":
        return self.through("fmod", number, self)

    def __abs__(self) -> "Trials":
        if self._is_near_centre():
            return self if self.centre > 0 else -self
        return self.through("abs", self)

    def _log_of_ratio(self) -> Floats:
        return np.log1p(self.offsets / float(self.centre))

    def sqrt(self) -> "Trials":
        return self ** Decimal("0.5")

    def exp(self) -> "Trials":
        if np.abs(self.offsets).max() > 1:
            return self.through("exp", self)
        centre = self.centre.exp()
        return Trials(centre, float(centre) * np.expm1(self.offsets))

    def ln(self) -> "Trials":
        if self._is_near_centre():
            return Trials(self.centre.ln(), self._log_of_ratio())
        return self.through("log", self)

    def log10(self) -> "Trials":
        return self.ln() / Decimal(10).ln()

    def is_finite(self) -> bool:
        return _agreed(np.isfinite(self.floats()))

    def to_integral_value(self, rounding: str) -> "Trials":
        return self.through({ROUND_FLOOR: "floor", ROUND_CEILING: "ceil"}.get(rounding, "rint"), self)

    def quantize(self, step: Decimal, rounding: str, context: object) -> "Trials":
        return (self / step).to_integral_value(rounding) * step

    def copy_abs(self) -> "Trials":
        return abs(self)

    def adjusted(self) -> int:
        return int(_agreed(np.floor(np.log10(np.abs(self.floats())))))

    def __int__(self) -> int:
        return int(_agreed(np.trunc(self.floats())))

    def __bool__(self) -> bool:
        return _agreed(self.floats() != 0)

    __radd__, __rmul__ = __add__, __mul__
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)  # pyright: ignore[reportAssignmentType]
