"""Modbus RTU replies, and the register maps of Comet and Vaisala sensors."""

import struct
from collections.abc import Sequence
from decimal import Decimal

from .frames import Reading, Refusal, Value, binary_value
from .profile import DeviceProfile

# Addresses as sent on the wire: one less than the manuals' register numbers.
COMET_FIRST, VAISALA_FIRST, VAISALA_PRESSURE = 0x30, 0x00, 0x2A
_VAISALA_FLOATS = {VAISALA_FIRST: ("RH", "%RH"), 0x02: ("T", "degC"), VAISALA_PRESSURE: ("P", "hPa")}
COMET_PRESSURE_PLACES = {"hPa": 1, "mbar": 1, "kPa": 2}
_COMET_FAULT = 9999  # with either sign: out of range, or a broken sensor


def crc(frame: bytes) -> bytes:
    value = 0xFFFF
    for byte in frame:
        value ^= byte
        for _ in range(8):
            value = (value >> 1) ^ 0xA001 if value & 1 else value >> 1
    return value.to_bytes(2, "little")


def parse_modbus(frame: bytes, request: bytes, profile: DeviceProfile) -> Reading | Refusal:
    """Read the reply to a request of function 3."""
    if frame[:1] != request[:1] or frame[1] & 0x7F != request[1]:
        return Refusal("garbled", frame)
    if crc(frame[:-2]) != frame[-2:]:
        return Refusal("checksum", frame)
    if frame[1] & 0x80:
        return Refusal(f"modbus-exception-{frame[2]}", frame)
    first, count = struct.unpack(">HH", request[2:6])
    if frame[2] != 2 * count:
        return Refusal("transmission", frame)
    return decode_registers(first, struct.unpack(f">{count}H", frame[3:-2]), frame, profile)


def decode_registers(
    first: int, words: Sequence[int], raw: bytes, profile: DeviceProfile
) -> Reading | Refusal:
    registers = dict(enumerate(words, first))
    return _comet(registers, raw, profile) if profile.protocol == "modbus-comet" else _vaisala(registers, raw)


def _comet(registers: dict[int, int], raw: bytes, profile: DeviceProfile) -> Reading | Refusal:
    signed = {address: word - (word & 0x8000) * 2 for address, word in registers.items()}
    values, faulty = [], []
    for address, quantity, unit in ((0x30, "T", profile.temperature_unit), (0x31, "RH", "%RH")):
        if address not in signed:
            continue
        if abs(signed[address]) == _COMET_FAULT:
            faulty.append(quantity)
        else:
            values.append(Value(quantity, Decimal(signed[address]).scaleb(-1), unit))
    pressure, unit = signed.get(0x33, 0), profile.pressure_unit  # 0 from a model without a barometer
    if pressure < 0:  # +999.9 hPa is a true pressure
        faulty.append("P")
    elif pressure:
        values.append(Value("P", Decimal(pressure).scaleb(-COMET_PRESSURE_PLACES[unit]), unit))
    if not values:
        return Refusal("device" if faulty else "no-value", raw)
    return Reading(tuple(values), raw, faulty=tuple(faulty))


def _vaisala(registers: dict[int, int], raw: bytes) -> Reading | Refusal:
    values, faulty = [], []
    for address, (quantity, unit) in _VAISALA_FLOATS.items():
        if address in registers and address + 1 in registers:
            packed = struct.pack("<HH", registers[address], registers[address + 1])  # low word first
            if value := binary_value(quantity, struct.unpack("<f", packed)[0], unit, 2):
                values.append(value)
            else:
                faulty.append(quantity)
    return Reading(tuple(values), raw, faulty=tuple(faulty)) if values else Refusal("no-value", raw)
