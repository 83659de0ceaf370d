"""Waiting times, counted down. They inform and never lock."""

from collections.abc import Iterator
from decimal import Decimal
from time import monotonic

from ...model.assessment import Assessment
from ...model.edit import Edit
from ...model.message import Message, msg

_SECONDS = {"min": 60, "h": 3600}


class Timers:
    def __init__(self) -> None:
        # By what is waited for: when it ends, the text until then, and the text after.
        self._timers: dict[object, tuple[float, Message, Message]] = {}

    @property
    def running(self) -> bool:
        """True for a moment longer, so that the last tick shows the end."""
        return any(end + 1 > monotonic() for end, _, _ in self._timers.values())

    def note(self, assessment: Assessment, edit: Edit) -> None:
        address = edit.address
        if address[0] == "series" and len(address) == 4 and edit.old is None:
            self.stop_series()
            point = next(point for point in assessment.points if point.id == address[1])
            if point.wait and address[2] == point.wait_after and not point.full:
                self._start("series", point.wait, msg("work.next-in"), msg("work.next-now"))
        for field in assessment.session.profile.setup:
            if field.waiting and address == ("setup", field.key):
                self._timers.pop(field.key, None)
                least = field.limits[0].bounds.low if field.limits else None
                if least is not None and edit.new is not None and edit.new < least and field.unit in _SECONDS:
                    texts = msg("work.wait-left", what=field.label), msg("work.wait-over", what=field.label)
                    self._start(field.key, (least - edit.new) * _SECONDS[field.unit], *texts)

    def stop_series(self) -> None:
        self._timers.pop("series", None)

    def _start(self, name: object, seconds: Decimal | int, during: Message, after: Message) -> None:
        self._timers[name] = (monotonic() + float(seconds), during, after)

    def texts(self) -> Iterator[Message]:
        for end, during, after in self._timers.values():
            left = round(end - monotonic())
            yield during(time=_clock(left)) if left > 0 else after


def _clock(seconds: int) -> str:
    minutes, seconds = divmod(seconds, 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"
