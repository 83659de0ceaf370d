"""Fields and checks from a profile's tables, checked for whatever the engine and the screens assume."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, get_args

from ...calc.immutable import replace
from ...calc.units import unit_of
from ...model.angle import parse_angle
from ...model.entry import parse_number
from ...model.field import Bounds, Breach, Choice, Field, Limit
from ...model.message import Message, Quantity, UserError, msg
from ...sessions.checker import Checker
from ...sessions.tables import typed_value
from .conditions import Conditions
from .faults import touches
from .names import Units

Owner = Literal["setup", "series", "standard", "collection"]
_ANYWHERE = ("number", "integer", "text", "bool", "date", "choice", "range")
_TYPES: dict[Owner, tuple[str, ...]] = {
    "setup": (*_ANYWHERE, "angle", "set", "unit", "numbers"),
    "series": (*_ANYWHERE, "angle", "ref", "refs"),
    "standard": (*_ANYWHERE, "corrections"),
    "collection": _ANYWHERE,
}
_ENDS = ("min", "above", "max", "below")
MOST_READINGS = 1000
MOST_UNITS = 12


def is_formula(raw: Any) -> bool:
    """A number may be written in quotes too, with a decimal comma."""
    if not isinstance(raw, str):
        return False
    if raw[:1].isalpha():  # as it mostly is
        return True
    try:
        parse_number(raw)
    except UserError:
        return True
    return False


def has_formula_limit(limit: Checker) -> bool:
    return "within" in limit.raw or any(is_formula(limit.raw.get(end)) for end in _ENDS)


@dataclass(slots=True)
class FieldReader:
    """Reads what needs no formula. The rest of each table is compiled later, from `tables`."""

    units: Units
    conditions: Conditions
    tables: dict[int, Checker] = field(default_factory=dict)  # by the id of the field
    misdeclared: set[int] = field(default_factory=set)  # those whose faults would mislead a formula

    def field(
        self, key: str, table: Checker, owner: Owner, earlier: Mapping[str, Field], step: str = ""
    ) -> Field:
        faults_before = len(table.faults or ())
        listed = isinstance(table.raw.get("choices"), list)
        type = table.choice("type", _TYPES[owner], "choice" if listed else "number")
        unit, chosen = self.units.read(table)
        clause, accept = table.string("clause", ""), table.table("accept")
        wanted = self.conditions.read(table, "wanted", False, earlier, step)
        required = "default" not in table.raw and wanted is False
        found = Field(
            key=key,
            label=table.text("label"),
            type="choice" if type == "unit" else type,
            unit=unit,
            chosen_unit=chosen,
            symbol=table.string("symbol", ""),
            help=table.text("help", None),
            clause=clause,
            required=self.conditions.read(table, "required", required, earlier, step),
            when=self.conditions.read(table, "when", True, earlier, step),
            ask=self.conditions.read(table, "ask", wanted, earlier, step),
            wanted=wanted,
            choices=_choices(table, of_units=type == "unit"),
            accept=accept.bounds(),
            limits=read_limits(table, clause, of_lab=owner == "standard"),
        )
        accept.done()
        if owner == "series":
            found = _of_series(found, table)
        else:
            found = _of_groundwork(found, table, in_setup=owner == "setup", is_unit=type == "unit")
        table.passed("plausible")
        found = _with_values(found, table)
        table.done()
        _check(found, table, type)
        self.tables[id(found)] = table
        if touches(table, faults_before, ("", "type", "unit", "count", "choices")):
            self.misdeclared.add(id(found))
        return found

    def check(self, key: str, table: Checker, earlier: Mapping[str, Field]) -> Field:
        """`preparation` is groundwork: always required, and never the instrument's fault."""
        found = Field(
            key=key,
            type="bool",
            label=table.text("label"),
            clause=table.string("clause", ""),
            page=table.string("page", key),
            items=table.texts("items"),
        )
        if key == "preparation":
            found = replace(found, groundwork=True, if_false="invalid")
        else:
            found = replace(
                found,
                required=self.conditions.with_kinds(table, "required", earlier),
                when=self.conditions.read(table, "when", True, earlier),
                ask=self.conditions.read(table, "ask", False, earlier),
                if_false="sight" if table.flag("on_sight") else "fail",
            )
        table.done()
        return found


def read_limits(table: Checker, clause: str, *, of_lab: bool) -> tuple[Limit, ...]:
    """A limit on the lab's own equipment or room can never fail the instrument."""
    limit = table.table("limit")
    if "limit" not in table.raw or has_formula_limit(limit):
        return ()
    limits = fixed_limit(limit, clause, of_lab=of_lab)
    if not limits and not limit.raw.keys() & set(_ENDS):
        limit.report("", "profile.no-bounds")
    limit.done()
    return limits


def fixed_limit(limit: Checker, clause: str, *, of_lab: bool) -> tuple[Limit, ...]:
    bounds = limit.bounds()
    breach = limit.choice("breach", ("invalid", "warning") if of_lab else get_args(Breach), "invalid")
    clause = limit.string("clause", clause)
    return (Limit(bounds, breach, clause),) if bounds else ()


def _choices(table: Checker, *, of_units: bool) -> tuple[Choice, ...]:
    raw = table.take("choices", list, "profile.type-tables", None)
    if raw is None:
        return ()
    # choices = [1.0, 1.5] is short for a list of tables.
    tables = [item if isinstance(item, Mapping) else {"value": item} for item in raw]
    choices = []
    for item in Checker({"choices": tables}, table.place, table.faults).listed("choices"):
        is_text = isinstance(item.take("value", str | int | Decimal, "files.type-text"), str)
        value = item.string("value", "").strip() if is_text else item.number("value")
        if value == "":
            item.report("value", "profile.blank")
        label = item.text("label", _unit_name(str(value)) if of_units else "")
        choices.append(Choice(value, label, item.strings("also"), item.text("short", None)))
        item.done()
    return tuple(choices)


def _unit_name(unit: str) -> Message:
    """In the reader's alphabet, as beside any number."""
    return Message({"en": "{unit}"})(unit=Quantity("", unit))


def _of_groundwork(found: Field, table: Checker, *, in_setup: bool, is_unit: bool) -> Field:
    """Until a demand on the lab's own set-up has been checked, no reading can fail the instrument."""
    limit = table.raw.get("limit")
    demanded = isinstance(limit, Mapping) and limit.get("breach", "invalid") == "invalid"
    waiting = in_setup and table.flag("waiting")
    found = replace(
        found, waiting=waiting, groundwork=table.flag("groundwork", waiting or demanded or is_unit)
    )
    if not in_setup:
        return found
    return replace(found, this_visit=table.flag("this_visit"), page=table.string("page", "") or "setup")


def _of_series(found: Field, table: Checker) -> Field:
    table.passed("fill", "expected", "watch", "demo", "tolerance", "resolution")
    stored = table.table("accept_stored")
    found = replace(found, accept_stored=stored.bounds(), capture=table.flag("capture", True))
    found = replace(found, shared=table.flag("shared"))
    stored.done()
    if found.type in ("ref", "refs"):
        return replace(found, to=table.string("to", "standards"), role=table.string("role", "reference"))
    if is_formula(table.passed("count").get("count")):
        count = 1  # until a session says
    else:
        count = table.whole("count", 0, high=MOST_READINGS)
    if not count:
        return found
    if found.type not in ("number", "angle"):
        table.report("count", "profile.only-with", needs='type = "number"')
    for key in ("when", "ask"):
        if key in table.raw:
            table.report(key, "profile.column-always")
    start = table.string("start", "")
    if start:
        with table.catching("start"):
            parse_angle(start)
    return replace(
        found,
        count=count,
        required=found.required if "required" in table.raw else True,
        advised=table.whole("advised", 0, high=MOST_READINGS),
        heading=table.text("heading", None),
        repeats=table.flag("repeats"),
        differences=found.type == "number" and table.flag("differences"),
        around=table.flag("around"),
        reuse=table.strings("reuse"),
        carry=table.choice("carry", ("none", "minutes", "seconds"), "none"),
        start=start,
    )


def proposes_by_formula(found: Field, table: Checker) -> bool:
    raw = table.raw.get("propose")
    return "propose" in table.raw and found.type in ("number", "integer", "ref", "refs") and is_formula(raw)


def _with_values(found: Field, table: Checker) -> Field:
    for key, raw in table.passed("default", "propose").items():
        if key == "propose" and raw is False and found.type != "bool":  # undoes that of the step it extends
            continue
        with table.catching(key):
            if (
                found.count
                or found.type == "corrections"
                or (found.to and not (key == "propose" and proposes_by_formula(found, table)))
            ):
                raise UserError("profile.no-fixed-value")
            if key == "default" or not proposes_by_formula(found, table):
                found = replace(found, **{key: typed_value(found, raw, table.at(key))})
    return found


def _check(found: Field, table: Checker, type: str) -> None:
    numeric = found.type in ("number", "integer")
    for key, fits, needs in (
        ("limit", numeric, 'type = "number"'),
        ("plausible", numeric, 'type = "number"'),
        ("accept", numeric or found.type in ("range", "numbers"), 'type = "number"'),
        ("choices", found.type in ("choice", "set"), 'type = "choice"'),
    ):
        if key in table.raw and not fits:
            table.report(key, "profile.only-with", needs=needs)
    if found.type in ("choice", "set"):
        _check_choices(found, table, type)
    if found.waiting:
        least = found.limits[0].bounds.low if found.limits else None
        if found.unit not in ("min", "h") or least is None or not 0 < least <= 10_000:
            table.report("waiting", "profile.waiting")
    for limit in found.limits if numeric else ():
        if found.default is not None and found.default not in limit.bounds:
            table.report("default", "entry.not-accepted", value=found.default, bounds=limit.bounds.worded())
    if found.type == "angle" and found.unit not in ("", "°", "′", "″"):
        table.report("unit", "entry.not-a-choice", typed=found.unit, choices=("°", "′", "″"))
    if found.chosen_unit:
        check_chosen(found, table)


def _check_choices(found: Field, table: Checker, type: str) -> None:
    spellings = [word for choice in found.choices for word in (choice.value, *choice.also)]
    if not spellings or not len({*spellings}) == len({*map(str, spellings)}) == len(spellings):
        table.report("choices", "profile.choices")
    elif type == "set" and any(isinstance(choice.value, str) for choice in found.choices):
        table.report("choices", "files.wrong-type", wanted=msg("profile.type-numbers"))
    elif type == "unit":
        dimensions = {unit_of(str(choice.value)).dimension for choice in found.choices}
        texts = all(isinstance(choice.value, str) for choice in found.choices)
        if len(dimensions) > 1 or len(found.choices) > MOST_UNITS or not texts:
            table.report("choices", "profile.unit-choices", limit=MOST_UNITS)


def check_chosen(found: Field, table: Checker) -> None:
    """A number with no unit would mean grams in one session and tonnes in the next."""
    limit = found.limits[0].bounds if found.limits else Bounds()
    accept = found.accept or Bounds()
    for key, numbers in (
        ("default", [found.default]),
        ("propose", [found.propose]),
        ("limit", [limit.low, limit.high]),
        ("accept", [accept.low, accept.high]),
        ("choices", [choice.value for choice in found.choices]),
    ):
        if number := next(filter(None, numbers), None):
            table.report(key, "formula.chosen-unit", number=number)
