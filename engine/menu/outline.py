"""A lab's procedure said back in words, so that its author can see how the file was understood."""

from collections.abc import Iterator

from ...model.explain import Line
from ...model.message import Quantity, joined, msg
from ...model.profile import Profile, Step
from .base import MenuRule
from .draft import Amount
from .error import Error
from .limits import Line as LimitLine
from .limits import Subrange
from .points import Points
from .uncertainty import Uncertainty


def outline(profile: Profile) -> Iterator[Line]:
    yield 0, joined(profile.name, profile.title, separator=" · ")
    if profile.example:
        yield 1, msg("profile.is-example")
    yield 1, _at(msg("fields.kind"), tuple(msg(f"common.{kind}") for kind in profile.kinds))
    room = [
        joined(field.label, *(limit.bounds.worded(field.unit) for limit in field.limits))
        for field in profile.room.quantities
        if field.required
    ]
    yield 1, _at(profile.room.title, joined(*room, separator="; "))
    for title, fields in (
        (msg("judge.setup"), profile.setup),
        (msg("profile.checks"), profile.checks),
        (profile.standards.title, profile.reference),
    ):
        if fields:
            yield 1, _at(title, joined(*(field.label for field in fields), separator="; "))
    for step in profile.steps.values():
        yield 1, step.title
        yield from ((2, line) for line in _step(profile, step))


def _at(place: object, cause: object) -> object:
    return msg("common.at", place=place, cause=cause)


def _step(profile: Profile, step: Step) -> Iterator[object]:
    readings = step.field("readings")
    for rule in step.rules:
        if isinstance(rule, Points):
            if rule.points:
                span = _amount(profile, Amount(rule.percent_of)) if rule.percent_of else None
                points = joined(rule.points, msg("profile.percent-of", span=span) if span else readings.unit)
                yield msg("profile.points-both-ways" if rule.both_ways else "profile.points", points=points)
            elif not step.all_points:
                yield msg("profile.each-standard", need=rule.least_standards)
            yield msg("profile.readings", count=readings.count, source=msg(f"profile.source-{rule.source}"))
        elif isinstance(rule, MenuRule) and rule.limits:
            figure = step.figures[rule.limits.figure]
            unsaid = isinstance(rule, Error) and rule.worst and figure.label != msg("menu.worst-error")
            worst = msg("profile.of-worst") if unsaid else None
            for subrange in rule.limits.subranges:
                limit = _subrange(profile, subrange, figure.unit, rule.limits.signed, readings.unit)
                yield _at(joined(figure.label, worst), limit)
        if isinstance(rule, Error) and rule.standard_ratio:
            yield _at(msg("menu.theta-standard"), msg("profile.share-of-limit", ratio=rule.standard_ratio))
        if isinstance(rule, Uncertainty):
            limit = msg("profile.share-of-limit", ratio=rule.ratio) if rule.ratio else msg("profile.stated")
            yield _at(
                joined(step.figures["expanded"].label, joined("(k = ", rule.k, ")", separator="")), limit
            )


def _subrange(profile: Profile, subrange: Subrange, unit: str, signed: bool, of_points: str) -> object:
    signs = {"limit": "±" if signed else "≤ ", "lower": "≥ ", "upper": "≤ "}
    ends = (
        joined(signs[side], Quantity(_line(profile, line), unit), separator="")
        for side, line in subrange.lines.items()
    )
    bounded = subrange.over.low is not None or subrange.over.high is not None
    where = msg("profile.where", bounds=subrange.over.worded(of_points)) if bounded else None
    return joined(joined(*ends, separator="; "), where)


def _line(profile: Profile, line: LimitLine) -> object:
    size = _amount(profile, line.a)
    if line.b:
        size = joined("(", size, " + ", _amount(profile, line.b), "·|x|)", separator="")
    return joined(_amount(profile, line.times), size, separator="·") if line.times else size


def _amount(profile: Profile, amount: Amount) -> object:
    if not isinstance(amount.given, str):
        return amount.given
    return joined("[", next(f.label for f in profile.setup if f.key == amount.given), "]", separator="")
