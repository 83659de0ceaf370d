"""Every unit of the product in D-SI. PTB's dsiUnits says whether a string is valid, and how large it is."""

from decimal import Decimal
from fractions import Fraction

import pytest
from dsi_unit import DsiUnit

from poverka.calc.unit_names import spellings
from poverka.calc.units import unit_of
from poverka.papers.exchange.dcc.units import dsi_unit, scaled

BASES = {"kg": "kilogram", "m": "metre", "s": "second", "A": "ampere", "K": "kelvin", "mol": "mole"}
BASES |= {"cd": "candela", "rad": "radian"}
COMPOUND = ["", "1", "g/cm³", "г/см3", "µl/mg", "Ω/°C", "1/°C", "%/K", "10⁻⁶/K", "kgf/cm²", "l/h", "µS/cm"]
COMPOUND += ["mm³", "ppm/°F", "%²", "m/s²", "mg/kg", "Mg/m³", "rpm/V"]
SYMBOLS = sorted({unit.symbol for unit in spellings().values()})


def test_only_two_known_units_are_refused():
    assert [symbol for symbol in SYMBOLS if dsi_unit(symbol) is None] == ["months", "°F"]


def test_every_spelling_gives_what_its_symbol_does():
    assert all(dsi_unit(text) == dsi_unit(unit.symbol) for text, unit in spellings().items())


def test_every_other_unit_is_valid_and_of_the_same_size():
    for text in (*SYMBOLS, *COMPOUND):
        if (ours := dsi_unit(text)) is None:
            continue
        theirs, unit = DsiUnit(ours.text), unit_of(text)
        assert theirs.valid and not theirs.warnings and not theirs.non_dsi_unit, text
        if text == "°C":  # it has a zero of its own
            assert (ours.text, ours.factor) == (r"\degreecelsius", 1)
            continue
        base = "".join(f"\\{BASES[name]}\\tothe{{{power}}}" for name, power in unit.dimension) or r"\one"
        base += r"\steradian" if text.endswith(("lm", "lx")) else ""
        size = DsiUnit(base).get_scale_factor(theirs)
        assert size * float(ours.factor) == pytest.approx(float(unit.size), rel=1e-12, abs=0), text


@pytest.mark.parametrize(
    ("value", "unit", "expected", "text"),
    [
        # NIST SP 811, B.8; the pound-force per square inch has no end.
        ("2.5", "kgf/cm²", "245166.25", r"\pascal"),
        ("1", "mmHg", "133.322387415", r"\pascal"),
        ("1.6", "bar", "160000", r"\pascal"),
        ("1", "psi", "6894.75729316836", r"\pascal"),
        ("5", "ct", "0.001", r"\kilogram"),
        ("3", "ppb", "3E-9", r"\one"),
        ("0.50", "mm³", "0.50", r"\milli\metre\tothe{3}"),
    ],
)
def test_conversions(value, unit, expected, text):
    dsi = dsi_unit(unit)
    assert (str(scaled(Decimal(value), dsi.factor)), dsi.text) == (expected, text)


def test_an_unknown_unit_is_marked_as_outside_d_si():
    dsi = dsi_unit("scale div")
    assert (dsi.text, dsi.factor) == ("|scale_div", Fraction(1))
