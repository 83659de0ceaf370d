from decimal import Decimal

import pytest
from scipy.special import stdtrit

from poverka.calc.statistics import student_quantile


@pytest.mark.parametrize("confidence", ["0.5", "0.6827", "0.9", "0.95", "0.9545", "0.99", "0.9973", "0.999"])
def test_quantiles_agree_with_scipy(confidence):
    for dof in (*range(1, 60), 99, 100, 501, 999, 1000, 1001, 5000, 10**6, 10**12):
        expected = stdtrit(dof, (1 + float(confidence)) / 2)  # SciPy 1.11 has eight digits right
        assert float(student_quantile(Decimal(confidence), dof)) == pytest.approx(expected, rel=1e-7), dof
