"""The rule of a lab's procedure as a whole."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass

from ...model.message import msg
from ...model.profile import Step
from ..rule import Rule
from ..sheet import Sheet


@dataclass(frozen=True)
class Summary(Rule):
    figures: Mapping[str, tuple[str, str]]  # the step and figure that each sums up

    def conclude(self, sheet: Sheet, step: Step | None) -> None:
        profile = sheet.session.profile
        for name, (step_id, figure) in self.figures.items():
            measured = sheet.having(step_id, figure)
            # Where limits differ by subrange, the largest may pass while a smaller one fails.
            beyond = [series for series in measured if series.figures[figure].within is False]
            sheet.largest(name, beyond or measured, figure)
        if not sheet.live(None) and all(series.started for series in sheet.measurements):
            sheet.find("incomplete", profile.clause, msg("menu.nothing-measured"), "series")
        digest = hashlib.sha256((profile.source or "").encode()).hexdigest()
        sheet.notes.append(msg("menu.own-procedure", checksum=digest[:16]))
