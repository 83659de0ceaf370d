from decimal import Decimal

import pytest

from poverka.devices.connections import simulated_connection
from poverka.devices.events import Captured
from poverka.devices.library import learn_profile
from poverka.devices.profile import BUILT_IN
from poverka.devices.units import cell_value, climate


def of(measures):
    return [name for name, profile in BUILT_IN.items() if profile.measures == measures]


@pytest.mark.parametrize(
    ("profile", "value", "unit"),
    [
        *((name, "-12.340", "g") for name in of("balance")),
        ("atago-prm", "1.49690", ""),
        (learn_profile("x", "S=  8,50 ppm", value=0, unit="ppm"), "112.40", "ppm"),
        *((simulated_connection("instrument").profile, "20.50", unit) for unit in ("", "% Brix", "°C", "µg")),
    ],
)
def test_readings_scatter_in_the_last_digit_and_are_marked(connect, profile, value, unit):
    link, inbox = connect(profile, "sim://")
    aim = Decimal(value)
    link.simulator.aim(aim, unit)
    link.request("cell")
    event = inbox.next(Captured)
    reading, exponent = cell_value(event.reading, unit), aim.as_tuple().exponent
    assert event.simulated
    assert reading.as_tuple().exponent == exponent
    assert abs(reading - aim) <= Decimal(1).scaleb(exponent)


@pytest.mark.parametrize("profile", of("climate"))
def test_the_simulated_room(connect, profile):
    link, inbox = connect(profile, "sim://")
    room = {"temperature": Decimal("20.3"), "humidity": Decimal("48.0"), "pressure": Decimal("101.13")}
    link.poll(60)
    event = inbox.next(Captured)
    values = climate(event.reading)
    assert event.simulated
    assert {"temperature", "humidity"} <= set(values)
    assert all(abs(value - room[name]) <= Decimal("0.1") for name, value in values.items())


def test_the_simulated_print_key(connect):
    link, inbox = connect("mt-sics", "sim://")
    link.listen()
    link.simulator.press_print()
    event = inbox.next(Captured)
    assert (event.origin, event.simulated) == ("print", True)
