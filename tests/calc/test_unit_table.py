"""The table of units against pint, which derives its sizes independently."""

import random
from fractions import Fraction

import pint
import pytest

from poverka.calc.unit_names import spellings
from poverka.calc.units import ONE, factor, in_russian, is_known, unit_of

PINT = pint.UnitRegistry(non_int_type=Fraction)
# Where pint spells a unit otherwise. Its revolution is an angle; ours is a count.
PINTS_NAME = {
    "°": "degree", "′": "arcminute", "″": "arcsecond", "°C": "delta_degC", "°F": "delta_degF",
    "%": "percent", "‰": "permille", "ppb": "ug/kg", "rpm": "1/min", "mmH2O": "millimeter_H2O",
    "mH2O": "meter_H2O", "Torr": "torr", "mTorr": "millitorr", "m³": "m**3", "mcd": "millicandela",
    "hbar": "hectobar", "dal": "decaliter",
}  # fmt: skip
BASES = {
    "kg": "[mass]", "m": "[length]", "s": "[time]", "A": "[current]", "K": "[temperature]",
    "mol": "[substance]", "cd": "[luminosity]",
}  # fmt: skip
SYMBOLS = sorted({unit.symbol for unit in spellings().values()} - {"months", "% Brix"})


def in_pint(symbol):
    return PINT.Quantity(Fraction(1), PINTS_NAME.get(symbol, symbol.replace("·", "*"))).to_base_units()


def assert_agrees(unit, quantity):
    assert float(unit.size / Fraction(quantity.magnitude)) == pytest.approx(1, rel=1e-15), unit
    ours = {BASES[base]: power for base, power in unit.dimension if base != "rad"}
    assert ours == dict(quantity.dimensionality), unit


def test_every_unit_with_every_prefix_agrees_with_pint():
    assert len(SYMBOLS) > 150
    for symbol in SYMBOLS:
        assert_agrees(unit_of(symbol), in_pint(symbol))


@pytest.mark.parametrize(("symbol", "name"), [("K", "kelvin"), ("°C", "degC"), ("°F", "degF")])
def test_temperature_scales_agree_with_pint(symbol, name):
    unit = unit_of(symbol)
    assert 37 * unit.size + unit.zero == PINT.Quantity(Fraction(37), name).to("kelvin").magnitude


def test_every_spelling_reads_as_its_symbol():
    for spelling, unit in spellings().items():
        assert unit_of(spelling) == unit_of(unit.symbol) == unit_of(in_russian(unit.symbol)), spelling
        assert (unit_of(spelling).size, unit_of(spelling).symbol) == (unit.size, spelling)


def test_random_compounds_agree_with_pint_and_read_back():
    rng = random.Random(8417)
    powers = {"": 1, "²": 2, "³": 3, "⁻¹": -1, "^2": 2, "^-1": -1, "**2": 2}
    simple = [symbol for symbol in SYMBOLS if "·" not in symbol and symbol != "m³"]
    for _ in range(500):
        text, built, expected = "1", ONE, 1
        for _ in range(rng.randint(1, 4)):
            sign, symbol, raised = rng.choice("·*/"), rng.choice(simple), rng.choice(list(powers))
            power = -powers[raised] if sign == "/" else powers[raised]
            text += sign + symbol + raised
            built *= unit_of(symbol) ** power
            expected *= in_pint(symbol) ** power
        assert_agrees(unit_of(text), expected)
        assert is_known(text)
        for same in (text, in_russian(text), built.symbol):
            assert factor(unit_of(same), built) == 1, (text, same)
        assert (built**3).root(3) == built


@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [
        ("mΩ", "MΩ", "1e-9"),
        ("МОм", "мОм", "1e9"),
        ("k\u2126", "ohm", "1000"),
        ("um", "微米", "1"),
        ("мм рт.ст.", "mm Hg", "1"),
        ("кгс/см2", "kPa", "98.0665"),
        ("g/cm3/°C", "kg/(m³·K)", "1000"),
        ("10⁻⁶/K", "ppm/°C", "1"),
        ("mV/V", "‰", "1"),
        ("mg/kg", "1", "1e-6"),
        ("°", "″", "3600"),
        ("% Brix/°C", "% Brix/°F", "5/9"),
        *((a, b, None) for a, b in [("rad", ""), ("months", "d"), ("div", "%"), ("pH", "H"), ("m s", "s")]),
    ],
)
def test_factors(source, target, expected):
    assert factor(unit_of(source), unit_of(target)) == (expected and Fraction(expected))


def test_only_a_lone_temperature_has_a_zero():
    celsius = unit_of("°C")
    assert celsius != unit_of("K")
    assert {unit.zero for unit in (celsius * ONE, celsius**1, unit_of("1/°C"), unit_of("g"))} == {None}


def test_results_have_readable_symbols():
    assert (unit_of("г") / unit_of("cm") ** 3).symbol == "g/cm³"
    assert (unit_of("mg/kg") * unit_of("kg")).symbol == "mg"
    assert (unit_of("V") / unit_of("V")).symbol == ""
    assert (unit_of("l").root(3).symbol, unit_of("div²").root(2).symbol) == ("dm", "div")
    assert (unit_of("m").root(2), unit_of("‰").root(2)) == (None, None)


def test_any_text_is_a_unit():
    rng = random.Random(1)
    pieces = [*"()/·*^-−²⁻¹ 0123m°C.%\n", "Ом", "div", "^99", "млн⁻¹", "9" * 5000]
    for _ in range(3000):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 9)))
        unit = unit_of(text)
        assert unit / unit == ONE
        assert is_known(text) or in_russian(text) == text
