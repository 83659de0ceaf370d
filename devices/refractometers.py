"""Atago's in-line refractometers and Anton Paar's laboratory instruments."""

import re

from .frames import NUMBER, Layout, Other, Parsed, Reading, Refusal, Value, number, text_of, unreadable

ANTON_PAAR_REQUESTS = (b"getdatahead\r", b"getdataunit\r", b"getdata\r")
_UNITS = {"°C": "degC", "°F": "degF", "g/cm³": "g/cm3", "-": ""}

_ATAGO = re.compile(r" *(1\.[0-9]{5}) *,(?:[^,]*,){4} *([+-]?) *([0-9]{1,3}\.[0-9]{1,3}) *, *[0-9]+ *")


def parse_atago(line: bytes) -> Parsed:
    """PRM-2000α: nD, three Brix values, concentration, temperature, channel."""
    text = text_of(line)
    if found := _ATAGO.fullmatch(text):
        index, temperature = number(found[1]), number(found[3], found[2])
        layout = Layout((len(text.split(",")[-2]),))
        return Reading((Value("nD", index, ""), Value("T", temperature, "degC")), line, layout=layout)
    if re.search(r"(^|,) *(L[L.]+|H[H.]+) *,", text):
        return Refusal("out-of-range", line)
    return unreadable(line)


def _fields(line: bytes) -> list[str]:
    return [field.strip() for field in line.decode("cp850").split(";")]


def parse_anton_paar_columns(line: bytes) -> Parsed:
    """The reply to `getdatahead` or `getdataunit`: it has no values, and its raw line is what counts."""
    if line + b"\r" in ANTON_PAAR_REQUESTS:
        return Other(line)
    if line.strip().lower() == b"no new data available":
        return Refusal("no-value", line)
    # A line of units is short, and may be half degree signs and superscripts.
    plain = line.translate(None, "°³²µ".encode("cp850"))
    return Reading((), line) if unreadable(plain).error == "unrecognised" else unreadable(line)


def parse_anton_paar(line: bytes, head: bytes, units: bytes) -> Parsed:
    """The reply to `getdata`, read against the column names and units that came before it."""
    if not isinstance(plain := parse_anton_paar_columns(line), Reading):
        return plain
    names, symbols, fields = _fields(head), _fields(units), _fields(line)
    if not len(names) == len(symbols) == len(fields):
        return unreadable(line)
    values = []
    for name, unit, field in zip(names, symbols, fields, strict=True):
        if re.search("condition|status", name, re.IGNORECASE):
            if field.lower() not in ("valid", "ok"):
                return Refusal("device", line)
        elif re.fullmatch(rf"[+-]?{NUMBER}", field):
            values.append(Value(name, number(field), _UNITS.get(unit, unit)))
    return Reading(tuple(values), line, layout=Layout()) if values else Refusal("no-value", line)
