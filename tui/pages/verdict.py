"""The verdict as it is read from a step away: a sign and a word on a band of colour."""

from collections.abc import Sequence
from typing import NamedTuple

from ...model.assessment import Assessment
from ...model.message import Message, msg
from ...sessions.events import annulment
from ..lettering import large
from ..text import MARKS, ScreenLine, StyleName, line, pad, width

_BANDS = {"pass": "passed", "fail": "alarm", "invalid": "alarm", "doubt": "doubt", "incomplete": "bar"}


class Outcome(NamedTuple):
    status: str  # a key of MARKS
    word: Message

    @property
    def band(self) -> StyleName:
        return _BANDS[self.status]


def outcome_of(assessment: Assessment) -> Outcome:
    """Say the one thing that is true of it. While a doubt is open, neither a pass nor a failure is."""
    session, verdict = assessment.session, assessment.verdict
    if annulment(session):
        return Outcome("fail", msg("standing.annulled"))
    if verdict in ("pass", "fail") and assessment.doubts_to_answer:
        return Outcome("doubt", msg("look.in-doubt"))
    if verdict == "pass" and session.profile.attestation:
        return Outcome("pass", msg("look.attested"))
    return Outcome(verdict, assessment.worded_verdict)


def banners(outcome: Outcome, word: str, room: int) -> list[list[ScreenLine]]:
    """Return the bands that fit the width, the best first. In the last, only the sign is large."""
    sign, word = MARKS[outcome.status][0], word.upper()
    signs = large(sign, margin=1)
    small = [f"{row}   {pad(word if at == 1 else '', width(word))}" for at, row in enumerate(signs)]
    forms = (large(f"{sign} {word}", margin=1), large(word, margin=1), small)
    return [_band(rows, room, outcome.band) for rows in forms if rows and width(rows[0]) + 2 <= room]


def _band(rows: Sequence[str], room: int, style: StyleName) -> list[ScreenLine]:
    lead = " " * ((room - width(rows[0])) // 2)
    return [line(pad(lead + row, room), style) for row in rows]
