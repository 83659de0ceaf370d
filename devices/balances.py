"""Balances' lines. Each parser settles what kind of line it has before it looks for a number."""

import re

from .frames import BRACKETED, NUMBER, Other, Parsed, Reading, Refusal, Value, number, text_of, unreadable

_DIGITS = rf"(?P<digits>{BRACKETED}|{NUMBER})"
_UNIT = r"[A-Za-zµμ%]{1,5}"


def _weight(found: re.Match[str], line: bytes, *, stable: bool, label: str = "") -> Reading:
    digits = found["digits"]
    value = Value("mass", number(digits, found["sign"]), (found["unit"] or "").strip())
    unverified = sum(map(str.isdigit, digits.partition("[")[2]))
    return Reading((value,), line, stable, label, unverified)


_SICS = re.compile(rf"S +(?P<status>[SD]) +(?P<sign>[+-]?) *{_DIGITS} +(?P<unit>{_UNIT}) *")
_SICS_ERRORS = {
    "S +": "overload", "S -": "underload", "S I": "busy", "S L": "command",
    "ES": "command", "EL": "command", "ET": "transmission",
}  # fmt: skip


def parse_sics(line: bytes) -> Parsed:
    """Mettler Toledo MT-SICS, and Kern KCP."""
    text = text_of(line)
    if found := _SICS.fullmatch(text):
        return _weight(found, line, stable=found["status"] == "S")
    if error := _SICS_ERRORS.get(" ".join(text.split())):
        return Refusal(error, line)
    if re.match(r"S +[SD] +Error", text):
        return Refusal("device", line)
    if re.fullmatch(r"SI|(I[0-9]+|ZI?|T|TI|TAC?) [ABDILS+-]( .*)?", text):
        return Other(line)
    return unreadable(line)


_SBI = re.compile(rf"(?P<sign>[+ -]) *{_DIGITS} *(?P<unit>{_UNIT})? *")
_SBI_STATES = (
    (r"High|H", "overload"),
    (r"Low|L", "underload"),
    (r"HH|LL", "out-of-range"),
    (r"C|Cal\..*|OFF", "busy"),
    (r"--", "not-stable"),
    (r"(\w+\. ?)?Err *[0-9]*", "device"),
)


def parse_sbi(line: bytes) -> Parsed:
    """Sartorius SBI: 14 characters, or a label of 6 and the same 14. No unit means not stable."""
    text = text_of(line)
    for pattern, error in _SBI_STATES:
        if re.fullmatch(pattern, text.removeprefix("Stat").strip(), re.IGNORECASE):
            return Refusal(error, line)
    found = _SBI.fullmatch(text[-14:])
    if found is None or len(text) not in (14, 20):
        return unreadable(line)
    label = text[:-14].strip()
    if len(text) == 20 and label not in ("N", "G"):
        return Other(line)
    return _weight(found, line, stable=bool(found["unit"]), label=label)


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
        return _weight(found, line, stable=found["status"] != "US")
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
    return _weight(found, line, stable=bool(found["unit"]), label=found["label"].strip())


_KERN_EW = re.compile(rf"(?P<sign>[+ -]) *{_DIGITS} ?(?P<unit>[ A-Z][A-Z%])[LGH ](?P<status>[SU ])")


def parse_kern_ew(line: bytes) -> Parsed:
    """Kern EW and EG. A blank status does not say "stable", so it is not taken for it."""
    text = text_of(line)
    if len(text) not in (12, 13):
        return unreadable(line)
    if text[0] in "+ -" and text[-1] == "E":
        return Refusal("out-of-range", line)
    found = _KERN_EW.fullmatch(text)
    return _weight(found, line, stable=found["status"] == "S") if found else unreadable(line)


_OHAUS = re.compile(
    rf"(?=[ +-]|[0-9.,]{{9}}) *(?P<sign>[+-]?) *{_DIGITS} +(?P<unit>{_UNIT}) *(?P<moving>\?)?"
    r"(?: +(?:[0-9:]{8}|(?P<label>[A-Z][A-Z/ ]*?)))? *"
)
_OHAUS_LOADS = ("", "N", "NET", "G", "B/G", "GROSS", "WET WT")


def parse_ohaus(line: bytes) -> Parsed:
    """Ohaus: value, unit, `?` if not stable, legend. Tares and totals are not the load on the pan."""
    text = text_of(line)
    if found := _OHAUS.fullmatch(text):
        label = found["label"] or ""
        if label not in _OHAUS_LOADS:
            return Other(line)
        return _weight(found, line, stable=not found["moving"], label=label)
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
        return _weight(found, line, stable=not found["mark"])
    if found := re.fullmatch(r"SU?I? +([I^vE]) *", text):
        return Refusal(_RADWAG_ERRORS[found[1]], line)
    if text.strip() == "ES":
        return Refusal("command", line)
    return Other(line) if re.fullmatch(r"SI|[A-Z][A-Z0-9]{0,2} +[AD] *", text) else unreadable(line)
