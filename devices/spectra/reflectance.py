"""From a spectrum file to one reading of МП 042: units, range, holes, plausibility, formula 1."""

from decimal import ROUND_HALF_UP, Decimal
from itertools import pairwise
from statistics import median

from ...calc.immutable import immutable
from ...calc.reflectance import WAVELENGTHS, covers, integral_reflectance, neighbours, resample
from ...model.message import Message, Quantity, UserError, msg
from .files import SpectrumFile
from .questions import CHOICES, OpenQuestions, ask_x, ask_y, possible_x, possible_y, states_reflectance
from .spectrum import Spectrum, shown
from .units import SYMBOLS, XUnit, YUnit, y_units

# As fractions. Noise at the ends of a scan may pass 0 or 1, but not by this much.
_LOWEST, _HIGHEST = -0.2, 1.5
_LOWEST_INTEGRAL, _HIGHEST_INTEGRAL = Decimal("-0.01"), Decimal("1.1")
# Per cents that never rise above this are more likely fractions.
_LIKE_FRACTIONS = 1.2
# A hole is a step this many times those on either side, and over this share of its wavelength.
_HOLE_STEPS, _HOLE_SHARE = 2.5, 0.01
# µm. The prescribed 16 cm⁻¹ is 0.64 µm at its widest.
_COARSE = 1.0


@immutable(kw_only=True)
class Reflectance:
    """`values` are the fractions at Annex A's 86 wavelengths, to six decimals.

    `integral` is formula 1 with nothing rounded. `reading` is formula 1 of `values`, to six decimals, so
    that it can be checked from a session file alone.
    """

    name: str
    sha256: str
    values: tuple[Decimal, ...]
    integral: float
    reading: Decimal
    warnings: tuple[Message, ...]


def reflectance_of(
    file: SpectrumFile, *, x_unit: XUnit | None = None, y_unit: YUnit | None = None
) -> Reflectance:
    """Return the reading, or raise OpenQuestions for the units to give, or UserError with a refusal."""
    spectrum = file.spectrum
    scales, units = possible_y(spectrum, y_unit), possible_x(spectrum, x_unit)
    scale, unit = scales[0], units[0]  # the only ones, unless a question is raised below
    questions = [ask_x(spectrum, units)] if len(units) > 1 else []
    # A refusal that needs no answer comes before any question.
    _require_order(spectrum)
    wavelengths, raw, warnings = ([], [], []) if questions else _by_wavelength(spectrum, unit)
    dark = scales == ("percent",) and max(spectrum.y) <= _LIKE_FRACTIONS
    if y_unit is None and not states_reflectance(spectrum):
        questions.append(ask_y(spectrum, scales, "spectra.ask-reflectance"))
    elif y_unit is None and (dark or len(scales) > 1):
        questions.append(ask_y(spectrum, scales, "spectra.ask-dark" if dark else "spectra.ask-y"))
    if questions:
        raise OpenQuestions(*questions)
    if dark and y_units(spectrum.y_unit) != ("percent",):
        raise _implausible(min(spectrum.y), max(spectrum.y), "percent")
    if dark:
        warnings.append(msg("spectra.dark", high=shown(max(spectrum.y), 4)))
    exact = _fractions(resample(wavelengths=wavelengths, values=raw), scale)
    values = tuple(map(_six_decimals, exact))
    return Reflectance(
        name=file.name,
        sha256=file.sha256,
        values=values,
        integral=float(integral_reflectance(exact)),
        reading=_six_decimals(integral_reflectance(values)),
        warnings=(*spectrum.warnings, *warnings),
    )


def _require_order(spectrum: Spectrum) -> None:
    """x must only rise or only fall. A row may be repeated, but an x may not have two values."""
    first, second, last = spectrum.x[0], spectrum.x[1], spectrum.x[-1]
    rising = last > first if second == first else second > first
    for (x, y), (next_x, next_y) in pairwise(zip(spectrum.x, spectrum.y, strict=True)):
        in_order = y == next_y if x == next_x else (next_x > x) == rising
        if not in_order:
            raise UserError("spectra.order", first=shown(x, 9), second=shown(next_x, 9))


def _micrometres(x: float, unit: XUnit) -> float:
    if unit == "cm-1":
        return 10_000 / x
    return x / 1000 if unit == "nm" else x


def _by_wavelength(spectrum: Spectrum, unit: XUnit) -> tuple[list[float], list[float], list[Message]]:
    """Return the points by rising wavelength in µm, if they cover Annex A without a hole."""
    # A transform's scan may begin at 0 cm⁻¹, which has no wavelength.
    points = {_micrometres(x, unit): (x, y) for x, y in zip(spectrum.x, spectrum.y, strict=True) if x > 1e-9}
    wavelengths = sorted(points)
    if not wavelengths:
        raise UserError("spectra.no-data")
    if not covers(shortest=wavelengths[0], longest=wavelengths[-1]):
        raise UserError(
            "spectra.short",
            first=shown(spectrum.x[0]),
            last=Quantity(shown(spectrum.x[-1]), SYMBOLS[unit]),
            shortest=shown(wavelengths[0], 5),
            longest=shown(wavelengths[-1], 5),
        )
    own = [points[wavelength][0] for wavelength in wavelengths]
    widest = 0.0
    for at in map(float, WAVELENGTHS):
        below, above = neighbours(wavelengths, at)
        low, high = wavelengths[below], wavelengths[above]
        if high - low > _HOLE_SHARE * at and _stands_out(own, below):
            raise UserError("spectra.hole", low=shown(low, 4), high=shown(high, 4))
        widest = max(widest, high - low)
    warnings = [msg("spectra.coarse", step=shown(widest, 3))] if widest > _COARSE else []
    ends = float(WAVELENGTHS[0]), float(WAVELENGTHS[-1])
    if absent := sum(x > 0 and ends[0] <= _micrometres(x, unit) <= ends[1] for x in spectrum.missing):
        warnings.append(msg("spectra.bridged", count=absent))
    return wavelengths, [points[wavelength][1] for wavelength in wavelengths], warnings


def _stands_out(x: list[float], below: int) -> bool:
    """Compare the step after a point with the usual one on each side: files may change their step."""
    sides = (x[max(below - 5, 0) : below + 1], x[below + 1 : below + 7])
    usual = [median(abs(b - a) for a, b in pairwise(side)) for side in sides if len(side) > 1]
    return bool(usual) and abs(x[below + 1] - x[below]) > _HOLE_STEPS * max(usual)


def _fractions(values: list[float], scale: YUnit) -> list[Decimal]:
    divisor = 100 if scale == "percent" else 1
    fractions = [Decimal(repr(value)) / divisor for value in values]
    plausible = min(fractions) >= _LOWEST and max(fractions) <= _HIGHEST
    if not plausible or not _LOWEST_INTEGRAL <= integral_reflectance(fractions) <= _HIGHEST_INTEGRAL:
        raise _implausible(min(values), max(values), scale)
    return fractions


def _implausible(low: float, high: float, scale: YUnit) -> UserError:
    return UserError("spectra.implausible", low=shown(low, 4), high=shown(high, 4), scale=CHOICES[scale])


def _six_decimals(value: Decimal) -> Decimal:
    return value.quantize(Decimal("0.000001"), ROUND_HALF_UP) + 0  # adding 0 turns −0 into 0
