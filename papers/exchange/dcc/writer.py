"""The elements that every part of a DCC is made of. A part that is None is left out."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from xml.etree.ElementTree import Element

from ....calc.immutable import immutable
from ....model.message import Message, msg
from ....wording.words import Words, printable
from .units import FOREIGN, DsiUnit, dsi_unit, scaled


@immutable
class Uncertainty:
    """Of one value, in its unit."""

    expanded: Decimal
    k: Decimal
    probability: Decimal


def node(tag: str, *children: Element | None, **attributes: str | None) -> Element:
    element = Element(_qualified(tag), {key: value for key, value in attributes.items() if value})
    element.extend(child for child in children if child is not None)
    return element


def group(tag: str, children: Iterable[Element | None]) -> Element | None:
    """The schema allows no empty list."""
    element = node(tag, *children)
    return element if len(element) else None


def leaf(tag: str, value: object, **attributes: str) -> Element | None:
    element = Element(_qualified(tag), attributes)
    element.text = printable(str(value or "")).strip()
    return element if element.text else None


def tokens(tag: str, values: Iterable[str]) -> Element | None:
    """A space parts the items of a list, so none may be inside one."""
    return leaf(tag, " ".join("_".join(value.split()) or "_" for value in values))


def _numbers(tag: str, values: Iterable[Decimal]) -> Element | None:
    return tokens(tag, (f"{value if value else value.copy_abs():f}" for value in values))


def _qualified(tag: str) -> str:
    return tag if ":" in tag else f"dcc:{tag}"


class Writer:
    """Words texts and quantities, and notes the units that D-SI lacks."""

    def __init__(self, words: Words) -> None:
        self.words = words
        self.refused: dict[str, None] = {}
        self.foreign: dict[str, None] = {}

    def text(self, tag: str, value: object) -> Element | None:
        return group(tag, [leaf("content", self.words(value), lang=self.words.language)])

    def name(self, value: object) -> Element | None:
        return self.text("name", self.words(value).strip() or "—")

    def quantity(
        self,
        name: object,
        values: Sequence[Decimal],
        unit: str,
        *,
        ref_type: str | None = None,
        uncertainties: Sequence[Uncertainty] = (),
        note: Message | None = None,
        meta: Element | None = None,
    ) -> Element:
        dsi = self._unit(unit)
        notes = [note] if note else []
        if dsi.factor != 1:
            notes.append(msg("dcc.converted", unit=self.words.unit(unit)))
        if all(value.is_finite() for value in values):
            content = _real_list(values, dsi, uncertainties)
        else:  # degrees of freedom may be infinite, and no number of D-SI may
            content = tokens("charsXMLList", (_chars(value, dsi) for value in values))
        description = self.text("description", " ".join(map(self.words, notes)))
        return node(
            "quantity",
            self.name(name),
            description,
            content,
            group("measurementMetaData", [meta]),
            refType=ref_type,
        )

    def _unit(self, unit: str) -> DsiUnit:
        dsi = dsi_unit(unit)
        if dsi is None:
            self.refused[unit] = None
        elif dsi.text.startswith(FOREIGN):
            self.foreign[unit] = None
        return dsi or DsiUnit(FOREIGN)


def _chars(value: Decimal, dsi: DsiUnit) -> str:
    return f"{scaled(value, dsi.factor):f}" if value.is_finite() else str(value).replace("Infinity", "INF")


def _real_list(values: Sequence[Decimal], dsi: DsiUnit, uncertainties: Sequence[Uncertainty]) -> Element:
    expanded = [
        _numbers("si:valueExpandedMUXMLList", (scaled(each.expanded, dsi.factor) for each in uncertainties)),
        _numbers("si:coverageFactorXMLList", (each.k for each in uncertainties)),
        _numbers("si:coverageProbabilityXMLList", (each.probability for each in uncertainties)),
    ]
    return node(
        "si:realListXMLList",
        _numbers("si:valueXMLList", (scaled(value, dsi.factor) for value in values)),
        leaf("si:unitXMLList", dsi.text),
        group("si:measurementUncertaintyUnivariateXMLList", [group("si:expandedMUXMLList", expanded)]),
    )
