"""A procedure as a calibration follows it: the same work, with no limit on the instrument."""

from collections.abc import Iterable, Iterator
from functools import cache

from ...calc.immutable import replace
from ...model.field import Field
from ...model.message import Message, msg
from ...model.profile import Profile
from ...model.schema import CALIBRATION
from ..rules import FieldLimit, FigureRule, Outcome, Requirement, Rules, StepRules, rules_of

_OF_INSTRUMENT = ("fail", "sight")


def offering_calibration(profile: Profile) -> Profile:
    """Let a session's kind choose between the procedure and its calibration, if it has that kind."""
    if CALIBRATION not in profile.kinds:
        return profile

    @cache
    def calibration() -> Profile:
        return _calibration(offered)

    def for_kind(kind: object) -> Profile:
        return calibration() if kind == CALIBRATION or profile.kinds == (CALIBRATION,) else offered

    rules = rules_of(profile)
    rules = replace(rules, warnings=(*rules.warnings, *_cautions(profile, rules)))
    offered = replace(profile, rules=rules, for_kind=for_kind, format=2 if profile.source else profile.format)
    return offered


def _cautions(profile: Profile, rules: Rules) -> Iterator[Message]:
    if not any(step.uncertainty for step in profile.steps.values()):
        yield msg("profile.no-uncertainty")
    if profile.kinds == (CALIBRATION,):
        for figure in (figure for step in rules.steps.values() for figure in step.figures):
            if any(_judges(limit.outcomes) for limit in figure.limits):
                yield msg("profile.idle-limit", figure=figure.spec.label)


def _calibration(profile: Profile) -> Profile:
    rules = rules_of(profile)
    return replace(
        profile,
        calibration=True,
        attestation=False,
        interval_months=None,
        stop_clause="",
        wanted=tuple(dict.fromkeys((*profile.wanted, "place"))),  # ISO/IEC 17025, 7.8.2.1 c
        setup=_fields(profile.setup),
        collections=tuple(replace(item, fields=_fields(item.fields)) for item in profile.collections),
        steps={name: replace(step, fields=_fields(step.fields)) for name, step in profile.steps.items()},
        rules=replace(
            rules,
            steps={name: _step(step) for name, step in rules.steps.items()},
            summary=tuple(
                _figure(rule) if isinstance(rule, FigureRule) else rule
                for rule in rules.summary
                if not (isinstance(rule, FigureRule) and rule.for_limit)
            ),
            requirements=_requirements(rules.requirements),
            field_limits=_field_limits(rules.field_limits),
        ),
    )


def _judges(outcomes: Iterable[Outcome]) -> bool:
    """Whether it can fail the instrument. What only the lab answers for holds in a calibration too."""
    return any(outcome.status in _OF_INSTRUMENT for outcome in outcomes)


def _fields(fields: Iterable[Field]) -> tuple[Field, ...]:
    return tuple(
        replace(field, limits=tuple(limit for limit in field.limits if limit.breach not in _OF_INSTRUMENT))
        for field in fields
    )


def _step(rules: StepRules) -> StepRules:
    return replace(
        rules,
        figures=tuple(_figure(rule) for rule in rules.figures if not rule.for_limit),
        requirements=_requirements(rules.requirements),
        field_limits=_field_limits(rules.field_limits),
    )


def _figure(rule: FigureRule) -> FigureRule:
    kept = tuple(limit for limit in rule.limits if not (limit.for_limit or _judges(limit.outcomes)))
    return replace(rule, limits=kept, must_apply=rule.must_apply and len(kept) == len(rule.limits))


def _requirements(requirements: Iterable[Requirement]) -> tuple[Requirement, ...]:
    return tuple(rule for rule in requirements if not (rule.for_limit or _judges(rule.outcomes)))


def _field_limits(limits: Iterable[FieldLimit]) -> tuple[FieldLimit, ...]:
    return tuple(rule for rule in limits if not (rule.limit.for_limit or _judges(rule.limit.outcomes)))
