"""Tells presses of the print key from a device that sends by itself, which would flood a series."""

from collections import deque
from itertools import pairwise

from .frames import Reading, Refusal

SHORTEST_GAP = 1.5  # seconds; nobody reloads a pan and presses again sooner
HOLD = 0.4  # a line waits this long, in case it is the first of a stream
_JITTER = 0.07

_STREAMING = Refusal("streaming")


class PrintKey:
    """Fed every unasked line with its time, even while nobody listens, so that a stream is known in time."""

    def __init__(self) -> None:
        self._held: Reading | Refusal | None = None
        self._last = -float("inf")
        self._times: deque[float] = deque(maxlen=4)
        self._period = 0.0
        self._stray: tuple[Refusal, float] | None = None

    def hear(self, event: Reading | Refusal, now: float) -> Refusal | None:
        """Return a refusal if this line belongs to a stream."""
        self._stray = None
        hurried, self._last = now - self._last < SHORTEST_GAP, now
        if self._timed(now) or hurried:
            self._held = None
            return _STREAMING
        self._held = event
        return None

    def hear_stray(self, noise: Refusal, now: float) -> None:
        """Note a line that is not understood. Next to a good one, it is only a printout's heading or foot."""
        if self._stray is None and now - self._last >= SHORTEST_GAP:
            self._stray = (noise, now)

    def release(self, now: float) -> Reading | Refusal | None:
        """Return what the key printed, once it is clear that no stream follows."""
        if self._stray and now - self._stray[1] >= SHORTEST_GAP:
            (noise, _), self._stray = self._stray, None
            return noise
        if self._held is None or now - self._last < HOLD:
            return None
        event, self._held = self._held, None
        return Refusal("not-stable", event.raw) if isinstance(event, Reading) and not event.stable else event

    def interrupt(self, now: float) -> None:
        """Note that lines went unheard until now."""
        self.drop()
        self._last = now

    def drop(self) -> None:
        self._held, self._stray = None, None

    def _timed(self, now: float) -> bool:
        """Interval printing is too slow to be hurried, but keeps a beat that no hand does."""
        self._times.append(now)
        gaps = [later - earlier for earlier, later in pairwise(self._times)]
        if len(gaps) == 3 and max(gaps) - min(gaps) < _JITTER and min(gaps) >= SHORTEST_GAP:
            self._period = sum(gaps) / 3
        elif self._period and abs(gaps[-1] - round(gaps[-1] / self._period) * self._period) > 2 * _JITTER:
            self._period = 0.0
        return bool(self._period)
