import math
import random
from decimal import Decimal

import numpy as np
import pytest

from poverka.calc.reflectance import WAVELENGTHS, WEIGHTS, covers, integral_reflectance, resample


def test_annex_a_is_plancks_law_at_70_celsius():
    radiance = [float(um) ** -5 / math.expm1(14387.77 / (float(um) * 343.15)) for um in WAVELENGTHS]

    assert (len(WAVELENGTHS), WAVELENGTHS[0], WAVELENGTHS[-1]) == (86, 3, 20)
    assert list(map(float, WEIGHTS)) == pytest.approx([one / max(radiance) for one in radiance], abs=0.001)


def test_a_grey_body_keeps_its_reflectance():
    assert integral_reflectance([Decimal("0.97")] * 86) == Decimal("0.97")


def test_interpolation_agrees_with_numpy():
    rng = random.Random(42)
    for _ in range(30):
        x = sorted([3.01, 19.95, *(rng.uniform(2.9, 20.2) for _ in range(rng.randrange(300)))])
        y = [rng.random() for _ in x]

        assert resample(wavelengths=x, values=y) == pytest.approx(np.interp(np.linspace(3, 20, 86), x, y))


@pytest.mark.parametrize(
    ("shortest", "longest", "enough"),
    [(10_000 / 3333, 20, True), (3.015, 19.9, True), (3.016, 20, False), (3, 19.899, False)],
)
def test_each_end_may_be_missed_by_half_a_per_cent(shortest, longest, enough):
    assert covers(shortest=shortest, longest=longest) is enough
