"""Climate sensors that speak text: Vaisala, Rotronic and ИВТМ-7."""

import re
import struct

from .frames import (
    NUMBER,
    Layout,
    Other,
    Parsed,
    Reading,
    Refusal,
    Value,
    binary_value,
    number,
    text_of,
    unreadable,
)

_UNITS = {"'C": "degC", "°C": "degC", "'F": "degF", "°F": "degF", "%rh": "%RH"}

_LABEL = r"[A-Za-z][A-Za-z0-9]*"
# The unit runs to the next blank; what is followed by "=" is the next label instead.
_PAIR = re.compile(
    rf"({_LABEL}) *= *(?:([+-]?) *({NUMBER})|\*[*.]*)(?![0-9.,*]) *([A-Za-z%'°][^\s=]*+(?! *=))?\s*"
)
_VAISALA = re.compile(r"[>\s]*(?:[0-9]+[:.-][0-9]+[:.-][0-9]+\s+)*(?:([NHSXh])\s+(?:[0-9]+\s+)?)?(.*)")


def parse_vaisala(line: bytes) -> Parsed:
    """Pairs of `label= value unit`, after an optional prompt, date, time and heating status."""
    text = text_of(line)
    if text.strip("> ").upper() in ("SEND", "OK") or re.fullmatch(r">*SEND [0-9]+", text):
        return Other(line)
    found = _VAISALA.fullmatch(text)
    if found is None or not found[2] or _PAIR.sub("", found[2]):
        return unreadable(line)
    if found[1] not in (None, "N"):
        return Refusal("busy", line)  # a heated or purged sensor is not at the room's temperature
    pairs = _PAIR.findall(found[2])
    values = tuple(
        Value(label, number(digits, sign), _UNITS.get(unit) or unit)
        for label, sign, digits, unit in pairs
        if digits
    )
    if not values:
        return Refusal("no-value", line)
    faulty = tuple(label for label, _, digits, _ in pairs if not digits)
    return Reading(values, line, layout=Layout((len(found[2]),)), faulty=faulty)


def rotronic_checksum(frame: bytes) -> bytes:
    return bytes([(sum(frame) & 0x3F) + 0x20])


def parse_rotronic(line: bytes) -> Parsed:
    """RO-ASCII's reply to RDD: 19 fields and a checksum, which may itself be a blank or a semicolon."""
    if re.fullmatch(rb"\{.[0-9]{2}RDD.", line):
        return Other(line)
    if not re.match(rb"\{.[0-9]{2}rdd ", line):
        return unreadable(line)
    if rotronic_checksum(line[:-1]) != line[-1:]:
        return Refusal("checksum", line)
    fields = [field.strip() for field in line[8:-1].decode("latin-1").split(";")]
    if len(fields) != 20 or not re.fullmatch(r"[0-9]{1,3}", fields[18]):
        return unreadable(line)
    if int(fields[18]) & 0xC0:  # the probe is set to send fixed values
        return Refusal("not-measured", line)
    sent = [("RH", *fields[1:3]), ("T", *fields[5:7])]
    if fields[9] != "nc":
        sent.append((fields[9], *fields[10:12]))
    values = tuple(
        Value(name, number(digits), _UNITS.get(unit, unit))
        for name, digits, unit in sent
        if re.fullmatch(rf"[+-]?{NUMBER}", digits)
    )
    given = {value.quantity for value in values}
    faulty = tuple(name for name in ("RH", "T") if name not in given)
    return Refusal("no-value", line) if len(faulty) == 2 else Reading(values, line, faulty=faulty)


IVTM_TEMPERATURE, IVTM_HUMIDITY = 0, 4
_IVTM_DATA = {b"0000": ("T", "degC"), b"0004": ("RH", "%RH")}


def ivtm_checksum(frame: bytes) -> bytes:
    return b"%02X" % (sum(frame) % 256)


def ivtm_request(address: int, data_address: int) -> bytes:
    frame = b"$%04XRR%04X04" % (address, data_address)
    return frame + ivtm_checksum(frame) + b"\r"


def parse_ivtm(line: bytes, request: bytes) -> Parsed:
    """A float, lowest byte first. Only the request says which quantity it is."""
    if line == request.rstrip():
        return Other(line)
    found = re.fullmatch(rb"!([0-9A-F]{4})RR([0-9A-F]{8})([0-9A-F]{2})", line)
    if found is None:
        return unreadable(line)
    if ivtm_checksum(line[:-2]) != found[3]:
        return Refusal("checksum", line)
    if found[1] != request[1:5] or request[7:11] not in _IVTM_DATA:
        return Other(line)  # another sensor on the bus
    quantity, unit = _IVTM_DATA[request[7:11]]
    value = binary_value(quantity, struct.unpack("<f", bytes.fromhex(found[2].decode()))[0], unit, 6)
    return Reading((value,), line) if value else Refusal("no-value", line)
