"""A result's figures as tables: a list for each step, a quantity for each figure, a value for each point."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from xml.etree.ElementTree import Element

from ....calc.rounding import to_place
from ....calc.units import factor, unit_of
from ....model.field import Bounds
from ....model.message import joined, msg
from ....model.result import FigureName, Result, StatedFigure, StatedPoint, StatedStep
from .units import scaled
from .writer import Uncertainty, Writer, group, leaf, node, tokens

RULE = "decisionRule"  # the id of the statement that each conformity points to
CONFORMITY = {
    "pass": "pass",
    "conditional-pass": "conditionalPass",
    "not-shown": "noPass",
    "conditional-fail": "conditionalFail",
    "fail": "fail",
}
_COLUMNS = {
    "reference": "basic_referenceValue",
    "measured": "basic_measuredValue",
    "error": "basic_measurementError",
}


class Tables:
    def __init__(self, result: Result, writer: Writer, *, judges: bool) -> None:
        """A calibration judges nothing, so it states no limit."""
        self._result, self._writer, self._judges = result, writer, judges

    def of_points(self, points: Sequence[StatedPoint]) -> Iterator[Element]:
        """A list has no holes, so points that differ in what they state go into different lists."""
        steps: dict[str, dict[object, list[StatedPoint]]] = defaultdict(lambda: defaultdict(list))
        for point in points:
            if point.figures:
                steps[point.step][_shape(point)].append(point)
        for name, shapes in steps.items():
            step = self._result.steps.get(name) or StatedStep(msg("common.text", text=name))
            lists = (self._list(step, alike) for alike in shapes.values())
            yield node("result", self._writer.name(step.title), node("data", *lists))

    def of_summary(self) -> Iterator[Element]:
        result = self._result
        columns = [
            self._column(result.summary_name(key), [figure], [result.verdict])
            for key, figure in result.summary.items()
        ]
        if columns:
            yield node("result", self._writer.name(msg("judge.summary")), node("data", *columns))

    def _list(self, step: StatedStep, points: Sequence[StatedPoint]) -> Element:
        first, writer = points[0], self._writer
        values = [{**point.beside, **point.figures} for point in points]
        names = {key: self._result.names[f"{first.step}.{key}"] for key in (*first.choices, *values[0])}
        titles = joined(*(joined(point.id, point.title, separator=": ") for point in points), separator="; ")
        ids = tokens("charsXMLList", (point.id for point in points))
        columns = [
            node("quantity", writer.name(msg("papers.point")), writer.text("description", titles), ids)
        ]
        for key in first.choices:
            chosen = tokens("charsXMLList", (point.choices[key] for point in points))
            columns.append(node("quantity", writer.name(names[key].label), chosen))
        ref_types = {step.roles[role]: _COLUMNS[role] for role in _COLUMNS if step.roles.get(role) in names}
        owner, uncertainties = _uncertainties(step, points, names)
        statuses = [point.status for point in points]
        for key in dict.fromkeys((*ref_types, *values[0])):
            figures, own = [each[key] for each in values], uncertainties if key == owner else ()
            columns.append(self._column(names[key], figures, statuses, ref_types.get(key), own))
        if owner is None and (coverages := [point.coverage for point in points if point.coverage]):
            columns.append(writer.quantity(msg("dcc.coverage-factor"), [each.k for each in coverages], ""))
            chances = [each.probability for each in coverages]
            columns.append(writer.quantity(msg("dcc.coverage-probability"), chances, ""))
        return node("list", *columns)

    def _column(
        self,
        name: FigureName,
        figures: Sequence[StatedFigure],
        statuses: Sequence[str],
        ref_type: str | None = None,
        uncertainties: Sequence[Uncertainty] = (),
    ) -> Element:
        is_judged = self._judges and figures[0].limit is not None
        return self._writer.quantity(
            name.label,
            [figure.shown for figure in figures],
            name.unit,
            ref_type=ref_type,
            uncertainties=uncertainties,
            meta=self._conformity(name, figures, statuses) if is_judged else None,
        )

    def _conformity(
        self, name: FigureName, figures: Sequence[StatedFigure], statuses: Sequence[str]
    ) -> Element:
        data = [
            *self._limits("tolerance", [figure.limit for figure in figures], name.unit),
            *self._limits("acceptance", [_acceptance(figure) for figure in figures], name.unit),
        ]
        if chances := [to_place(figure.decision.probability, -4) for figure in figures if figure.decision]:
            data.append(self._writer.quantity(msg("decision.probability"), chances, ""))
        return node(
            "metaData",
            leaf("reference", name.clause),
            tokens("conformityXMLList", map(_outcome, figures, statuses)),
            group("data", data),
            refType="basic_conformity",
            refId=RULE,
        )

    def _limits(self, kind: str, limits: Sequence[Bounds | None], unit: str) -> Iterator[Element]:
        for side, ends in zip(("Lower", "Upper"), zip(*map(_ends, limits), strict=True), strict=True):
            if values := [value for value, _ in ends if value is not None]:
                yield self._writer.quantity(
                    msg(f"dcc.{kind}-{side.lower()}"),
                    values,
                    unit,
                    ref_type=f"basic_{kind}Limit{side}",
                    note=msg("dcc.strict") if ends[0][1] else None,
                )


def _ends(limit: Bounds | None) -> list[tuple[Decimal | None, bool]]:
    """Return the lower and the upper end, each with whether it is strict."""
    limit = limit or Bounds()
    return [(limit.low, limit.low_strict), (limit.high, limit.high_strict)]


def _acceptance(figure: StatedFigure) -> Bounds | None:
    return figure.decision and figure.decision.acceptance


def _shape(point: StatedPoint) -> object:
    def of_figure(figure: StatedFigure) -> object:
        ends = (*_ends(figure.limit), *_ends(_acceptance(figure)))
        return figure.decision is None, tuple((value is None, strict) for value, strict in ends)

    figures = tuple((key, of_figure(figure)) for key, figure in point.figures.items())
    return figures, tuple(point.beside), tuple(point.choices), point.coverage is None


def _outcome(figure: StatedFigure, status: str) -> str:
    if figure.decision:
        return CONFORMITY[figure.decision.outcome]
    if figure.within:
        return "pass"
    return "noPass" if status in ("pass", "warning") else "fail"  # a limit may be one that only warns


def _uncertainties(
    step: StatedStep, points: Sequence[StatedPoint], names: Mapping[str, FigureName]
) -> tuple[str | None, list[Uncertainty]]:
    """Return the figure that the step's uncertainty is of, and the uncertainty at each point."""
    covered = [(point, point.coverage) for point in points if point.coverage and point.coverage.k >= 1]
    if len(covered) < len(points) or step.uncertainty not in names:
        return None, []
    for key in (step.measurand, step.roles.get("error"), points[0].chart, step.roles.get("measured")):
        if key is None or key not in names or key == step.uncertainty:
            continue
        if scale := factor(unit_of(names[step.uncertainty].unit), unit_of(names[key].unit)):
            return key, [
                Uncertainty(scaled(point.figures[step.uncertainty].shown, scale), each.k, each.probability)
                for point, each in covered
            ]
    return None, []
