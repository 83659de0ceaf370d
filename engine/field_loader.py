"""Fields, checks and figures from a profile's tables."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any, get_args

from ..model.field import Breach, Choice, Condition, Field, FieldType, Limit
from ..model.message import msg
from ..model.profile import FigureSpec
from ..model.schema import KINDS
from ..sessions.checker import Checker
from ..sessions.tables import typed_value


def load_field(key: str, spec: Checker) -> Field:
    clause = spec.string("clause", "")
    accept = spec.table("accept")
    field = Field(
        key=key,
        label=spec.text("label"),
        type=spec.choice("type", get_args(FieldType), "number"),
        unit=spec.string("unit", ""),
        help=spec.text("help", None),
        clause=clause,
        required=load_condition(spec, "required", "default" not in spec.raw),
        when=load_condition(spec, "when", True),
        ask=load_condition(spec, "ask", False),
        choices=tuple(map(_choice, spec.listed("choices"))),
        to=spec.string("to", ""),
        accept=accept.bounds(),
        limits=load_limits(spec.table("limit"), clause),
        groundwork=spec.flag("groundwork", spec.flag("waiting")),
        waiting=spec.flag("waiting"),
        this_visit=spec.flag("this_visit"),
        page=spec.string("page", ""),
        count=spec.whole("count", 0, high=1000),
        advised=spec.whole("advised", 0, high=1000),
        heading=spec.text("heading", None),
        around=spec.flag("around"),
        reuse=spec.strings("reuse"),
        carry=spec.choice("carry", ("none", "minutes", "seconds"), "none"),
        start=spec.string("start", ""),
    )
    given = {name: spec.take(name, object, "", None) for name in ("default", "propose")}
    accept.done()
    spec.done()
    return replace(
        field, **{n: typed_value(field, raw, spec.at(n)) for n, raw in given.items() if raw is not None}
    )


def load_limits(spec: Checker, clause: str) -> tuple[Limit, ...]:
    bounds = spec.bounds()
    breach, clause = spec.choice("breach", get_args(Breach), "invalid"), spec.string("clause", clause)
    spec.done()
    return (Limit(bounds, breach, clause),) if bounds else ()


def load_check(key: str, spec: Checker) -> Field:
    """`preparation` is groundwork: without it the readings say nothing of the instrument."""
    preparation = key == "preparation"
    check = Field(
        key=key,
        type="bool",
        label=spec.text("label"),
        clause=spec.string("clause", ""),
        required=load_required(spec, "required"),
        when=load_condition(spec, "when", True),
        ask=load_condition(spec, "ask", False),
        groundwork=preparation,
        page=spec.string("page", key),
        items=spec.texts("items"),
        if_false="invalid" if preparation else "sight" if spec.flag("on_sight") else "fail",
    )
    spec.done()
    return check


def load_required(spec: Checker, key: str) -> Condition:
    """Read the `kinds` that require the operation, a condition, or both."""
    kinds = spec.strings("kinds", among=KINDS)
    condition = load_condition(spec, key, True)
    if not kinds or condition is False:
        return condition
    return tuple(
        {**asked, "/kind": tuple(kind for kind in kinds if _admits(asked.get("/kind", True), kind))}
        for asked in (({},) if condition is True else condition)
    )


def _admits(wanted: Any, kind: str) -> bool:
    return wanted if isinstance(wanted, bool) else kind in wanted


def load_condition(spec: Checker, key: str, default: Condition) -> Condition:
    value = spec.take(key, bool | Mapping | list, "profile.type-condition", default)
    if isinstance(value, bool | tuple):
        return value
    alternatives = tuple(value) if isinstance(value, list) else (value,)
    for asked in alternatives:
        if not isinstance(asked, Mapping) or not all(
            isinstance(item, bool | list) for item in asked.values()
        ):
            raise spec.fault(key, "files.wrong-type", wanted=msg("profile.type-condition"))
    return alternatives


def load_figure(name: str, spec: Checker) -> FigureSpec:
    figure = FigureSpec(
        name=name,
        label=spec.text("label"),
        symbol=spec.string("symbol"),
        unit=spec.string("unit", ""),
        clause=spec.string("clause", ""),
        style=spec.choice("style", ("error", "value", "coefficient", "count", "exact"), "error"),
        like=spec.string("like", ""),
        signed=spec.flag("signed"),
        live=spec.flag("live"),
        note=spec.text("note", None),
    )
    spec.done()
    return figure


def _choice(spec: Checker) -> Choice:
    value: Any = spec.take("value", str | int | Decimal, "files.type-text")
    value = spec.string("value").strip() if isinstance(value, str) else spec.number("value")
    if value == "":
        raise spec.fault("value", "profile.blank")
    choice = Choice(value, spec.text("label", ""), spec.strings("also"))
    spec.done()
    return choice
