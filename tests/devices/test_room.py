import random
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

from poverka.devices.room import RoomWatch, Sample
from poverka.model.field import Bounds

START = datetime(2026, 3, 12, 9, tzinfo=UTC)
LIMITS = {
    "temperature": Bounds(Decimal(18), Decimal(22)),
    "humidity": Bounds(high=Decimal(85), high_strict=True),
}


def watch(values, quantity="temperature", **options):
    """Feed one sample a minute, with a record due every ten. Return the minutes recorded, and the alerts."""
    room, records, alerts = RoomWatch(LIMITS, timedelta(minutes=10), **options), [], []
    for minute, value in enumerate(values):
        outcome = room.feed(Sample(START + timedelta(minutes=minute), {quantity: Decimal(value)}, minute))
        records += outcome.records
        alerts += [(minute, alert.kind) for alert in outcome.alerts]
    records += room.flush()
    assert room.flush() == ()
    return [record.source for record in records], alerts


def test_a_steady_room_is_recorded_first_at_the_interval_and_last():
    assert watch(["20.0"] * 24) == ([0, 10, 20, 23], [])


def test_extremes_between_records_are_kept():
    assert watch([20, 21, 22, 20, 19, 20, 20, 20, 20, 20, 20, 18, 20]) == ([0, 2, 4, 10, 11, 12], [])


def test_a_slow_ramp_through_a_limit_alerts_once_and_does_not_flood():
    assert watch([Decimal("21.5") + Decimal("0.1") * step for step in range(30)]) == (
        [0, 6, 16, 26, 29],
        [(6, "high")],
    )


def test_hovering_at_a_limit_alerts_again_only_after_a_calm_interval():
    assert watch(["17.9", "18.0"] * 3 + ["18.0"] * 11 + ["17.9"])[1] == [(0, "low"), (17, "low")]


def test_a_strict_limit_is_broken_by_its_own_value():
    assert watch(["84.9", "85"], "humidity") == ([0, 1], [(1, "high")])


def test_drift_counts_earlier_records_and_puts_both_ends_on_record():
    assert watch(["20.0", "21.0", "21.1"], drift=Decimal(2), temperatures=[Decimal(19)])[1] == [(2, "drift")]
    assert watch(["20", "19", "20", "21.1", "21"], drift=Decimal(2)) == ([0, 1, 3, 4], [(3, "drift")])


def test_an_alert_names_value_and_limit():
    room = RoomWatch(LIMITS, timedelta(minutes=10))
    (alert,) = room.feed(Sample(START, {"temperature": Decimal("22.1")})).alerts
    assert "22.1 °C, against a limit of 22 °C" in str(alert.message)
    assert room.broken == (alert,)
    assert room.feed(Sample(START - timedelta(hours=1), {"temperature": Decimal(20)})).records
    assert room.broken == ()


@pytest.mark.parametrize("seed", range(10))
def test_the_record_spans_all_that_was_seen(seed):
    chance = random.Random(seed)
    values = [Decimal(chance.randint(1750, 2250)) / 100 for _ in range(200)]
    minutes, _ = watch(values)
    recorded = [values[minute] for minute in minutes]
    assert (min(recorded), max(recorded)) == (min(values), max(values))
    assert minutes == sorted(set(minutes))
    assert len(minutes) < 50
