"""The quick ways to a root and to a last place, against those of `decimal`."""

import random
from decimal import Decimal, InvalidOperation, localcontext

import pytest

from poverka.calc.exact import WORKING, square_root
from poverka.calc.rounding import last_place


def numbers(rng):
    for _ in range(3000):
        digits = rng.choice((1, 2, 7, 30, 59, 60, 61, 130))
        yield Decimal(f"{rng.randrange(10**digits)}e{rng.choice((0, -1, -2, -7, -60, 41, -9000, 9000))}")


@pytest.mark.parametrize("precision", [28, WORKING.prec])
def test_a_root_has_the_digits_that_decimal_gives(precision):
    rng = random.Random(precision)
    with localcontext(WORKING, prec=400):
        # Roots that are exact, that lie half-way between two roundings, and that only just miss either.
        roots = [
            Decimal(f"{rng.randrange(10 ** (precision - 1), 10**precision)}.{end}") for end in "05" * 200
        ]
        edges = [root * root + Decimal(off) for root in roots for off in ("0", "1e-30", "-1e-30")]
    with localcontext(WORKING, prec=precision):
        for value in (*numbers(rng), *edges, *map(Decimal, ("0", "-0.00", "2.25", "1E+4", "Infinity"))):
            assert str(square_root(value)) == str(value.sqrt())


def test_a_negative_number_has_no_root():
    with localcontext(WORKING), pytest.raises(InvalidOperation):
        square_root(Decimal("-1e-30"))


def test_the_last_place_is_the_exponent():
    for value in (*numbers(random.Random(1)), *map(Decimal, ("0.00", "-0", "-1.50", "1E+999999"))):
        assert last_place(value) == value.as_tuple().exponent
