"""Balances' lines. Each parser settles what kind of line it has before it looks for a number."""

import re

from .frames import (
    BRACKETED,
    NUMBER,
    Layout,
    Other,
    Parsed,
    Reading,
    Refusal,
    Value,
    number,
    text_of,
    unreadable,
)
from .printout import is_load

_DIGITS = rf"(?P<digits>{BRACKETED}|{NUMBER})"
_UNIT = r"[A-Za-zµμ%]{1,5}"


def _weight(found: re.Match[str], line: bytes, layout: Layout, *, stable: bool, label: str = "") -> Reading:
    value = Value("mass", number(found["digits"], found["sign"]), (found["unit"] or "").strip())
    return Reading((value,), line, stable, label, layout=layout)


def _labelled(reading: Reading) -> Reading | Other:
    return reading if is_load(reading.label) else Other(reading.raw, reading.label, reading.values[0])


def _has_point(found: re.Match[str]) -> bool:
    return "." in found["digits"] or "," in found["digits"]


def _standard_layout(found: re.Match[str], width: int, *, regular: bool, free: bool = False) -> Layout:
    """For a protocol that states a width, from which some models depart."""
    if regular:
        return Layout((width,), free=free)
    return Layout((width,), free=free, first="confirm" if _has_point(found) else "ask")


def _model_layout(found: re.Match[str], width: int, tail: int = 0) -> Layout:
    """For a protocol whose width differs by model: only a missing point makes a first line doubtful."""
    return Layout((width,), tail, first="take" if _has_point(found) else "confirm")


_SICS_WIDTH = 10
_SICS = re.compile(rf"S +(?P<status>[SD]) +(?P<sign>[+-]?) *{_DIGITS} +(?P<unit>{_UNIT}) *")
_SICS_ERRORS = {
    "S +": "overload", "S -": "underload", "S I": "busy", "S L": "command",
    "ES": "command", "EL": "command", "ET": "transmission",
}  # fmt: skip


def parse_sics(line: bytes) -> Parsed:
    """Mettler Toledo MT-SICS, and Kern KCP."""
    text = text_of(line)
    if found := _SICS.fullmatch(text):
        width = found.start("unit") - len("S S  ")
        free = width < _SICS_WIDTH and "  " not in text.rstrip()
        layout = _standard_layout(found, width, regular=abs(width - _SICS_WIDTH) != 1, free=free)
        return _weight(found, line, layout, stable=found["status"] == "S")
    if error := _SICS_ERRORS.get(" ".join(text.split())):
        return Refusal(error, line)
    if re.match(r"S +[SD] +Error", text):
        return Refusal("device", line)
    if re.fullmatch(r"SI|(I[0-9]+|ZI?|T|TI|TAC?) [ABDILS+-]( .*)?", text):
        return Other(line)
    return unreadable(line)


_SBI = re.compile(rf"(?P<sign>[+ -]) *{_DIGITS} *(?P<unit>{_UNIT})? *(?P<moving>[!?])? *")
_SBI_STATES = (
    (r"High|H", "overload"),
    (r"Low|L", "underload"),
    (r"HH|LL", "out-of-range"),
    (r"C|Cal\..*|OFF", "busy"),
    (r"--", "not-stable"),
    (r"(\w+\. ?)?Err *[0-9]*", "device"),
)


def parse_sbi(line: bytes) -> Parsed:
    """Sartorius SBI: 14 characters, or a label of 6 and the same 14. No unit, or `!`, means not stable."""
    text = text_of(line)
    state = text[6:] if len(text) == 20 else text.removeprefix("Stat")
    for pattern, error in _SBI_STATES:
        if re.fullmatch(pattern, state.strip(), re.IGNORECASE):
            return Refusal(error, line)
    found = _SBI.fullmatch(text[-14:])
    if found is None or len(text) not in (14, 20):
        return unreadable(line)
    stable = bool(found["unit"]) and not found["moving"]
    return _labelled(_weight(found, line, Layout(), stable=stable, label=text[:-14].strip()))


_AND = re.compile(
    r"(?P<status>ST|US|QT)[,;](?:(?:OK|HI|LO|--)[,;])?(?P<sign>[+-])"
    rf"(?=[0-9.,]{{8}})(?P<digits>{NUMBER})[,;]?(?P<unit>[ A-Za-z]{{2}}[A-Za-z%])"
)
_AND_ERRORS = {"00": "transmission", "02": "busy", "11": "not-stable"} | dict.fromkeys(
    ("01", "04", "06", "07"), "command"
)


def parse_and(line: bytes) -> Parsed:
    """A&D standard format. An overload carries a well-formed number, so the header decides."""
    text = text_of(line)
    if found := _AND.fullmatch(text):
        width = len(found["digits"])
        layout = _standard_layout(found, width, regular=width == 8)
        return _weight(found, line, layout, stable=found["status"] != "US")
    if found := re.match(r"OL[,;](?:(?:OK|HI|LO|--)[,;])?([+-])", text):
        return Refusal("overload" if found[1] == "+" else "underload", line)
    if found := re.fullmatch(r"EC,E([0-9]{2})", text):
        return Refusal(_AND_ERRORS.get(found[1], "device"), line)
    if re.fullmatch(r"\x06|Q|(?!ST|US|QT)[A-Z][A-Z ],.*", text):
        return Other(line)
    return unreadable(line)


_KERN_PRINT = re.compile(rf"(?P<label>[M ]) *?(?P<sign>-?) *{_DIGITS} *(?P<unit>{_UNIT})? *")


def parse_kern_print(line: bytes) -> Parsed:
    """Kern PCB, KDE and FKB: 16 characters, or 13 on an unstable FKB. No unit means not stable."""
    text = text_of(line)
    if text.strip() == "Error":
        return Refusal("device", line)
    found = _KERN_PRINT.fullmatch(text)
    if found is None or len(text) not in ((16,) if found["unit"] else (13, 16)):
        return unreadable(line)
    return _weight(found, line, Layout(), stable=bool(found["unit"]), label=found["label"].strip())


_KERN_EW = re.compile(rf"(?P<sign>[+ -]) *{_DIGITS} ?(?P<unit>[ A-Z][A-Z%])[LGH ](?P<status>[SU ])")


def parse_kern_ew(line: bytes) -> Parsed:
    """Kern EW and EG. A blank status does not say "stable", so it is not taken for it."""
    text = text_of(line)
    if len(text) not in (12, 13):
        return unreadable(line)
    if text[0] in "+ -" and text[-1] == "E":
        return Refusal("out-of-range", line)
    found = _KERN_EW.fullmatch(text)
    if found is None:
        return unreadable(line)
    return _weight(found, line, _model_layout(found, len(text)), stable=found["status"] == "S")


_OHAUS = re.compile(
    r"(?:(?P<heading>(?i:gross|net|tare)):|(?=[ +-]|[0-9.,]{9}))"
    rf" *(?P<sign>[+-]?) *{_DIGITS} +(?P<unit>{_UNIT})(?![A-Za-z])[ ?]*"
    r"(?:[0-9:]{8}|(?P<label>[A-Za-z][A-Za-z0-9#/ ]*?))?[ ?]*"
)


def parse_ohaus(line: bytes) -> Parsed:
    """Ohaus: value, unit, `?` if not stable, legend. Tares and totals are not the load on the pan."""
    text = text_of(line)
    if found := _OHAUS.fullmatch(text):
        label = found["heading"] or found["label"] or ""
        layout = _model_layout(found, found.end("digits"), len(text) - found.end("unit"))
        return _labelled(_weight(found, line, layout, stable="?" not in text, label=label))
    if text.strip() == "ES":
        return Refusal("command", line)
    return Other(line) if text.strip() in ("OK!", "IP", "P") else unreadable(line)


_RADWAG = re.compile(rf"(?:SU?I?|(?=[ ?^v])) *(?P<mark>[?^v]?) *(?P<sign>-?) *{_DIGITS} +(?P<unit>{_UNIT}) *")
_RADWAG_ERRORS = {"I": "busy", "^": "overload", "v": "underload", "E": "not-stable"}


def parse_radwag(line: bytes) -> Parsed:
    """Radwag: the command (none from the print key), a mark, a detached sign, value and unit."""
    text = text_of(line)
    if found := _RADWAG.fullmatch(text):
        if found["mark"] in _RADWAG_ERRORS:
            return Refusal(_RADWAG_ERRORS[found["mark"]], line)
        width = len(text) - (3 if text.startswith("S") else 0)
        regular = width == 16 or (width == 18 and "[" in text)
        return _weight(found, line, _standard_layout(found, width, regular=regular), stable=not found["mark"])
    if found := re.fullmatch(r"SU?I? +([I^vE]) *", text):
        return Refusal(_RADWAG_ERRORS[found[1]], line)
    if text.strip() == "ES":
        return Refusal("command", line)
    return Other(line) if re.fullmatch(r"SI|[A-Z][A-Z0-9]{0,2} +[AD] *", text) else unreadable(line)
