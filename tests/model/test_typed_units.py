from dataclasses import replace
from decimal import Decimal

import pytest

from poverka.calc.unit_names import spellings
from poverka.model.entry import parse_entry
from poverka.model.field import Field
from poverka.model.message import Message, UserError
from poverka.model.schema import QUANTITIES
from poverka.wording.words import Words


def cell(unit, **more):
    return Field(key="x", label=Message({"en": "x"}), unit=unit, **more)


def read(field, typed):
    value = parse_entry(field, typed).value
    return [f"{end:f}" for end in value] if isinstance(value, list) else f"{value:f}"


@pytest.mark.parametrize(
    ("unit", "typed", "value"),
    [
        ("V", "200 mV", "0.200"),
        ("MΩ", "5 mΩ", "0.000000005"),
        ("mV", "5 MV", "5000000000"),
        ("mW", "5 MW", "5000000000"),
        ("мОм", "5 МОм", "5000000000"),
        ("MPa", "20,0 кгс/см2", "1.96133"),
        ("kg", "1.250 t", "1250"),
        ("m³/h", "10 l/min", "0.60"),
        ("1/°C", "11.5 ppm/K", "0.0000115"),
        ("1/K", "2 1/°C", "2"),
        ("1", "50 %", "0.50"),
        ("°C", "9.0 °C", "9.0"),
        # Letter case aside, and short names, where they have one meaning.
        ("kPa", "101.1 KPA", "101.1"),
        ("g/cm³", "861.1 KG/M3", "0.8611"),
        ("g", "5 мг.", "0.005"),
        ("g", "5 Мкг", "0.000005"),
        ("V", "2 kv", "2000"),
        ("h", "90 Min", "1.5000"),
        ("kPa", "748 мм", "99.7251458"),
        *(("°C", f"20.3 {typed}", "20.3") for typed in ("C", "с", "°", "°c", "DEGC")),
        *(("% Brix", f"20.3 {typed}", "20.3") for typed in ("%", "°Bx", "%brix")),
        ("div", "3 DIV", "3"),
        ("mV/div", "3 V/div", "3000"),
        ("g/100 ml", "3 g/100 ml", "3"),
    ],
)
def test_any_convertible_unit_can_be_typed(unit, typed, value):
    assert read(cell(unit), typed) == value


def test_no_spelling_is_taken_for_another_prefix():
    for spelling, unit in spellings().items():
        assert read(cell(unit.symbol), f"7 {spelling}") == "7"
        for careless in {spelling.lower(), spelling.upper()} - spellings().keys():
            try:
                assert read(cell(unit.symbol), f"7 {careless}") == "7", careless
            except UserError as error:
                assert error.message.source == "entry.unit-case", careless


@pytest.mark.parametrize(
    ("unit", "typed", "said"),
    [
        ("ml", "5 ML", "ml or ML"),
        ("V", "5 mv", "mV or MV"),
        ("kPa", "5 MPA", "mPa or MPa"),
        ("Ω", "5 мом", "mΩ or MΩ"),
        ("kg/m³", "5 MG/L", "mg/l or Mg/l"),
        ("°C", "0.5 K", "−272.65 °C as a temperature, but 0.5 °C as a difference"),
        ("°C", "9 °F", "−12.778 °C as a temperature, but 5.000 °C as a difference"),
        *((unit, typed, "not a unit") for unit, typed in [("mSv", "5 MSv"), ("g", "5 g/2")]),
        ("mmH2O", "5 мм", "not a unit"),
        ("", "5 %", "has no unit"),
    ],
)
def test_a_doubtful_unit_is_refused(unit, typed, said):
    with pytest.raises(UserError) as caught:
        parse_entry(cell(unit), typed)
    assert said in str(caught.value.message)


@pytest.mark.parametrize("field", [cell("°C", count=3), replace(QUANTITIES[0], required=False)])
def test_a_sure_temperature_converts_with_its_offset(field):
    assert read(field, "293.15 K") == "20.00"
    assert parse_entry(field, "68.0 °F").value == Decimal(20)


@pytest.mark.parametrize(
    ("typed", "ends"),
    [
        *((typed, ["0.004", "0.020"]) for typed in ("4-20 mV", "4 to 20mV", "4…20 мВ", "[4, 20 mV]")),
        *((typed, ["-0.200", "2"]) for typed in ("-200 mV 2 V", "-200 mV … 2 V", "-200mV to 2V")),
        *((typed, None) for typed in ("4 mV 20", "4 20 mA", "2 V 20 mV", "4 20 30", "4;20;30", "4 mV")),
    ],
)
def test_a_range_takes_units(typed, ends):
    field = cell("V", type="range")
    if ends is None:
        with pytest.raises(UserError):
            parse_entry(field, typed)
    else:
        assert (read(field, typed), parse_entry(field, typed).converted) == (ends, True)


@pytest.mark.parametrize(
    ("symbol", "russian"),
    [
        ("mΩ", "мОм"), ("kN·m", "кН·м"), ("m³/h", "м³/ч"), ("kgf/cm²", "кгс/см²"), ("cm⁻¹", "см⁻¹"),
        ("ppm/°C", "млн⁻¹/°C"), ("kg/kWh", "кг/(кВт·ч)"), ("months", "мес."), ("%RH", "%RH"), ("A/B", "A/B"),
    ],
)  # fmt: skip
def test_russian_symbols(symbol, russian):
    """ГОСТ 8.417-2002."""
    assert (Words("ru").unit(symbol), Words("en").unit(symbol)) == (russian, symbol)


@pytest.mark.parametrize(
    ("unit", "typed", "kept"),
    [
        ("psi", "10 bar", "145.037738"),  # 1 psi is 6894.757293168 Pa
        ("bar", "10 kgf/cm²", "9.80665"),
        ("mm", "0.125 in", "3.1750"),
    ],
)
def test_a_nominal_value_is_not_rounded_to_its_typed_digits(unit, typed, kept):
    assert read(cell(unit), typed) == kept


def test_the_room_keeps_two_more_digits_than_were_typed():
    assert read(QUANTITIES[2], "748 mmHg") == "99.725"
