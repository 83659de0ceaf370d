"""Puts a reading into a cell's unit, exactly or not at all."""

import re
from decimal import Decimal

from ..model.message import Quantity, UserError
from .frames import Reading, Value

# Finer than any room sensor's accuracy, and coarse enough to drop a float's noise.
BINARY_RESOLUTION = Decimal("0.01")

_SPELLINGS = {
    "G": "g", "KG": "kg", "Kg": "kg", "MG": "mg", "CT": "ct", "ug": "µg", "μg": "µg",
    "degC": "°C", "degF": "°F", "%RH": "%", "g/cm3": "g/cm³", "kg/m3": "kg/m³", "mg/kg": "ppm",
    "nD": "", "RI": "", "Brix": "% Brix", "°Brix": "% Brix", "%Brix": "% Brix", "°Bx": "% Brix",
    "mL": "ml", "ul": "µl", "µL": "µl", "um": "µm",
}  # fmt: skip
# Only units whose ratios keep the number of digits: a metric carat is 0.2 g.
_FAMILIES = (
    {"kg": "1e3", "g": "1", "mg": "1e-3", "µg": "1e-6", "ct": "0.2"},
    {"MPa": "1e6", "bar": "1e5", "kPa": "1e3", "hPa": "1e2", "mbar": "1e2", "Pa": "1"},
    {"g/cm³": "1e3", "kg/m³": "1"},
    {"ml": "1e3", "µl": "1", "mm³": "1"},
    {"µm": "1e3", "nm": "1"},
)
# Each quantity's labels, its unit in a conditions record, and the range that a session file takes.
_CLIMATE = {
    "temperature": (("t", "temp", "temperature"), "°C", None),
    "humidity": (("rh", "humidity"), "%", (0, 100)),
    "pressure": (("p", "pressure"), "kPa", (50, 120)),
}


def symbol(unit: str) -> str:
    """Spell a device's unit as cells do."""
    return _SPELLINGS.get(unit, unit)


def convert(value: Value, unit: str) -> Decimal:
    """Return the value in `unit`, with its digits kept. Raises UserError if that cannot be exact."""
    number = value.value.quantize(BINARY_RESOLUTION) if value.binary else value.value
    sent = symbol(value.unit)
    if sent == unit:
        return _plain(number)
    for family in _FAMILIES:
        if sent in family and unit in family:
            return _plain(number * (Decimal(family[sent]) / Decimal(family[unit])).normalize())
    if (sent, unit) == ("°F", "°C"):
        celsius = ((number - 32) * 5 / 9).quantize(number)
        if celsius * 9 / 5 + 32 == number:
            return _plain(celsius)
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
        labels = {"value", reading.main.casefold()}, {"t", "temp", "p", "rh"}
        for preferred in labels:  # the picked value; then T before Td, and P before P1
            fitting = [value for value in fitting if value.quantity.casefold() in preferred] or fitting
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
            if possible and not possible[0] <= room[name] <= possible[1]:
                raise UserError("devices.impossible-room", reading=Quantity(room[name], unit))
    if not room:
        raise UserError("devices.no-quantity", names=[value.quantity for value in reading.values])
    return room


def _fits(value: Value, unit: str) -> bool:
    sent = symbol(value.unit)
    if not unit:  # a specific gravity or a sample number has no unit either
        return not sent and bool(re.search(r"^(value|n|nd.*|ri)$|refract", value.quantity, re.IGNORECASE))
    if unit == "°C":  # a set point or a dew point is not the temperature measured
        measured = not re.search(r"^(td|tw|tfrost|dp|fp)|\bset\b", value.quantity, re.IGNORECASE)
        return sent in ("°C", "°F") and measured
    return sent == unit or any(sent in family and unit in family for family in _FAMILIES)


def _plain(number: Decimal) -> Decimal:
    """1.2 kg is written 1200 g, not 1.2E+3."""
    return Decimal(f"{number:f}")
