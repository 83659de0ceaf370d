"""Settles a spectrum's units from the file and the user's answers. Nothing is guessed from the numbers."""

from collections.abc import Mapping
from typing import Literal

from ...calc.immutable import immutable
from ...model.message import Joined, Message, UserError, msg
from .spectrum import Spectrum, shown
from .units import XUnit, YUnit, measured, x_units, y_units

CHOICES = {
    "cm-1": msg("spectra.cm-1"),
    "um": msg("spectra.um"),
    "nm": msg("spectra.nm"),
    "percent": msg("spectra.percent"),
    "fraction": msg("spectra.fraction"),
}
_REFUSALS = {
    "absorbance": "spectra.absorbance",
    "transmittance": "spectra.transmittance",
    "other": "spectra.not-reflectance",
}


@immutable
class Question:
    """`name` is the keyword of `reflectance_of` that takes the answer, which is a key of `choices`."""

    name: Literal["x_unit", "y_unit"]
    text: Message
    choices: Mapping[str, Message]


class OpenQuestions(UserError):
    """The file is sound, but leaves open something that only the user knows."""

    def __init__(self, *questions: Question) -> None:
        self.questions = questions
        super().__init__("spectra.open", questions=Joined(tuple(question.text for question in questions)))


def possible_x(spectrum: Spectrum, answer: XUnit | None) -> tuple[XUnit, ...]:
    """Return the x units that both the file and the answer allow. USGS fixes both units by its format."""
    allowed: tuple[XUnit, ...] = ("um",) if spectrum.format == "usgs" else x_units(spectrum.x_unit)
    if not allowed:
        raise UserError("spectra.not-wavelength", label=spectrum.x_unit)
    _require_allowed(answer, allowed, spectrum.x_unit)
    return (answer,) if answer else allowed


def possible_y(spectrum: Spectrum, answer: YUnit | None) -> tuple[YUnit, ...]:
    """Return the scales that both allow, unless the file holds something other than reflectance."""
    if refusal := _REFUSALS.get(measured(spectrum.y_unit) or ""):
        raise UserError(refusal, label=spectrum.y_unit)
    allowed: tuple[YUnit, ...] = ("fraction",) if spectrum.format == "usgs" else y_units(spectrum.y_unit)
    _require_allowed(answer, allowed, spectrum.y_unit)
    return (answer,) if answer else allowed


def states_reflectance(spectrum: Spectrum) -> bool:
    return spectrum.format == "usgs" or measured(spectrum.y_unit) == "reflectance"


def ask_x(spectrum: Spectrum, units: tuple[XUnit, ...]) -> Question:
    text = msg("spectra.ask-x", first=shown(spectrum.x[0]), last=shown(spectrum.x[-1]))
    return Question("x_unit", text, {unit: CHOICES[unit] for unit in units})


def ask_y(spectrum: Spectrum, units: tuple[YUnit, ...], key: str) -> Question:
    text = msg(key, low=shown(min(spectrum.y), 4), high=shown(max(spectrum.y), 4))
    return Question("y_unit", text, {unit: CHOICES[unit] for unit in units})


def _require_allowed(answer: str | None, allowed: tuple[str, ...], label: str) -> None:
    if answer is not None and answer not in allowed:
        stated = label or CHOICES[allowed[0]]
        raise UserError("spectra.contradiction", stated=stated, given=CHOICES.get(answer, answer))
