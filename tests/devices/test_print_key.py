from decimal import Decimal

import pytest

from poverka.devices.frames import Reading, Value
from poverka.devices.printkey import PrintKey

WEIGHT = Reading((Value("mass", Decimal("1.00"), "g"),), b"")


def delivered(times):
    key, passed = PrintKey(), []
    for time, following in zip(times, [*times[1:], times[-1] + 10], strict=True):
        key.hear(WEIGHT, time)
        if key.release(following - 0.01):
            passed.append(time)
    return passed


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ([0, 4.2, 9.1, 12.0, 30.5], [0, 4.2, 9.1, 12.0, 30.5]),
        ([0, 0.1, 0.2, 0.3, 8], [8]),
        ([0, 1, 2, 3, 4], [0]),
        ([0, 5, 10, 15, 20, 35, 40, 47.3], [0, 5, 10, 47.3]),
    ],
    ids=["hand", "fast stream", "slow stream", "interval printing"],
)
def test_presses_pass_and_streams_do_not(times, expected):
    assert delivered(times) == expected


def test_an_unstable_print_is_refused():
    key = PrintKey()
    key.hear(Reading(WEIGHT.values, b"", stable=False), 0)
    assert key.release(1).error == "not-stable"
