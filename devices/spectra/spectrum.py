"""What every format is read into: the file's own numbers and its own words for their units."""

from collections.abc import Sequence
from decimal import Decimal
from math import isnan

from ...calc.immutable import immutable
from ...model.message import Message, UserError, msg

MAX_BYTES = 20_000_000
MAX_POINTS = 500_000
# USGS marks a deleted number with −1.23e34; nothing real comes near it.
_DELETED = -1e34
_LARGEST = 1e15


@immutable(kw_only=True)
class Spectrum:
    """Points in file order, unconverted. A unit is "" where the file states none."""

    format: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    x_unit: str
    y_unit: str
    missing: tuple[float, ...] = ()  # each x whose value the file marks as absent
    warnings: tuple[Message, ...] = ()


def make_spectrum(
    format: str,
    x: Sequence[float],
    y: Sequence[float],
    *,
    x_unit: str,
    y_unit: str,
    warnings: Sequence[Message] = (),
) -> Spectrum:
    """Set absent values (NaN, or deleted) aside, and refuse numbers that no spectrometer writes."""
    if len(x) > MAX_POINTS:
        raise too_many_points()
    kept_x, kept_y, missing = [], [], []
    for number, (at, value) in enumerate(zip(x, y, strict=True), start=1):
        if at <= _DELETED:
            continue
        if not abs(at) < _LARGEST or (value > _DELETED and abs(value) >= _LARGEST):
            raise UserError("spectra.wild-point", number=number)
        if isnan(value) or value <= _DELETED:
            missing.append(at)
        else:
            kept_x.append(at)
            kept_y.append(value)
    if len(kept_x) < 2:
        raise UserError("spectra.no-data")
    return Spectrum(
        format=format,
        x=tuple(kept_x),
        y=tuple(kept_y),
        x_unit=x_unit.strip()[:200],
        y_unit=y_unit.strip()[:200],
        missing=tuple(missing),
        warnings=tuple(warnings),
    )


def evenly(first: float, last: float, count: int) -> list[float]:
    return [first + (last - first) * step / (count - 1) for step in range(count - 1)] + [last]


def require_count(*, found: int, declared: int) -> None:
    if found < declared:
        raise UserError("spectra.cut-count", found=found, declared=declared)
    if found > declared:
        raise UserError("spectra.surplus", declared=declared)


def too_many_points() -> UserError:
    return UserError("spectra.too-many", limit=MAX_POINTS)


def at_line(number: int, error: UserError) -> UserError:
    return error.at(msg("common.line", line=number))


def shown(value: float, figures: int = 6) -> Decimal:
    """Return a float as a message shows it."""
    return Decimal(f"{value:.{figures}g}")
