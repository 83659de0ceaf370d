"""Puts a reading into a cell's unit, exactly or not at all."""

import re
from decimal import Decimal
from fractions import Fraction

from ..calc.immutable import replace
from ..calc.units import factor, international, unit_of
from ..model.message import Quantity, UserError
from ..model.units import round_factor
from .frames import Reading, Refusal, Value

# Finer than any room sensor's accuracy, and coarse enough to drop a float's noise.
BINARY_RESOLUTION = Decimal("0.01")

# What devices send that the table of units does not read.
_SPELLINGS = {
    "G": "g", "KG": "kg", "Kg": "kg", "MG": "mg", "CT": "ct", "mg/kg": "ppm",
    "nD": "", "RI": "", "Brix": "% Brix", "°Brix": "% Brix", "%Brix": "% Brix", "°Bx": "% Brix",
}  # fmt: skip
# On a balance t may be a tael or a tola, m a momme, ms a mesghal and K a carat.
_DOUBTFUL_ON_BALANCES = ("t", "m", "ms", "K")
_CELSIUS, _FAHRENHEIT = unit_of("°C"), unit_of("°F")
# Each quantity's labels, its unit in a conditions record, and the range outside which it is a fault.
_CLIMATE = {
    "temperature": (("t", "temp", "temperature"), "°C", (-90, 200)),
    "humidity": (("rh", "humidity"), "%", (0, 100)),
    "pressure": (("p", "pressure"), "kPa", (50, 120)),
}


def symbol(unit: str) -> str:
    """Spell a device's unit as cells do."""
    return _SPELLINGS[unit] if unit in _SPELLINGS else international(unit)


def convert(value: Value, unit: str) -> Decimal:
    """Return the value in `unit`, with its digits kept. Raises UserError if that cannot be exact."""
    number = value.value.quantize(BINARY_RESOLUTION) if value.binary else value.value
    sent = symbol(value.unit)
    converted = _converted(number, value, unit)
    if converted is not None:
        return Decimal(f"{converted:f}")  # 1.2 kg is written 1200 g, not 1.2E+3
    if not unit:
        raise UserError("devices.unit-not-wanted", reading=Quantity(number, sent))
    raise UserError("devices.inexact-unit", reading=Quantity(number, sent), unit=Quantity(None, unit))


def cell_value(reading: Reading, unit: str) -> Decimal:
    """Choose the quantity that a cell of this unit wants, and convert it. A doubt raises UserError."""
    values = reading.values
    if reading.main and unit != "°C":
        fitting = [value for value in values if value.quantity.casefold() == reading.main.casefold()]
    elif len(values) == 1 and values[0].quantity in ("mass", "value"):
        fitting = list(values)
    else:
        fitting = [value for value in values if _fits(value, unit)]
        fitting = _preferring(fitting, "value", reading.main.casefold())  # the picked one
        fitting = _preferring(fitting, "t", "temp", "p", "rh")  # T before Td, and P before P1
    if len(fitting) == 1:
        return convert(fitting[0], unit)
    names = [value.quantity for value in fitting or values]
    raise UserError("devices.several-quantities" if fitting else "devices.no-quantity", names=names)


def sample_temperature(reading: Reading) -> Decimal | None:
    """Return the temperature in °C that came with an instrument's value, if there is just one."""
    found = [value for value in reading.values if _fits(value, "°C") and value.quantity != "value"]
    return convert(found[0], "°C") if len(found) == 1 else None


def climate(reading: Reading) -> dict[str, Decimal]:
    """Return what the sensor gave of temperature (°C), humidity (%) and pressure (kPa)."""
    room = {}
    for name, (labels, unit, possible) in _CLIMATE.items():
        value = next((value for value in reading.values if value.quantity.casefold() in labels), None)
        if value is not None:
            room[name] = convert(value, unit)
            if not possible[0] <= room[name] <= possible[1]:
                raise UserError("devices.impossible-room", reading=Quantity(room[name], unit))
    if not room:
        raise UserError("devices.no-quantity", names=[value.quantity for value in reading.values])
    return room


def without_faults(reading: Reading) -> Reading | Refusal:
    """Set aside what no room has, such as -999.9: it is a sensor's way to say that it has no value."""
    faults = [value for value in reading.values if _is_impossible(value)]
    values = tuple(value for value in reading.values if value not in faults)
    if not values:
        return Refusal("device", reading.raw)
    named = (f"{value.quantity} = {value.value:f} {symbol(value.unit)}" for value in faults)
    return replace(reading, values=values, faulty=(*reading.faulty, *named))


def _preferring(values: list[Value], *labels: str) -> list[Value]:
    return [value for value in values if value.quantity.casefold() in labels] or values


def _is_impossible(value: Value) -> bool:
    for labels, unit, (lowest, highest) in _CLIMATE.values():
        if value.quantity.casefold() in labels:
            number = _converted(value.value, value, unit)
            return number is not None and not lowest <= number <= highest
    return False


def _fits(value: Value, unit: str) -> bool:
    sent = symbol(value.unit)
    if not unit:  # a specific gravity or a sample number has no unit either
        return not sent and bool(re.search(r"^(value|n|nd.*|ri)$|refract", value.quantity, re.IGNORECASE))
    if unit_of(unit).zero is not None:  # a set point or a dew point is not the temperature measured
        measured = not re.search(r"^(td|tw|tfrost|dp|fp)|\bset\b", value.quantity, re.IGNORECASE)
        return measured and unit_of(sent) in (_CELSIUS, _FAHRENHEIT, unit_of(unit))
    ratio = _ratio(value, unit)
    return ratio is not None and round_factor(ratio) is not None


def _ratio(value: Value, unit: str) -> Fraction | None:
    sent = symbol(value.unit)
    source, target = unit_of(sent), unit_of(unit)
    if source == target:
        return Fraction(1)
    # Two ratios, such as % and ppm, are seldom of the same thing.
    if not target.dimension or (value.quantity == "mass" and sent in _DOUBTFUL_ON_BALANCES):
        return None
    return factor(source, target)


def _converted(number: Decimal, value: Value, unit: str) -> Decimal | None:
    ratio = _ratio(value, unit)
    if ratio is None:
        return None
    source, target = unit_of(symbol(value.unit)), unit_of(unit)
    if source.zero is None or target.zero is None or source.zero == target.zero:
        multiplier = round_factor(ratio)
        return number * multiplier if multiplier else None
    exact = Fraction(number) * ratio + (source.zero - target.zero) / target.size
    shown = (Decimal(exact.numerator) / exact.denominator).quantize(number)
    return shown if shown == exact else None
