"""The verdict, why it is what it is, and what to do next."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial

from typing_extensions import override

from ...lab.issuing.issuing import in_doubt
from ...lab.second_hand import compared
from ...model.assessment import Finding
from ...model.figure import Figure
from ...model.message import joined, msg
from ...model.session import Address
from ...sessions.events import annulment, review_state
from ..cells import InputCell
from ..formview import form_row
from ..lettering import large
from ..mode import Command
from ..panels import divider
from ..text import MARKS, ScreenLine, beside, line, line_width, wrap
from .host import PageHost
from .page import SessionPage
from .verdict import banners, outcome_of

_ORDER = ("fail", "invalid", "incomplete", "warning")
# By a cell's group. A reason has its status there.
_SECTIONS: dict[object, object] = {None: msg("look.next"), "doubt": msg("look.doubts")}
_REASONS = msg("look.reasons")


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
        work, focus, section = self.work, 0, None
        rows: list[ScreenLine] = []
        for cell in self.cells:
            if (title := _SECTIONS.get(cell.group, _REASONS)) is not section:
                section = title
                rows.append(divider(work.words(title)))
            if cell.id == work.cursor:
                focus = len(rows)
            rows += form_row(work, cell, 0, room, str(cell.group or ""))
        needed, figures = len(rows), list(self._figures())
        rows += [divider(work.words(msg("look.figures")))] if figures else []
        are_the_result = bool(self.assessment.summary) or self.session.profile.calibration
        for text, status in figures:
            rows += work.note_lines(text, status, room)
            if are_the_result or status != "pass":  # a point that passes has its tick among the steps
                needed = len(rows)
        top = self._verdict(room, height - needed - (needed < len(rows)))
        return [*top, *rows], len(top) + focus

    def _verdict(self, room: int, spare: int) -> list[ScreenLine]:
        """Draw it as large as the rows that the rest leaves allow."""
        plain = self._statement(room)
        if self.work.objections() and not annulment(self.session):  # nothing may shout over their alarm
            return plain
        outcome = outcome_of(self.assessment)
        for band in banners(outcome, self.work.words(outcome.word), room):
            if len(band) + len(plain) <= spare:
                return [*band, *plain]
        mark, style = MARKS[outcome.status]
        sign = [line(row, "warn" if style == "doubt" else style) for row in large(mark)]
        lead = line_width(sign[0]) + 2
        signed = beside(sign, lead, self._statement(room - lead, marked=False))
        return signed if len(signed) <= max(spare, len(plain)) else plain

    def _statement(self, room: int, *, marked: bool = True) -> list[ScreenLine]:
        work, assessment, profile = self.work, self.assessment, self.session.profile
        mark, style = MARKS[assessment.verdict]
        key = "attested" if assessment.verdict == "pass" and profile.attestation else assessment.verdict
        key = "not-shown" if assessment.conformity_not_shown else key
        until = assessment.valid_until and msg("work.valid-until", day=assessment.valid_until)
        headline = work.words(joined(msg(f"work.verdict-{key}"), until))
        if annulment(self.session):
            mark, style = MARKS["fail"]
            headline = work.words(msg("review.mark-annulled"))
        first, indent = (mark + " ", "  ") if marked else ("", "")
        rows = [*wrap(headline, room, "bold" if style == "dim" else style, (first, style))]
        if state := review_state(self.session):
            rows += wrap(work.words(state), room, "accent", (indent, ""))
        if obstacle := in_doubt(assessment):
            rows += wrap(work.words(obstacle), room, "warn", (indent, ""))
        if (
            profile.second_hand
            and not self.session.issued
            and not compared(profile, work.shell.lab.last_settings)
        ):
            rows += wrap(work.words(msg("sources.on-screen")), room, "dim", (indent, ""))
        return rows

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
