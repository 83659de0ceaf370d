"""What every part of a paper draws on: the assessment, its form, and the words of one language."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from ..calc.immutable import replace
from ..engine.formula.nodes import Node
from ..engine.input_limits import with_limits
from ..engine.loading.conditions import FormulaCondition
from ..model.assessment import Assessment, Point
from ..model.field import Field, Table, holds
from ..model.message import Joined, Message, joined, msg
from ..model.profile import FigureSpec
from ..model.records import LabHeading, LimitsCompared
from ..model.session import SIMULATED, Address, counts
from ..wording.words import Words, catalogue, has_calibration_text
from .blocks import DASH, Cell, symbol
from .form_loader import forms_of
from .provenance import Provenance

ANGLE_UNITS = ("°", "′", "″")
# What follows a value that was not typed in, by the log's action.
SIGNS = {"capture": "*", "spectrum": "†", "copied": "‡"}
_SCRIPTS = {"zh": re.compile("[\u4e00-\u9fff]"), "ru": re.compile("[\u0400-\u04ff]")}
# An attestation is not a verification, and its papers never call it one.
_OF_ATTESTATION = {
    "papers.protocol": "papers.attestation-protocol",
    "papers.certificate": "papers.attestation",
    "papers.worksheet": "papers.attestation-worksheet",
    "papers.pass": "papers.attestation-pass",
    "papers.fail": "papers.attestation-fail",
    "papers.invalid": "papers.attestation-invalid",
    "papers.incomplete": "papers.attestation-incomplete",
    "papers.procedure": "papers.attestation-procedure",
    "papers.stopped": "papers.attestation-stopped",
    "papers.replaced": "papers.attestation-replaced",
    "papers.given-certificate": "papers.given-attestation",
    "papers.scope": "papers.attestation-scope",
    "papers.conditions": "papers.attestation-conditions",
    "papers.standards": "papers.attestation-standards",
    "papers.certificate-results": "papers.attestation-results",
    "fields.kind": "papers.attestation-kind",
    "fields.date": "papers.attestation-date",
    "fields.place": "papers.attestation-place",
    "fields.verifier": "papers.attestation-verifier",
    "fields.interval-months": "papers.attestation-interval",
}


class Record:
    def __init__(
        self,
        assessment: Assessment,
        words: Words,
        heading: LabHeading,
        *,
        blank: bool = False,
        compared: LimitsCompared | None = None,
    ) -> None:
        self.assessment, self.session, self.words = assessment, assessment.session, words
        self.profile = self.session.profile
        if self.profile.calibration:
            self.words = Words(words.language, calibration=True)
        self.heading = heading
        self.blank = blank  # a worksheet
        self.compared = compared  # of second-hand limits
        self.form = forms_of(self.profile)
        self.nothing = "" if blank else DASH
        self.signs: dict[str, dict[str, None]] = {}  # the actions met so far, each with its devices
        self._provenance = Provenance(self.session)
        self._beyond = {f.address for f in assessment.findings if f.status in ("invalid", "fail")}
        swaps = _OF_ATTESTATION if self.profile.attestation else {}
        own = {
            key: text
            for key, text in self.form.texts.items()
            if not (self.profile.calibration and has_calibration_text(key))
        }
        self._texts: Mapping[str, Message] = {**{k: Message(v) for k, v in swaps.items()}, **own}

    def say(self, value: object) -> str:
        """Word a value, in the form's own text if it has one for this message."""
        if isinstance(value, Message) and isinstance(value.source, str) and value.source in self._texts:
            value = self._texts[value.source](**value.arguments)
        return self.words(value)

    def text(self, key: str, **arguments: object) -> str:
        return self.say(msg(key, **arguments))

    def symbol(self, text: str) -> str:
        """Set a symbol. A subscript that is short for a word is put into the paper's language."""
        letter, _, index = text.partition("_")
        if f"subscript-{index}" in catalogue("papers"):
            text = f"{letter}_{self.text(f'papers.subscript-{index}')}"
        return symbol(text)

    def figure_label(self, spec: FigureSpec, label: object = None) -> str:
        """A figure that was given no symbol has its name for one, and "Error error" would be the result."""
        is_word = spec.symbol == spec.name and len(spec.name.partition("_")[0]) > 2
        return self.label(label or spec.label, spec.unit, "" if is_word else self.symbol(spec.symbol))

    def label(self, label: object, unit: str = "", symbol: str = "") -> str:
        """Head a column or a line: "Mean mass m_av, g". `symbol` is already set."""
        name = self.say(label)
        if unit.startswith("1/") and unit[2:] in name:  # "Change per °C" has said it
            unit = ""
        ends_in_symbol = re.search(r"(\b[^\W\d\u2e80-\uffff]₀?|[)\d])$", name)
        name = (", " if ends_in_symbol else " ").join(filter(None, (name, symbol)))
        return name + self.unit(unit)

    def unit(self, unit: str) -> str:
        """Return what follows a label. The marks of angles stand beside each value instead."""
        return (
            self.text("papers.in-unit", unit=self.words.unit(unit))
            if unit and unit not in ANGLE_UNITS
            else ""
        )

    def points(self, step: str) -> list[Point]:
        """Return the series of a step that have been started and count."""
        own = (point for point in self.assessment.points if point.step.id == step and point.started)
        return [point for point in own if not self.is_set_aside(point)]

    def is_set_aside(self, point: Point) -> bool:
        return not point.live or bool(point.table.get("as_found") and self.as_left(point))

    def as_left(self, found: Point) -> Point | None:
        """Return the series that stands for a point after the instrument was adjusted."""
        for point in reversed(self.assessment.points):
            same = all(point.table.get(key) == found.table.get(key) for key in found.step.each)
            if point.step.id == found.step.id and same and point.started and counts(point.table):
                return point
        return None

    def in_own_script(self, text: str | None) -> str | None:
        """Return a text of the lab's settings, unless it was written for papers in another language."""
        script = next(
            (language for language, letters in _SCRIPTS.items() if letters.search(text or "")), "en"
        )
        return text if script == self.words.language else None

    def device(self, name: str) -> object:
        """The log has a device profile's id, which for a built-in one is no name for a paper."""
        name = name.removeprefix(SIMULATED)
        return msg(f"devices.title-{name}") if f"title-{name}" in catalogue("devices") else name

    def name(self, point: Point) -> str:
        """Name a point without its step."""
        return self.say(point.title.parts[-1]) if isinstance(point.title, Joined) else ""

    def standard(self, key: str) -> object:
        """Name a standard, with its id if another has the same name."""
        name = self.session.standard(key).name
        if not name:
            return key
        names = [self.session.standard(other).name for other in self.session.standards]
        return joined(name, f"({key})") if names.count(name) > 1 else name

    def applies(self, condition: Any, table: Table) -> bool:
        """On a worksheet only the kind is known, so whatever else a condition asks may yet hold."""
        if self.blank and isinstance(condition, tuple):
            known = ("/kind", *table)
            condition = tuple({key: v for key, v in asked.items() if key in known} for asked in condition)
        if self.blank and isinstance(condition, FormulaCondition) and _asks_beyond(condition.node, table):
            condition = replace(condition, node=None)
        return holds(condition, table, self.session.data)

    def entry(
        self, field: Field, value: Any, address: Address, *, unit: bool = False, gap: str = "\n"
    ) -> str:
        """Word a recorded value, with the sign of its source and what was typed if it was converted."""
        if value is None:
            return self.nothing
        if field.to == "standards":
            names = list(map(self.standard, value)) if field.type == "refs" else self.standard(value)
            return self.say(field.worded(names))
        plain = field.type == "integer" and not field.unit
        text = self.say(str(value) if plain else field.worded(value, unit=unit or field.unit in ANGLE_UNITS))
        source = self._provenance.of(address, value)
        text += self.sign(source.action or "", source.device)
        return f"{text}{gap}({self.say(source.typed)})" if source.typed else text

    def sign(self, action: str, device: str | None = None) -> str:
        if action not in SIGNS:
            return ""
        devices = self.signs.setdefault(action, {})
        if device:
            devices[device] = None
        return SIGNS[action]

    def cell(self, field: Field, value: Any, address: Address, point: Point | None = None) -> Cell:
        broken = value is not None and any(
            limit.breach != "warning" and value not in limit.bounds for limit in field.limits
        )
        if value is not None and not field.limits:  # a formula's limit has been judged already
            broken = address in self._beyond and bool(with_limits(self.session, field, point).limits)
        return Cell(self.entry(field, value, address), "bad" if broken else "plain")

    def limits(self, field: Field, point: Point | None = None, *, unit: bool = True) -> str:
        if not (self.blank and field.chosen_unit):
            field = with_limits(self.session, field, point)
        briefs = (limit.bounds.brief(field.unit if unit else "") for limit in field.limits)
        return self.say(joined(*briefs, separator="; "))

    def conformity(self, met: bool | None) -> Cell:
        if met is None:
            return Cell("" if self.profile.calibration else self.nothing)
        return Cell(self.text("papers.conforms")) if met else Cell(self.text("papers.not-conforming"), "bad")


def _asks_beyond(node: Node | None, table: Table) -> bool:
    """Whether a formula names an input other than the kind and those in the table."""
    if node is None:
        return False
    if node.field is not None and node.field.key not in ("kind", *table):
        return True
    return any(_asks_beyond(part, table) for part in node.parts)


def head_cells(texts: Iterable[str]) -> list[Cell]:
    return [Cell(text, "label") for text in texts]
