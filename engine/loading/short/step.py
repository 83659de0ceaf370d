"""One short step while it is written out: its rules add figures, requirements and inputs here."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from ....calc.immutable import immutable
from ....calc.units import ONE, factor, unit_of
from ....model.field import Field
from ....model.message import Message, UserError, msg
from ....sessions.checker import REQUIRED, Checker, unknown
from ...formula.compiler import Generated
from ..conditions import Conditions
from ..fields import FieldReader
from ..names import Units

Sign = Literal["positive", "not-negative", "any"]
_ACCEPT: dict[str, dict[str, int]] = {"positive": {"above": 0}, "not-negative": {"min": 0}}


def usual(key: str) -> dict[str, Any]:
    """Return the label and help of a field that the short form supplies."""
    name = key.replace("_", "-")
    return {"label": msg(f"short-form.field-{name}"), "help": msg(f"short-form.field-{name}-help")}


def formulas(**texts: str | None) -> dict[str, Generated]:
    return {key: Generated(text) for key, text in texts.items() if text is not None}


def convertible(one: str, other: str) -> bool:
    first, second = unit_of(one), unit_of(other)
    return first == second or (
        bool(first.dimension) and factor(first, second) is not None and first.zero == second.zero
    )


@immutable
class Amount:
    """A number or a setup field, as a formula."""

    text: str
    number: Decimal | None = None
    unit: str = ""
    positive: bool = False  # whatever the session

    def __str__(self) -> str:
        return self.text


@dataclass(slots=True)
class Setup:
    """The tables under [setup], to which the rules may add. Their own faults are the loader's to report."""

    tables: dict[str, Any]

    def field(self, key: str) -> Field:
        reader = FieldReader(Units({}), Conditions((), {}))
        return reader.field(key, Checker(self.tables[key], "", []), "setup", {})

    def supply(self, key: str, unit: str, symbol: str) -> str:
        self.tables.setdefault(key, {**usual(key), "unit": unit, "symbol": symbol})
        return key

    def refuse_below_zero(self, key: str, sign: Sign) -> None:
        accept, table = self.field(key).accept, self.tables[key]
        given = table.get("accept", {}) if isinstance(table, dict) else None
        if isinstance(given, dict) and (accept is None or accept.low is None or accept.low < 0):
            others = {name: end for name, end in given.items() if name not in ("min", "above")}
            self.tables[key] = {**table, "accept": {**_ACCEPT[sign], **others}}


@dataclass(slots=True, kw_only=True)
class ShortStep:
    name: str
    title: Message
    setup: Setup
    unit: str
    clause: str
    readings: int
    source: str  # of the true value
    points: tuple[Decimal, ...]
    percent_of: str = ""  # the setup's range, if the points are per cent of it
    corrected: bool = False  # the certified value, for temperature
    like: str = "expanded"  # the figure to whose last place values are rounded
    figures: dict[str, dict[str, Any]] = field(default_factory=dict)
    held: list[str] = field(default_factory=list)  # the figures that have a limit
    lets: dict[str, Generated] = field(default_factory=dict)
    requires: list[dict[str, Any]] = field(default_factory=list)
    of_session: list[dict[str, Any]] = field(default_factory=list)  # requirements that need all its series
    of_readings: dict[str, Generated] = field(default_factory=dict)  # how they should look, for doubts
    budget: dict[str, dict[str, Any]] = field(default_factory=dict)  # each term's keys, by its figure
    standard_keys: set[str] = field(default_factory=set)
    warnings: list[Message] = field(default_factory=list)

    @property
    def nominals(self) -> tuple[Decimal, ...]:
        """Those that are known without the setup."""
        return () if self.percent_of else self.points

    @property
    def expected(self) -> str | None:
        """The true value as far as it is known before the readings."""
        return "_value" if self.source == "certified" else "nominal" if self.points else None

    @property
    def true(self) -> str:
        """Of a step that has no true value, the nominal or else the mean."""
        return "reference" if self.source != "none" else self.expected or "mean"

    @property
    def true_values(self) -> list[str]:
        """A set-up is checked at what is expected, and again at the true value if that is another."""
        moves = self.source == "read" or self.corrected or self.expected is None
        return [x for x in (self.expected, self.true if moves else None) if x]

    @property
    def scattered(self) -> str:
        """If the standard is read too, its drift is taken out."""
        return "difference" if self.source == "read" else "readings"

    def standard_error(self, x: str) -> str:
        self.standard_keys |= {"error", "relative_error"}
        share = f"plain(standard.relative_error, 1) * abs({x})"
        return f"(_error + {share} if standard.relative_error > 0 else _error)"

    def figure(self, name: str, symbol: str, formula: str, clause: str, **options: Any) -> None:
        label = options.pop("label", None) or msg(f"short-form.{name.replace('_', '-')}")
        shown = {"unit": self.unit, "style": "error", "signed": False, "live": False}
        written = formulas(formula=formula, when=options.pop("when", None))
        table = {"label": label, "symbol": symbol, "clause": clause, **shown, **options, **written}
        self.figures.setdefault(name, table)

    def require(
        self,
        that: str,
        clause: str,
        message: Message,
        values: dict[str, str] | None = None,
        *,
        when: str = "true",
        status: str = "invalid",
        at: str | None = None,
        early: bool = False,
        for_limit: bool = False,
    ) -> None:
        """What the set-up or the procedure rules out is `invalid`: the instrument is not to blame."""
        table = {"else": status, "clause": clause, "message": message, "values": formulas(**values or {})}
        table |= formulas(that=that, when=None if when == "true" else when, at=at)
        table["for_limit"] = for_limit
        self.requires.append({**table, "early": True} if early else table)

    def need_scatter(self, table: Checker) -> None:
        if self.readings < 2:
            table.report("", "profile.two-readings")

    def literal(self, number: Decimal, unit: str) -> str:
        if number and "setup." in unit:
            raise UserError("formula.chosen-unit", number=number)
        if unit_of(unit).symbol == "":
            return f"{number:f}"
        return (
            f"with_unit({number:f}, readings)" if "]" in unit or "setup." in unit else f"{number:f} [{unit}]"
        )

    def amount(
        self,
        table: Checker,
        key: str,
        unit: str | None,
        sign: Sign,
        default: Any = REQUIRED,
        *,
        span: bool = False,
    ) -> Any:
        """Read a number or a setup field's name. `unit` is what it must be in; None if any will do."""
        given = table.take(key, str | int | Decimal, "profile.type-amount", default)
        if given is None:
            return None
        with table.catching(key):
            if key in table.raw and table.raw[key] is not given:  # of the wrong type, and reported
                return Amount("1")
            if isinstance(given, str) and not re.match(r"[-−+.0-9]", given):
                return self._setting(given, unit, sign, span) if key in table.raw or given else Amount("1")
            number = _signed(Checker({"": given}).number(""), sign)
            return Amount(self.literal(number, unit or ""), number, positive=number > 0)
        return Amount("1")

    def _setting(self, key: str, unit: str | None, sign: Sign, span: bool) -> Amount:
        if key not in self.setup.tables:
            raise UserError(unknown(key, self.setup.tables, "files.undefined").message(table="setup"))
        setting = self.setup.field(key)
        numbers = [choice.value for choice in setting.choices if isinstance(choice.value, Decimal)]
        listed = setting.type == "choice" and len(numbers) == len(setting.choices)
        if (
            setting.type not in ("number", "integer")
            and not listed
            and not (span and setting.type == "range")
        ):
            raise UserError("profile.not-numeric", key=key)
        if unit is not None and setting.unit and not convertible(setting.unit, unit):
            raise UserError("profile.other-unit", key=key, unit=setting.unit, wanted=unit or "1")
        for number in numbers:
            _signed(number, sign)
        if setting.type in ("number", "integer") and sign != "any":
            self.setup.refuse_below_zero(key, sign)
        text = self.of_setup(key, "span" if setting.type == "range" else "", unit)
        positive = setting.type == "range" or (listed and sign == "positive")
        return Amount(text, unit=setting.unit, positive=positive)

    def of_setup(self, key: str, end: str, unit: str | None) -> str:
        """A setup field with no unit is taken to be in that of its use."""
        text = f"setup.`{key}`.{end}" if end else f"setup.`{key}`"
        if not unit or unit_of(self.setup.field(key).unit) != ONE:
            return text
        like = "readings" if unit == self.unit else f"1 {unit}"
        return f"with_unit({text}, {like})"


def _signed(number: Decimal, sign: Sign) -> Decimal:
    if sign != "any" and (number < 0 or (sign == "positive" and not number)):
        raise UserError(f"profile.must-be-{sign}", value=number)
    return number
