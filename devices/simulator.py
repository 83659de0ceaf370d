"""A simulated device behind `sim://`: it takes a protocol's real requests and sends its real bytes."""

import random
import struct
import threading
import time
from collections.abc import Callable, Mapping
from decimal import Decimal

from .modbus import VAISALA_PRESSURE, crc
from .profile import DeviceProfile
from .sensors import ivtm_checksum, rotronic_checksum
from .shape import Shape, tokens
from .wire import TICK

# Each takes the sign ("-" or ""), the digits and the unit of a stable weight.
_BALANCES: dict[str, Callable[[str, str, str], str]] = {
    "mt-sics": lambda sign, digits, unit: f"S S {sign + digits:>10} {unit}",
    "kern-kcp": lambda sign, digits, unit: f"S S {sign + digits:>10} {unit}",
    "sartorius-sbi": lambda sign, digits, unit: f"N     {sign or '+'}{digits:>9} {unit:<3}",
    "and-standard": lambda sign, digits, unit: f"ST,{sign or '+'}{digits:0>8}{unit.replace('µ', 'u'):>3}",
    "kern-print": lambda sign, digits, unit: f" {sign:1}{digits:>10} {unit:<3}",
    "kern-ew": lambda sign, digits, unit: f"{sign or '+'}{digits:>8}{unit.upper():>2} S",
    "ohaus": lambda sign, digits, unit: f"{sign + digits:>11} {unit}",
    "radwag": lambda sign, digits, unit: f"SI   {sign:1}{digits:>9} {unit:<3}",
}
_ROOM = {"temperature": Decimal("20.3"), "humidity": Decimal("48.0"), "pressure": Decimal("101.13")}


class Simulator:
    """Looks like a pyserial port to the link. `aim` and `press_print` are for any thread."""

    def __init__(self, profile: DeviceProfile, *, every: float | None = None) -> None:
        """With `every`, it prints by itself at that interval in seconds."""
        self._profile, self._every, self._printed_at = profile, every, time.monotonic()
        self._random = random.Random(0)
        self._ready = threading.Condition()
        self._output = b""
        if profile.measures == "balance":
            self._value, self._unit = Decimal("100.0000"), "g"
        else:
            self._value, self._unit = Decimal("1.33299"), ""
        self._scatter, self._temperature = 1, Decimal("20.00")
        if (shape := profile.shape) and "value" in shape.picks:
            self._value = tokens(shape.sample)[shape.picks["value"]].value

    def aim(self, value: Decimal, unit: str, *, scatter: int = 1, temperature: Decimal | None = None) -> None:
        """Send values within `scatter` units of the last digit of `value`, and the sample's temperature."""
        with self._ready:
            self._value, self._unit, self._scatter = value, unit, scatter
            self._temperature = self._temperature if temperature is None else temperature

    def press_print(self) -> None:
        if self._profile.prints:
            with self._ready:
                self._send(self._line())

    @property
    def in_waiting(self) -> int:
        return len(self._output)

    def read(self, size: int) -> bytes:
        if self._every and time.monotonic() - self._printed_at >= self._every:
            self._printed_at = time.monotonic()
            self.press_print()
        with self._ready:
            self._ready.wait_for(lambda: self._output, TICK)
            data, self._output = self._output[:size], self._output[size:]
        return data

    def write(self, request: bytes) -> None:
        profile = self._profile
        with self._ready:
            if profile.modbus:
                self._send(self._modbus(request))
            elif profile.protocol == "ivtm":
                value = self._climate()["temperature" if request[7:11] == b"0000" else "humidity"]
                frame = b"!" + request[1:7] + struct.pack("<f", value).hex().upper().encode()
                self._send(frame + ivtm_checksum(frame) + b"\r")
            elif profile.protocol == "anton-paar":
                self._send(self._anton_paar(request).encode("cp850", errors="replace") + b"\r")
            elif request == profile.request:
                self._send(self._line())

    def close(self) -> None:
        self._output = b""

    def _send(self, data: bytes) -> None:
        self._output += data
        self._ready.notify()

    def _near(self, value: Decimal, scatter: int) -> Decimal:
        step = Decimal(1).scaleb(min(0, int(value.as_tuple().exponent)))
        return value + step * self._random.randint(-scatter, scatter)

    def _climate(self) -> dict[str, Decimal]:
        """The room as sensors send it, with pressure in hPa."""
        room = {name: self._near(value, 1) for name, value in _ROOM.items()}
        return room | {"pressure": room["pressure"].scaleb(1)}

    def _line(self) -> bytes:
        protocol, room = self._profile.protocol, self._climate()
        temperature, humidity = room["temperature"], room["humidity"]
        value = self._near(self._value, self._scatter)
        if shape := self._profile.shape:
            own = {"temperature": self._temperature} if "value" in shape.picks else {}
            pressure = room["pressure"].scaleb({"kPa": -1, "Pa": 2}.get(shape.pressure_unit, 0))
            return _like(shape, room | own | {"value": value, "pressure": pressure}).encode() + b"\r\n"
        if protocol == "rotronic-ascii":
            frame = (
                f"{{F00rdd 001;{humidity:6.2f};%rh;000;=;{temperature:6.2f};°C;000;=;nc;---.- ;°C;000; ;"
                "001;V2.0-2;0000000000;HC2         ;000;"
            ).encode("latin-1")
            return frame + rotronic_checksum(frame) + b"\r"
        if protocol == "vaisala-ascii":
            text = f"P= {room['pressure']:f} hPa T= {temperature:f} 'C RH= {humidity:f} %RH"
        elif protocol == "atago-prm":
            text = f"{value:.5f},00.000,00.000,00.000,000000,{self._temperature:06.2f},0"
        else:
            text = _BALANCES[protocol]("-" if value < 0 else "", f"{abs(value):f}", self._unit)
        return text.encode("latin-1", errors="replace") + b"\r\n"

    def _anton_paar(self, request: bytes) -> str:
        if request == b"getdatahead\r":
            return f"{'Result' if self._unit else 'Refractive Index'};Temperature;Condition"
        if request == b"getdataunit\r":
            return f"{self._unit.replace('Ω', 'Ohm')};°C;"  # its code page has no Ω
        value = self._near(self._value, self._scatter)
        if self._unit == "°C":  # the cell wants the temperature itself
            return f";{value:f};valid"
        return f"{value:f};{self._temperature:f};valid"

    def _modbus(self, request: bytes) -> bytes:
        first, count = struct.unpack(">HH", request[2:6])
        room = self._climate()
        temperature, humidity, pressure = room["temperature"], room["humidity"], room["pressure"]
        if self._profile.protocol == "modbus-comet":
            data = struct.pack(">4h", *(int(value * 10) for value in (temperature, humidity, 0, pressure)))
        else:
            floats = (pressure,) if first == VAISALA_PRESSURE else (humidity, temperature)
            data = b"".join(packed[2:] + packed[:2] for packed in (struct.pack(">f", one) for one in floats))
        frame = request[:2] + bytes([2 * count]) + data[: 2 * count]
        return frame + crc(frame)


def _like(shape: Shape, values: Mapping[str, Decimal]) -> str:
    """Return the sample line with other numbers in the picked places."""
    line, found = shape.sample, tokens(shape.sample)
    for role, index in sorted(shape.picks.items(), key=lambda pick: -pick[1]):
        token = found[index]
        if not set(token.text) & set("[Ee"):  # brackets and exponents are left as they are
            text = format(values[role].quantize(token.value), "+f" if token.text[0] == "+" else "f")
            text = text.replace(".", ",") if "," in token.text else text
            line = line[: token.start] + text.rjust(len(token.text)) + line[token.end :]
    return line
