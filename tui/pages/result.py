"""The verdict, why it is what it is, and what to do next."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial

from typing_extensions import override

from ...lab.issuing import in_doubt
from ...lab.second_hand import compared
from ...model.assessment import Finding
from ...model.figure import Figure
from ...model.message import joined, msg
from ...model.session import Address
from ...sessions.events import annulment, review_state
from ..cells import InputCell
from ..formview import form_row
from ..mode import Command
from ..text import BLANK, MARKS, ScreenLine, wrap
from .host import PageHost
from .page import SessionPage

_ORDER = ("fail", "invalid", "incomplete", "warning")


class ResultPage(SessionPage):
    id = "result"
    title = msg("work.result")

    def __init__(self, work: PageHost, next_steps: Callable[[], Sequence[Command]]) -> None:
        super().__init__(work)
        self._next_steps = next_steps

    @override
    def owns(self, address: Address) -> bool:
        return False

    @property
    @override
    def status(self) -> str:
        return "doubt" if self.doubts and self.assessment.verdict == "pass" else self.assessment.verdict

    @property
    @override
    def awaits_entry(self) -> bool:
        return True

    @override
    def build_cells(self) -> Sequence[InputCell]:
        verdict = self.assessment.verdict
        findings = [finding for finding in self.assessment.findings if finding.status != "pass"]
        if verdict == "fail":  # what was never measured is no reason
            findings = [
                finding
                for finding in findings
                if finding.status != "incomplete" or finding.address[:1] != ("series",)
            ]
        findings = [finding for finding in findings if not self.is_open(finding)]
        findings.sort(key=lambda finding: (finding.status != verdict, _ORDER.index(finding.status)))
        reasons = [self._reason(index, finding) for index, finding in enumerate(findings)]
        commands = self._next_steps()
        actions = [InputCell(id=("do", n), label=c.title, action=c.run) for n, c in enumerate(commands)]
        doubts = [self._doubt(index, finding) for index, finding in enumerate(self.doubts)]
        return [*doubts, *actions, *reasons] if verdict in ("pass", "fail") else [*doubts, *reasons, *actions]

    @cached_property
    @override
    def doubts(self) -> list[Finding]:
        return list(self.assessment.doubts_to_answer)

    @override
    def doubt_near(self, cell: InputCell) -> Finding | None:
        return self.doubts[self.cells.index(cell)] if cell.group == "doubt" else None

    def _doubt(self, index: int, finding: Finding) -> InputCell:
        action = partial(self.work.go_to_doubt, finding)
        return InputCell(id=("doubt", index), label=_with_clause(finding), action=action, group="doubt")

    def _reason(self, index: int, finding: Finding) -> InputCell:
        action = partial(self.work.go_to, finding.address)
        return InputCell(id=index, label=_with_clause(finding), action=action, group=finding.status)

    @override
    def first_cell(self) -> InputCell:
        return self.cells[0]

    @override
    def notes(self, cell: InputCell) -> Iterable[tuple[object, str]]:
        return ()

    @override
    def draw(self, room: int, height: int) -> tuple[list[ScreenLine], int]:
        work, assessment, focus = self.work, self.assessment, 0
        mark, style = MARKS[assessment.verdict]
        attested = assessment.verdict == "pass" and self.session.profile.attestation
        key = "attested" if attested else assessment.verdict
        key = "not-shown" if assessment.conformity_not_shown else key
        until = assessment.valid_until and msg("work.valid-until", day=assessment.valid_until)
        headline = work.words(joined(msg(f"work.verdict-{key}"), until))
        if annulment(self.session):
            mark, style = MARKS["fail"]
            headline = work.words(msg("review.mark-annulled"))
        rows = [*wrap(headline, room, "bold" if style == "dim" else style, (mark + " ", style))]
        if state := review_state(self.session):
            rows += wrap(work.words(state), room, "accent", ("  ", ""))
        if obstacle := in_doubt(assessment):
            rows += wrap(work.words(obstacle), room, "warn", ("  ", ""))
        profile = self.session.profile
        if (
            profile.second_hand
            and not self.session.issued
            and not compared(profile, work.shell.lab.last_settings)
        ):
            rows += wrap(work.words(msg("sources.on-screen")), room, "dim", ("  ", ""))
        was_action = None
        for cell in self.cells:
            is_action = cell.group is None  # a reason has its status there
            if is_action != was_action:
                rows.append(BLANK)
            was_action = is_action
            if cell.id == work.cursor:
                focus = len(rows)
            rows += form_row(work, cell, 0, room, str(cell.group or ""))
        rows.append(BLANK)
        for text, status in self._figures():
            rows += work.note_lines(text, status, room)
        return rows, focus

    def _figures(self) -> Iterable[tuple[object, str]]:
        """The session's own figures; without any, or in a calibration, each point's."""
        assessment = self.assessment
        if self.session.profile.calibration:
            stated = (point for point in assessment.points if point.judged and point.with_uncertainty)
            yield from ((joined(p.short, p.with_uncertainty, separator="  "), p.status) for p in stated)
        if assessment.summary or self.session.profile.calibration:
            for figure in assessment.summary.values():
                status = "fail" if figure.within is False else "pass"
                yield joined(figure.spec.label, against_limit(figure), separator="  "), status
            return
        for point in assessment.points:
            if point.judged and (figure := point.figures.get(point.step.chart)):
                yield joined(point.short, point.result or against_limit(figure), separator="  "), point.status


def _with_clause(finding: Finding) -> object:
    return joined(finding.with_answer, f"[{finding.clause}]" if finding.clause else None)


def against_limit(figure: Figure) -> object:
    limit, decision = figure.shown_limit, figure.decision
    return joined(
        *(figure.spec.symbol, "=", figure.shown),
        limit and msg("judge.in-brackets", text=limit.brief()),
        decision and msg("decision.p", p=decision.shown_probability),
    )
