"""What a file's words for its axes settle, and what they leave open."""

import re
import unicodedata
from typing import Literal

XUnit = Literal["cm-1", "um", "nm"]
YUnit = Literal["percent", "fraction"]
Measured = Literal["reflectance", "absorbance", "transmittance", "other"]
X_UNITS: tuple[XUnit, ...] = ("cm-1", "um", "nm")
Y_UNITS: tuple[YUnit, ...] = ("percent", "fraction")
SYMBOLS: dict[XUnit, str] = {"cm-1": "cm⁻¹", "um": "µm", "nm": "nm"}


def _word(choices: str) -> str:
    return rf"(?<![a-zа-яμ])(?:{choices})(?![a-zа-я])"


_X: dict[XUnit, str] = {
    "cm-1": _word(r"(?:cm|см) ?[\^*{(]{0,3}-1|1 ?/ ?(?:cm|см)|per cm"),
    "um": _word(r"[uμ]m|мкм|microns?|micromet(?:er|re)s?") + "|微米",
    "nm": _word(r"nm|нм|nanomet(?:er|re)s?") + "|纳米",
}
_WAVENUMBER = r"wave ?numbers?|волновое число|波数"
_WAVELENGTH = r"wave ?length|длина волны|波长|λ|lambda"
_NOT_LIGHT = _word(r"[kmgt]?hz|k?ev|ppm|m/z|sec(?:ond)?s?|min(?:ute)?s?|raman")
# Other quantities come first: "log(1/R)" and "Kubelka-Munk reflectance" are no reflectances.
_MEASURED: dict[Measured, str] = {
    "other": r"kubelka|кубелк|1 ?/ ?r|emissi|излучат|发射|single.?beam|interferogram|"
    + _word(r"k-?m|log|egy|energy|counts"),
    "absorbance": r"absorb|absorpt|поглощ|оптическая плотность|吸光|吸收|" + _word("abs"),
    "transmittance": r"transmi|пропуск|透过|透射|" + _word(r"% ?[tт](?!-?\d)|[tт],? ?[(\[]?%"),
    "reflectance": r"reflect|отраж|скдо|反射|" + _word(r"refl|% ?[rρ]|[rρ],? ?[(\[]?%"),
}
# A letter names a quantity only when it stands alone: "T-1" is a measure and "Sample A" a sample.
_LETTERS: dict[str, Measured] = {
    "a": "absorbance",
    "t": "transmittance",
    "т": "transmittance",
    "r": "reflectance",
    "ρ": "reflectance",
}
_PERCENT = r"%|per ?cent|процент|百分|" + _word("pct")
_FRACTION = r"fraction|дол[яиеь]|小数|[(\[]0 ?(?:-|to|\.{2,3}) ?1[)\]]"
# "Resolution 4 cm-1" and "humidity 45 %" say nothing of the columns.
_AMOUNT = rf"(?<![\w^*{{(-])\d+(?:\.\d+)? ?(?:%|{'|'.join(_X.values())})"


def _plain(label: str) -> str:
    text = unicodedata.normalize("NFKC", label[:300]).lower().replace("_", " ")
    return " ".join(re.sub("[−–‑]", "-", text).split())


def states_amount(text: str) -> bool:
    """Tell a line such as "Resolution: 4 cm-1" from a heading."""
    return bool(re.search(_AMOUNT, _plain(text)))


def x_units(label: str) -> tuple[XUnit, ...]:
    """Return the units that the label allows: one if it settles the matter, none if it is no such axis."""
    text = _plain(label)
    if re.search(_NOT_LIGHT, text):
        return ()
    named: list[XUnit] = [unit for unit in X_UNITS if re.search(_X[unit], text)]
    if named:
        return tuple(named)
    if re.search(_WAVENUMBER, text):
        return ("cm-1",)
    return ("um", "nm") if re.search(_WAVELENGTH, text) else X_UNITS


def names_x(label: str) -> bool:
    return x_units(label) not in ((), X_UNITS)


def y_units(label: str) -> tuple[YUnit, ...]:
    """Return the scales that the label allows. The word "reflectance" alone allows both."""
    text = _plain(label)
    percent, fraction = bool(re.search(_PERCENT, text)), bool(re.search(_FRACTION, text))
    if percent == fraction:
        return Y_UNITS
    return ("percent",) if percent else ("fraction",)


def measured(label: str) -> Measured | None:
    """Return the quantity that the label names, if any."""
    text = _plain(label)
    for quantity, pattern in _MEASURED.items():
        if re.search(pattern, text):
            return quantity
    return _LETTERS.get(re.sub(_FRACTION, "", text).strip(" ,()[]"))
