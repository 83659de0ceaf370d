"""The room watching itself: a climate sensor's samples become records and alerts."""

from collections.abc import Iterable
from datetime import date, timedelta

from ...devices.events import Captured
from ...devices.room import RoomWatch, Sample
from ...devices.units import climate
from ...lab.settings import setting
from ...model.edit import Edit
from ...model.message import Message, Quantity, UserError
from .session_editor import SessionEditor


def room_record(sample: Sample) -> dict[str, object]:
    event: Captured = sample.source  # pyright: ignore[reportAssignmentType]
    record = {"time": sample.time.replace(microsecond=0), **sample.values, "device": event.device}
    return {**record, "simulated": True} if event.simulated else record


class RoomRecorder:
    """It records only while a verification is under way today: an old or finished session stays as it is."""

    def __init__(self, work: SessionEditor) -> None:
        self._work = work
        self._watch: RoomWatch | None = None
        self._sample: Sample | None = None
        self._recording = False
        self._idle: list[Sample] = []  # since the session was finished; they count only if the work goes on

    @property
    def latest(self) -> list[Quantity]:
        values = self._sample.values if self._sample else {}
        quantities = self._work.draft.session.profile.room.quantities
        return [Quantity(values[field.key], field.unit) for field in quantities if field.key in values]

    @property
    def alerts(self) -> list[Message]:
        return [alert.message for alert in self._watch.broken] if self._watch else []

    def begin(self, *, by_itself: bool) -> None:
        """A simulated sensor marks the session for good, so it waits to be asked."""
        link = self._work.shell.lab.desk.links.get("climate")
        today = self._work.draft.session.head.date == date.today()
        if link and today and not self._recording and not (by_itself and link.connection.simulated):
            self._recording, self._watch = True, None

    def sampled(self, event: Captured) -> None:
        sample = self._take(event)
        if self._recording and self._is_finished():
            self._idle.append(sample)
        else:
            self._feed([sample])

    def worked_on(self) -> None:
        """The instrument was observed again, so the time since it seemed finished was a pause."""
        idle, self._idle = self._idle, []
        if idle:
            self._feed(sample for sample in idle if sample.time.date() == date.today())

    def _feed(self, samples: Iterable[Sample]) -> None:
        watch = self._watch = self._watch or self._new_watch()
        self._record([record for sample in samples for record in watch.feed(sample).records])

    def _is_finished(self) -> bool:
        assessment = self._work.draft.assessment
        lacks = any(finding.status == "incomplete" for finding in assessment.findings)
        return assessment.verdict in ("pass", "fail") or not lacks

    def record_now(self, event: Captured, *, here: bool) -> None:
        """F5 on the room's page. What the sensor does not measure is then asked for."""
        work = self._work
        if not work.draft.is_today:
            raise UserError("work.other-day")
        sample = self._take(event)
        earlier = self._watch.flush() if self._watch and self._recording else ()
        # What a sensor measured can be voided with a reason, but not undone.
        edits = self._edits([*earlier, sample])
        work.change(edits, undoable=False)
        self.begin(by_itself=False)
        self._watch = self._watch or self._new_watch()
        self._watch.feed(sample)
        self._watch.flush()  # it is on record already
        if here:
            work.advance((*edits[-1].address, "time"), stored=True)

    def end(self) -> None:
        if self._watch is not None:
            self._record(self._watch.flush())
        self._recording, self._idle = False, []

    def _take(self, event: Captured) -> Sample:
        self._sample = Sample(event.time, climate(event.reading), event)
        return self._sample

    def _new_watch(self) -> RoomWatch:
        session = self._work.draft.session
        limits = {
            field.key: limit.bounds
            for field in session.profile.room.quantities
            for limit in field.limits
            if limit.breach == "invalid"
        }
        earlier = [
            r.temperature for r in session.room_records if r.void is None and r.temperature is not None
        ]
        interval = timedelta(minutes=setting(self._work.shell.lab.settings, "room_interval"))
        return RoomWatch(limits, interval, drift=session.profile.room.drift, temperatures=earlier)

    def _record(self, samples: Iterable[Sample]) -> None:
        draft = self._work.draft
        # Left open past midnight, the app must not move the session's date by itself.
        today = draft.session.head.date == date.today()
        if self._recording and today and not draft.session.issued and (edits := self._edits(samples)):
            draft.change(edits, undoable=False)

    def _edits(self, samples: Iterable[Sample]) -> list[Edit]:
        edits: list[Edit] = []
        for index, sample in enumerate(samples, len(self._work.draft.session.conditions)):
            event: Captured = sample.source  # pyright: ignore[reportAssignmentType]
            record = room_record(sample)
            edits.append(
                Edit(("conditions", index), None, record, "device", device=event.source, raw=event.raw)
            )
        return edits
