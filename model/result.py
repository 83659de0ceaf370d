"""What a verification found, free of the code that judged it. Issuing freezes one into the session's file.

These classes are part of that file's format (sessions/frozen.py): a field may be added, with a default, but
none may be renamed or removed.
"""

import hashlib
from collections.abc import Mapping
from dataclasses import field
from datetime import date
from decimal import Context, Decimal
from functools import lru_cache
from pathlib import Path

from ..calc.immutable import immutable
from .assessment import Assessment, Finding, Point
from .field import Bounds
from .figure import Figure
from .message import Message, Quantity, joined, msg
from .profile import Profile

_KEPT_DIGITS = Context(prec=20)


@immutable
class FigureName:
    label: Message
    symbol: str
    unit: str = ""
    signed: bool = False
    clause: str = ""


@immutable
class StatedDecision:
    rule: str
    guard_band: Decimal
    outcome: str
    probability: Decimal  # of conformity
    acceptance: Bounds | None = None  # what a guard band leaves of the limit, as the papers round it


@immutable
class StatedFigure:
    value: Decimal  # to twenty digits
    shown: Decimal  # as the papers round it
    limit: Bounds | None = None  # as the papers round it
    within: bool | None = None
    decision: StatedDecision | None = None


@immutable
class StatedTerm:
    """One line of an uncertainty budget."""

    label: Message
    symbol: str
    u: Decimal
    share: Decimal  # % of the variance


@immutable
class StatedCoverage:
    k: Decimal
    probability: Decimal


@immutable
class StatedStep:
    title: Message
    roles: Mapping[str, str] = field(default_factory=dict)  # the keys of "reference", "measured" and "error"
    uncertainty: str = ""  # the figure that is its expanded uncertainty
    measurand: str = ""  # the figure that its budget is of, if it names one


@immutable(kw_only=True)
class StatedPoint:
    id: str
    step: str
    title: Message
    status: str
    figures: Mapping[str, StatedFigure]
    chart: str = ""  # its main figure
    bar: str = ""  # the figure that is that one's uncertainty
    budget: tuple[StatedTerm, ...] = ()
    # papers/stating.py adds the rest.
    beside: Mapping[str, StatedFigure] = field(default_factory=dict)  # values that are no figures: its load
    choices: Mapping[str, str] = field(default_factory=dict)  # that tell it from its step's other points
    coverage: StatedCoverage | None = None
    as_found: bool = False


@immutable
class StatedFinding:
    clause: str
    message: Message


@immutable(kw_only=True)
class Result:
    verdict: str
    valid_until: date | None = None
    procedure_name: Message
    document: Message
    procedure_hash: str  # SHA-256 of the procedure's text
    simulated: bool = False
    standards_in_use: tuple[str, ...] = ()
    scope: tuple[Message, ...] = ()
    reduced_scope: bool = False
    reasons: tuple[StatedFinding, ...] = ()  # of any verdict but a pass
    departures: tuple[StatedFinding, ...] = ()
    names: Mapping[str, FigureName] = field(default_factory=dict)  # by "step.figure"; the summary's by figure
    points: tuple[StatedPoint, ...] = ()  # those that were judged
    summary: Mapping[str, StatedFigure] = field(default_factory=dict)
    summary_names: Mapping[str, FigureName] | None = None  # those whose key a step's has too
    # papers/stating.py adds the rest.
    steps: Mapping[str, StatedStep] = field(default_factory=dict)
    set_aside: tuple[StatedPoint, ...] = ()  # taken before an adjustment, and not judged
    instrument: Message | None = None  # its kind
    readings_count: bool = True  # a failure on sight holds even if they do not
    outcome: str = ""  # the verdict, or "conditional-pass"
    conclusion: Message | None = None
    rule: Message | None = None
    marks: tuple[Message, ...] = ()  # those of its protocol

    def figures(self) -> dict[tuple[str, str], "NamedFigure"]:
        """Return every figure by its series' id and its name. The summary's have no series."""
        named = {
            (point.id, key): NamedFigure(point.title, self.names[f"{point.step}.{key}"], figure)
            for point in self.points
            for key, figure in point.figures.items()
        }
        return named | {("", k): NamedFigure(None, self.summary_name(k), f) for k, f in self.summary.items()}

    def summary_name(self, key: str) -> FigureName:
        return (self.summary_names or {}).get(key) or self.names[key]

    def charted(self) -> list["NamedFigure"]:
        """Return each point's main figure."""
        return [
            NamedFigure(point.title, self.names[f"{point.step}.{point.chart}"], point.figures[point.chart])
            for point in self.points
            if point.chart in point.figures
        ]


@immutable
class NamedFigure:
    point: Message | None
    name: FigureName
    figure: StatedFigure

    @property
    def shown(self) -> Quantity:
        return Quantity(self.figure.shown, self.name.unit, self.name.signed)

    @property
    def against_limit(self) -> object:
        limit = self.figure.limit
        return joined(self.shown, limit and msg("judge.in-brackets", text=limit.brief(self.name.unit)))


def result_of(assessment: Assessment) -> Result:
    """Return today's judgement as a result."""
    session = assessment.session
    judged = [point for point in assessment.points if point.judged]
    names = {f"{p.step.id}.{key}": figure_name(figure) for p in judged for key, figure in p.figures.items()}
    of_summary = {key: figure_name(figure) for key, figure in assessment.summary.items()}
    reasons = () if assessment.verdict == "pass" else assessment.reasons
    return Result(
        verdict=assessment.verdict,
        valid_until=assessment.valid_until,
        procedure_name=session.profile.name,
        document=session.profile.document,
        procedure_hash=procedure_hash(session.profile),
        simulated=session.simulated,
        standards_in_use=assessment.standards_in_use,
        scope=assessment.scope,
        reduced_scope=assessment.reduced_scope,
        reasons=tuple(map(_finding, reasons)),
        departures=tuple(_finding(finding) for finding in assessment.findings if finding.is_departure),
        names=names | {key: name for key, name in of_summary.items() if key not in names},
        summary_names={key: name for key, name in of_summary.items() if key in names} or None,
        points=tuple(map(stated_point, judged)),
        summary={key: _figure(figure) for key, figure in assessment.summary.items()},
    )


def procedure_hash(profile: Profile) -> str:
    return _hash_of(profile.folder, profile.source or "")


@lru_cache(maxsize=32)
def _hash_of(folder: Path | None, text: str) -> str:
    if folder is not None:
        text = (folder / "profile.toml").read_text(encoding="utf-8")
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def stated_point(point: Point) -> StatedPoint:
    return StatedPoint(
        id=point.id,
        step=point.step.id,
        title=msg("common.text", text=point.title),
        status=point.status,
        figures={key: _figure(figure) for key, figure in point.figures.items()},
        chart=point.step.chart,
        bar=point.step.bar,
        budget=tuple(StatedTerm(t.label, t.symbol, _kept(t.u), _kept(t.share)) for t in point.budget),
    )


def figure_name(figure: Figure) -> FigureName:
    spec = figure.spec
    return FigureName(spec.label, spec.symbol, spec.unit, spec.signed, spec.clause)


def _figure(figure: Figure) -> StatedFigure:
    made = figure.decision
    decision = made and StatedDecision(
        made.rule, _kept(made.r * made.expanded), made.outcome, made.probability, figure.shown_acceptance
    )
    shown, limit = figure.rounded()
    return StatedFigure(_kept(figure.value), shown.value, limit, figure.within, decision)


def _finding(finding: Finding) -> StatedFinding:
    return StatedFinding(finding.clause, finding.message)


def _kept(value: Decimal) -> Decimal:
    return _KEPT_DIGITS.create_decimal(value)
