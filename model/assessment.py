"""What the rules make of a session. One Assessment feeds the screen, the JSON and the papers."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import field
from datetime import date
from decimal import Decimal
from typing import Any, Literal

from ..calc.immutable import immutable
from .doubt import Doubt
from .field import Table
from .figure import Figure, Term
from .message import Message, joined, msg
from .profile import Step
from .schema import CALIBRATION
from .session import Address, Session, is_live

Verdict = Literal["pass", "fail", "invalid", "incomplete"]
Status = Literal["pass", "fail", "invalid", "incomplete", "warning"]
EXIT_CODES: dict[str, int] = {"pass": 0, "fail": 1, "invalid": 3, "incomplete": 4}


@immutable
class Finding:
    status: Status
    clause: str
    message: Message
    address: Address = ()  # the input that it is about
    on_sight: bool = False  # a `fail` that holds whatever the room
    groundwork: bool = False  # an `incomplete` without which no reading can fail the instrument
    forecast: bool = False  # a `warning` that will be `invalid` once its series has all its readings
    of_record: bool = False  # a `warning` about how the record was kept, not about how the work was done
    near_limit: bool = False  # of a figure so near its limit that conformity is not shown, nor its lack
    doubt: Doubt | None = None  # of a `warning` that the record is probably not what happened

    @property
    def is_open_doubt(self) -> bool:
        return self.doubt is not None and self.doubt.confirmation is None

    @property
    def with_answer(self) -> Message:
        """Its message, and of a confirmed doubt, who confirmed it and why."""
        answer = self.doubt and self.doubt.confirmation
        if not answer:
            return self.message
        return msg("answers.answered", doubt=self.message, name=answer.who, why=answer.why)

    @property
    def is_departure(self) -> bool:
        """Whether the work that counts departed from the procedure, which a certificate must state."""
        return self.status == "warning" and not (self.doubt or self.forecast or self.of_record)

    @property
    def series(self) -> str | None:
        return str(self.address[1]) if self.address[:1] == ("series",) and len(self.address) > 1 else None


@immutable(kw_only=True)
class Point:
    """A series, or one that the procedure plans and that has not been started."""

    id: str
    step: Step
    table: Table  # its inputs
    title: object  # a message argument that names it in full
    short: object  # the same, for a narrow column
    started: bool
    judged: bool  # live, and has all its inputs
    figures: Mapping[str, Figure]  # provisional, for the screen only, unless `full`
    full: bool  # has all its readings
    findings: tuple[Finding, ...]
    set_aside: Mapping[str, Figure] = field(default_factory=dict)  # the figures that a void series had
    budget: tuple[Term, ...] = ()
    rows: Mapping[str, tuple[Figure, ...]] = field(default_factory=dict)  # a figure for each reading
    expected: Mapping[str, Decimal] = field(default_factory=dict)  # by column; angles in seconds
    result: Message | None = None  # such as V ± Δ, P
    hints: tuple[Message, ...] = ()  # for the screen
    failed: bool = False  # it broke a limit that the instrument answers for, if only by a running figure
    roles: tuple[str, ...] = ()  # of the standards that it needs
    wait: int = 0  # seconds to wait after each entry in the column `wait_after`
    wait_after: str = "readings"

    @property
    def live(self) -> bool:
        return is_live(self.table)

    @property
    def with_uncertainty(self) -> object:
        """Its result as a calibration states it: the procedure's own words, or else the figure and its U."""
        names = dict.fromkeys((self.step.chart, self.step.uncertainty))
        figures = [self.figures[name] for name in names if self.full and name in self.figures]
        stated = [joined(figure.spec.symbol, "=", figure.shown) for figure in figures]
        return self.result or (joined(*stated, separator="; ") if stated else None)

    @property
    def status(self) -> Status:
        return worst(self.findings) if self.judged else "incomplete"


@immutable(kw_only=True)
class Assessment:
    session: Session
    verdict: Verdict
    valid_until: date | None
    findings: tuple[Finding, ...]
    points: tuple[Point, ...]  # in the procedure's order
    summary: Mapping[str, Figure]
    standards_in_use: tuple[str, ...]
    scope: tuple[Message, ...] = ()  # the verified range, which the papers state
    reduced_scope: bool = False
    notes: tuple[Message, ...] = ()  # other statements that the papers must carry

    @property
    def reasons(self) -> tuple[Finding, ...]:
        """The findings that made the verdict. Beside a failure on sight, readings count only if valid."""
        found = (finding for finding in self.findings if finding.status == self.verdict)
        valid = self.valid
        return tuple(f for f in found if valid or f.on_sight or f.status != "fail")

    @property
    def conformity_not_shown(self) -> bool:
        """Whether it fails only where its decision rule cannot tell."""
        return self.verdict == "fail" and all(finding.near_limit for finding in self.reasons)

    @property
    def worded_verdict(self) -> Message:
        return verdict_word(self.verdict, self.session.head.kind)

    @property
    def open_doubts(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.is_open_doubt)

    @property
    def doubts_to_answer(self) -> tuple[Finding, ...]:
        """An issued session has none: it stands as it was issued, perhaps by a release that knew fewer."""
        return () if self.session.issued else self.open_doubts

    @property
    def doubts_on_paper(self) -> tuple[Finding, ...]:
        return self.open_doubts if self.session.issue.in_doubt else self.doubts_to_answer

    @property
    def valid(self) -> bool:
        """Whether the readings say anything of the instrument."""
        return not any(finding.status == "invalid" or finding.groundwork for finding in self.findings)

    def to_json(self, word: Callable[[Message], str] = str) -> dict[str, Any]:
        """Return what `check --json` prints, but for `file`."""
        return {
            "procedure": self.session.profile.id,
            "verdict": self.verdict,
            "valid_until": self.valid_until and self.valid_until.isoformat(),
            "figures": {p.id: _numbers(p.figures) for p in self.points if p.full and p.live and p.figures},
            "summary": _numbers(self.summary),
            "findings": [_finding(finding, word) for finding in self.findings],
            **({"decisions": decisions} if (decisions := self._decisions()) else {}),
        }

    def _decisions(self) -> list[dict[str, Any]]:
        owners = [*((p.id, p.figures) for p in self.points if p.judged), (None, self.summary)]
        return [
            {"series": series, "figure": name, **figure.decision.to_json()}
            for series, figures in owners
            for name, figure in figures.items()
            if figure.decision
        ]


def verdict_of(findings: tuple[Finding, ...]) -> Verdict:
    """The first line of the verdict table (docs/file-format.md) that applies."""
    statuses = {finding.status for finding in findings}
    if any(finding.on_sight for finding in findings):
        return "fail"
    if "invalid" in statuses:
        return "invalid"
    if "fail" in statuses and not any(finding.groundwork for finding in findings):
        return "fail"
    return "incomplete" if "incomplete" in statuses else "pass"


def verdict_word(verdict: str, kind: str | None) -> Message:
    """A calibration neither passes nor fails an instrument."""
    if kind == CALIBRATION and verdict in ("pass", "fail"):
        return msg("common.calibrated" if verdict == "pass" else "common.not-calibrated")
    return msg(f"common.{verdict}")


def worst(findings: Iterable[Finding]) -> Status:
    statuses = {finding.status for finding in findings}
    for status in ("invalid", "fail", "incomplete", "warning"):
        if status in statuses:
            return status
    return "pass"


def _finding(finding: Finding, word: Callable[[Message], str]) -> dict[str, Any]:
    said = {"status": finding.status, "clause": finding.clause, "series": finding.series}
    doubt = {"doubt": True, "confirmed": not finding.is_open_doubt} if finding.doubt else {}
    return {**said, "message": word(finding.message), **doubt}


def _numbers(figures: Mapping[str, Figure]) -> dict[str, float | None]:
    numbers = {name: float(figure.value) + 0.0 for name, figure in figures.items()}
    return {name: value if math.isfinite(value) else None for name, value in numbers.items()}
