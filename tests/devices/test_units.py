from decimal import Decimal

import pytest

from poverka.devices.frames import Reading, Value
from poverka.devices.units import cell_value, climate, convert
from poverka.model.message import UserError


def reading(*values, main=""):
    return Reading(tuple(Value(name, Decimal(digits), unit) for name, digits, unit in values), b"", main=main)


@pytest.mark.parametrize(
    ("digits", "sent", "unit", "expected"),
    [
        ("12.3450", "g", "mg", "12345.0"),
        ("0.100000", "kg", "g", "100.000"),
        ("1.2", "kg", "g", "1200"),
        ("-0.50", "mg", "g", "-0.00050"),
        ("120", "ug", "mg", "0.120"),
        ("123.40", "G", "g", "123.40"),
        ("5.000", "CT", "g", "1.0000"),
        ("1.0002", "g", "ct", "5.0010"),
        ("1009.0", "hPa", "kPa", "100.90"),
        ("101300", "Pa", "kPa", "101.300"),
        ("200.0", "mV", "V", "0.2000"),
        ("20.00", "degC", "K", "293.15"),
        ("68.0", "degF", "°C", "20.0"),
        ("0.99820", "g/cm3", "kg/m³", "998.20"),
    ],
)
def test_digits_are_kept(digits, sent, unit, expected):
    assert str(convert(Value("x", Decimal(digits), sent), unit)) == expected


@pytest.mark.parametrize(
    ("sent", "unit"),
    [
        ("oz", "g"),
        ("GN", "g"),
        ("pcs", "g"),
        ("", "g"),
        ("g", ""),
        ("g", "kPa"),
        ("degF", "°C"),
        ("mmHg", "kPa"),
        ("%", "ppm"),
    ],
)
def test_what_does_not_convert_exactly_is_refused(sent, unit):
    with pytest.raises(UserError, match=r"74\.68"):
        convert(Value("x", Decimal("74.68"), sent), unit)


def test_a_balances_tael_is_no_tonne():
    with pytest.raises(UserError):
        cell_value(reading(("mass", "2.5", "t")), "g")


def test_the_cells_unit_chooses_the_quantity():
    atago = reading(("nD", "1.33299", ""), ("T", "20.00", "degC"))
    assert (str(cell_value(atago, "")), str(cell_value(atago, "°C"))) == ("1.33299", "20.00")
    ptu = reading(
        ("P1", "1008.9", "hPa"), ("P", "1009.0", "hPa"), ("Td", "0.9", "degC"), ("T", "23.9", "degC")
    )
    assert str(cell_value(ptu, "kPa")) == "100.90"
    assert climate(ptu) == {"temperature": Decimal("23.9"), "pressure": Decimal("100.90")}


def test_a_doubt_is_not_guessed():
    with pytest.raises(UserError, match="not the quantity wanted"):
        cell_value(reading(("Specific Gravity", "1.00000", ""), ("Density", "0.99820", "g/cm3")), "")
    both = (("nD", "1.33299", ""), ("nD20", "1.33310", ""))
    with pytest.raises(UserError, match="nD, nD20"):
        cell_value(reading(*both), "")
    assert str(cell_value(reading(*both, main="nD20"), "")) == "1.33310"


@pytest.mark.parametrize("value", [("RH", "101.2", "%RH"), ("P", "10.1", "hPa"), ("mass", "1", "g")])
def test_a_room_that_a_session_file_would_refuse(value):
    with pytest.raises(UserError):
        climate(reading(value))
