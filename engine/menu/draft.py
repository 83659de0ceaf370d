"""One step of a lab's file while it is read: its rules say here which figures and inputs they need."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from ...model.entry import parse_number
from ...model.field import Field
from ...model.message import UserError, msg
from ...sessions.checker import REQUIRED, Checker
from ...sessions.tables import unknown
from ..field_loader import load_field
from ..measurement import Measurement

Sign = Literal["positive", "not-negative", "any"]
_ACCEPT: dict[str, dict[str, int]] = {"positive": {"above": 0}, "not-negative": {"min": 0}}


@dataclass(frozen=True, slots=True)
class Amount:
    """A number, or the name of the setup field that holds it. A range stands for its width."""

    given: Decimal | str

    def of(self, series: Measurement) -> Decimal:
        value = series.setup(self.given) if isinstance(self.given, str) else self.given
        return Decimal(value[1] - value[0] if isinstance(value, list) else value)


@dataclass(slots=True)
class Setup:
    """The tables under [setup], to which the rules may add."""

    tables: dict[str, dict[str, Any]] = field(default_factory=dict)
    fields: dict[str, Field] = field(default_factory=dict)

    def put(self, key: str, table: dict[str, Any]) -> None:
        self.tables[key] = table
        self.fields[key] = load_field(key, Checker(table, f"setup.{key}"))

    def supply(self, key: str, unit: str) -> str:
        if key not in self.tables:
            self.put(key, {**usual(key), "unit": unit})
        return key


def usual(key: str) -> dict[str, Any]:
    """Return the label and help of a field that the loader supplies."""
    name = key.replace("_", "-")
    return {"label": msg(f"menu.field-{name}"), "help": msg(f"menu.field-{name}-help")}


@dataclass(slots=True, kw_only=True)
class Draft:
    setup: Setup
    unit: str
    clause: str
    readings: int
    source: str  # of the true value
    nominals: tuple[Decimal, ...] = ()  # those that are known without the setup
    corrected: bool = False  # the certified value, for temperature
    like: str = "expanded"  # the figure to whose last place values are rounded
    figures: dict[str, dict[str, Any]] = field(default_factory=dict)
    held: list[str] = field(default_factory=list)  # the figures that have a limit
    standard_keys: set[str] = field(default_factory=set)

    def figure(self, name: str, symbol: str, clause: str, **options: Any) -> None:
        label = options.pop("label", None) or msg(f"menu.{name.replace('_', '-')}")
        self.figures.setdefault(
            name, {"label": label, "symbol": symbol, "unit": self.unit, "clause": clause, **options}
        )

    def need_scatter(self, spec: Checker) -> None:
        if self.readings < 2:
            raise UserError("profile.two-readings").at(spec.place)

    def amount(
        self,
        spec: Checker,
        key: str,
        unit: str | None,
        sign: Sign,
        default: Any = REQUIRED,
        *,
        span: bool = False,
    ) -> Any:
        """Read a number or a setup field's name. `unit` is what it must be in; None if any will do."""
        given = spec.take(key, object, "profile.type-amount", default)
        if given is None:
            return None
        try:
            return self._amount(given, unit, sign, span)
        except UserError as error:
            if error.message.source == "common.at":  # a fault of the setup field itself
                raise
            raise error.at(spec.at(key)) from error

    def _amount(self, given: Any, unit: str | None, sign: Sign, span: bool) -> Amount:
        if isinstance(given, str) and not re.match(r"[-−+.0-9]", given):
            self._check_field(given, unit, sign, span)
            return Amount(given)
        if isinstance(given, bool) or not isinstance(given, str | int | Decimal):
            raise UserError("files.wrong-type", wanted=msg("profile.type-amount"))
        value = Checker.modest(parse_number(given) if isinstance(given, str) else given)
        if sign != "any" and (value < 0 or (sign == "positive" and not value)):
            raise UserError(f"profile.must-be-{sign}", value=value)
        return Amount(value)

    def _check_field(self, key: str, unit: str | None, sign: Sign, span: bool) -> None:
        named = self.setup.fields.get(key)
        if named is None:
            raise UserError(unknown(key, self.setup.fields, "files.undefined").message(table="setup"))
        numbers = [choice.value for choice in named.choices if isinstance(choice.value, Decimal)]
        listed = named.type == "choice" and len(numbers) == len(named.choices)
        if named.type not in ("number", "integer") and not listed and not (span and named.type == "range"):
            raise UserError("profile.not-numeric", key=key)
        if unit is not None and named.unit not in ("", unit):
            raise UserError("profile.other-unit", key=key, unit=named.unit, wanted=unit or "1")
        for number in numbers:
            self._amount(number, unit, sign, span)
        if named.type in ("number", "integer") and sign != "any":
            table = self.setup.tables[key]
            if named.accept is None or named.accept.low is None or named.accept.low < 0:
                upper = {k: v for k, v in table.get("accept", {}).items() if k in ("max", "below")}
                self.setup.put(key, {**table, "accept": {**_ACCEPT[sign], **upper}})
