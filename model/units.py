"""Units that may be typed after a value, and their conversion into a field's own."""

from decimal import Decimal

from .message import Quantity, UserError

# Each family gives the size of its units in the first of them.
_FAMILIES = (
    {
        "kPa": "1",
        "hPa": "0.1",
        "mbar": "0.1",
        "Pa": "0.001",
        "MPa": "1E3",
        "bar": "1E2",
        "mmHg": "0.133322387415",
    },
    {"g": "1", "mg": "0.001", "µg": "0.000001", "kg": "1E3"},
    {"mm³": "1", "µl": "1", "ml": "1E3"},
    {"g/cm³": "1", "kg/m³": "0.001"},
    {"ppm": "1", "%": "1E4"},
    {"nm": "1", "µm": "1E3"},
    {"min": "1", "h": "60"},
)
_SPELLINGS = {
    "kPa": "кПа", "hPa": "гПа", "mbar": "мбар", "Pa": "Па", "MPa": "МПа", "bar": "бар",
    "mmHg": "ммртст ммрт мм", "g": "г 克", "mg": "мг 毫克", "µg": "ug μg мкг", "kg": "кг",
    "mm³": "mm3 мм3 мм³", "µl": "ul μl мкл", "ml": "мл", "g/cm³": "g/cm3 g/ml г/см3 г/см³",
    "kg/m³": "kg/m3 кг/м3 кг/м³", "nm": "нм", "µm": "um μm мкм", "min": "мин 分钟", "h": "ч 小时",
    "°C": "C °С С ℃ degC °", "%": "%RH ％", "% Brix": "%Brix Brix Bx °Bx %", "V": "В", "Hz": "Гц",
    "ppm": "mg/kg мг/кг млн-1 млн⁻¹", "′": "'", "″": '"',
}  # fmt: skip


def convert(value: Decimal, typed_unit: str, unit: str) -> Decimal:
    """Return `value` in `unit`, with its significant digits kept."""
    if _names(unit, typed_unit):
        return value
    family = next((family for family in _FAMILIES if unit in family), {})
    source = next((name for name in family if _names(name, typed_unit)), None)
    if source is None:
        if not unit:
            raise UserError("entry.no-unit", typed=typed_unit)
        raise UserError(
            "entry.wrong-unit",
            typed=typed_unit,
            units=tuple(Quantity("", name) for name in family or (unit,)),
        )
    size, own = Decimal(family[source]), Decimal(family[unit])
    factor = (size / own).normalize()
    result = value * factor
    if len(factor.as_tuple().digits) > 2:
        # Inexact: keep the place of a hundredth of the last digit typed, so that no limit is blurred.
        place = int(value.as_tuple().exponent) + factor.adjusted() - 2
        exact = value * size / own
        if exact.adjusted() - place < 27:
            result = exact.quantize(Decimal(1).scaleb(place))
    return Decimal(f"{result:f}") if result.adjusted() < 20 else result


def _names(unit: str, typed: str) -> bool:
    def bare(text: str) -> str:
        text = text.replace(" ", "").replace(".", "")
        # Case is free, but for the prefix that it would change a thousand million times.
        return text.casefold() + ("!" if text in ("mPa", "мПа", "Mg") else "")

    return bare(typed) in map(bare, (unit, *_SPELLINGS.get(unit, "").split()))
