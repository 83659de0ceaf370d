"""Decides which of a climate sensor's samples to record, and when to alert. It has no clock of its own."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from decimal import Decimal

from ..calc.immutable import immutable
from ..model.field import Bounds
from ..model.message import Message, Quantity, msg

_UNITS = {"temperature": "°C", "humidity": "%", "pressure": "kPa"}


@immutable
class Sample:
    time: datetime
    values: Mapping[str, Decimal]  # as `units.climate` returns them
    source: object = None  # handed back untouched: the Captured event, for the log


@immutable
class Alert:
    quantity: str
    kind: str  # "low", "high" or "drift"
    value: Decimal
    limit: Decimal

    @property
    def message(self) -> Message:
        unit = _UNITS[self.quantity]
        return msg(
            f"devices.room-{self.kind}",
            quantity=msg(f"devices.room-{self.quantity}"),
            value=Quantity(self.value, unit),
            limit=Quantity(self.limit, unit),
        )


@immutable
class Outcome:
    records: tuple[Sample, ...] = ()  # oldest first
    alerts: tuple[Alert, ...] = ()  # only those that are new


class RoomWatch:
    """After `flush`, the recorded samples span all that was seen, so the verdict misses no excursion."""

    def __init__(
        self,
        limits: Mapping[str, Bounds],
        interval: timedelta,
        *,
        drift: Decimal | None = None,
        temperatures: Iterable[Decimal] = (),
    ) -> None:
        """`drift` is the allowed span of temperature; `temperatures` are those already on record."""
        self.broken: tuple[Alert, ...] = ()  # what the latest sample breaks, for the status line
        self._limits, self._interval, self._drift = limits, interval, drift
        # Keyed by quantity and direction (1 or -1); the value is multiplied by the direction.
        self._furthest: dict[tuple[str, int], Decimal] = {}
        self._unrecorded: dict[tuple[str, int], Sample] = {}
        self._waiting: list[Sample] = []  # the samples in `_unrecorded`, and the latest, in order
        self._last_broken: dict[tuple[str, str], datetime] = {}
        self._recorded_at: datetime | None = None
        for temperature in temperatures:
            self._widen("temperature", temperature)

    def feed(self, sample: Sample) -> Outcome:
        for quantity, value in sample.values.items():
            self._unrecorded |= dict.fromkeys(self._widen(quantity, value), sample)
        extremes = {id(extreme) for extreme in self._unrecorded.values()}
        self._waiting = [*(earlier for earlier in self._waiting if id(earlier) in extremes), sample]
        self.broken = tuple(self._breaches(sample))
        alerts = tuple(
            alert for alert in self.broken if (alert.quantity, alert.kind) not in self._last_broken
        )
        # A value that hovers at its limit alerts again only after a whole interval within it.
        now = sample.time
        self._last_broken |= {(alert.quantity, alert.kind): now for alert in self.broken}
        self._last_broken = {key: at for key, at in self._last_broken.items() if now - at <= self._interval}
        # A clock that was set back must not put off the next record.
        due = self._recorded_at is None or not timedelta(0) <= now - self._recorded_at < self._interval
        return Outcome(self.flush() if due or alerts else (), alerts)

    def flush(self) -> tuple[Sample, ...]:
        """Return the extremes not yet recorded, and the latest sample. Call it when the watch ends."""
        records, self._waiting, self._unrecorded = tuple(self._waiting), [], {}
        if records:
            self._recorded_at = records[-1].time
        return records

    def _widen(self, quantity: str, value: Decimal) -> list[tuple[str, int]]:
        """Return the directions in which this value goes beyond all earlier ones."""
        beyond = []
        for direction in (1, -1):
            key = (quantity, direction)
            if key not in self._furthest or value * direction > self._furthest[key]:
                self._furthest[key] = value * direction
                beyond.append(key)
        return beyond

    def _breaches(self, sample: Sample) -> Iterable[Alert]:
        for quantity, value in sample.values.items():
            limit = self._limits.get(quantity, Bounds())
            if limit.low is not None and (value < limit.low or (limit.low_strict and value == limit.low)):
                yield Alert(quantity, "low", value, limit.low)
            if limit.high is not None and (value > limit.high or (limit.high_strict and value == limit.high)):
                yield Alert(quantity, "high", value, limit.high)
        if self._drift is not None and "temperature" in sample.values:
            span = self._furthest["temperature", 1] + self._furthest["temperature", -1]
            if span > self._drift:
                yield Alert("temperature", "drift", span, self._drift)
