"""Which changes turn a result round. They need a reason, however soon they are made and by whatever key."""

from collections.abc import Sequence

from ...calc.immutable import replace
from ...engine.assess import assess
from ...model.assessment import Assessment, Point
from ...model.edit import Edit
from ...model.message import Message, msg

# By a point's id, and under None the verdict's. "failing" is a point that has not all its readings yet.
Outcomes = dict[str | None, str]
_BAD = ("fail", "failing", "invalid")


class FlipWatch:
    """A failure is asked about as soon as it goes. A pass may go in one step and fail in a later one."""

    def __init__(self) -> None:
        self._had_passed: set[str | None] = set()  # undecided since a value was taken away

    def flip(self, assessment: Assessment, edits: Sequence[Edit]) -> Message | None:
        """Say what the edits would turn round, if anything."""
        amends = _amend(edits)
        has_failure = assessment.verdict == "fail" or any(p.failed and p.judged for p in assessment.points)
        if not (amends or self._had_passed or has_failure):
            return None  # so an ordinary entry is judged only once
        session = assessment.session
        for edit in edits:
            if session.get(*edit.address) != edit.old:
                return None  # the draft will refuse it
            session = session.put(edit.address, edit.new)
        tried = assess(session)  # the series judged here are not judged again when the edits are made
        before, after = _outcomes(assessment), _outcomes(tried)
        for key in (None, *(point.id for point in assessment.points)):
            old, new = before.get(key), after.get(key)
            if new in _BAD and (key in self._had_passed or (amends and old == "pass")):
                return _worded(assessment, key, "pass", new)
            if (old, new) == ("fail", "pass") or (amends and old in _BAD and not _alike(old, new)):
                return _worded(assessment, key, old, new or (tried.verdict if key is None else None))
        return None

    def note(self, before: Assessment, after: Assessment, edits: Sequence[Edit]) -> None:
        """Call once the edits are recorded."""
        if _amend(edits):
            self._had_passed |= {key for key, outcome in _outcomes(before).items() if outcome == "pass"}
        if self._had_passed:
            undecided = {None, *(point.id for point in after.points if point.live)} - _outcomes(after).keys()
            self._had_passed &= undecided


def with_reason(edits: Sequence[Edit], why: str) -> list[Edit]:
    """Put the reason on each change, or where all are first entries, on the last."""
    changes = [index for index, edit in enumerate(edits) if _amend([edit])] or [len(edits) - 1]
    explained = list(edits)
    for index in changes:
        edit = edits[index]
        source = "retyped" if edit.source == "typed" and not _amend([edit]) else edit.source
        explained[index] = replace(edit, why=why, source=source, logged=True)
    return explained


def _amend(edits: Sequence[Edit]) -> bool:
    """Whether they change or remove a value. A paste drops the series' times, which judges nothing anew."""
    return any(
        (edit.old is not None or edit.source == "undo" or edit.address[-1] == "void")
        and edit.logged
        and edit.source != "program"
        and edit.address[-1] != "times"
        for edit in edits
    )


def _outcomes(assessment: Assessment) -> Outcomes:
    outcomes: Outcomes = {point.id: outcome for point in assessment.points if (outcome := _of_point(point))}
    verdict = assessment.verdict
    # Until something is measured, `invalid` only says that the preparation needs mending.
    if verdict in ("pass", "fail") or (verdict == "invalid" and outcomes):
        outcomes[None] = verdict
    return outcomes


def _of_point(point: Point) -> str | None:
    if not point.live:
        return None
    if point.failed or point.status == "fail":
        return "fail" if point.judged else "failing"
    return "pass" if point.judged and point.status in ("pass", "warning") else None


def _alike(old: str | None, new: str | None) -> bool:
    return old == new or {old, new} == {"fail", "failing"}


def _worded(assessment: Assessment, key: str | None, old: str | None, new: str | None) -> Message:
    was, becomes = (msg(f"common.{'fail' if o == 'failing' else o or 'incomplete'}") for o in (old, new))
    if key is None:
        return msg("saving.verdict-flips", old=was, new=becomes)
    title = next(point.title for point in assessment.points if point.id == key)
    return msg("saving.point-flips", what=title, old=was, new=becomes)
