"""Frames in, frozen events out, for any profile. Nothing here touches a port."""

from collections.abc import Callable

from . import balances, refractometers, sensors
from .frames import Other, Parsed, Refusal
from .framing import LineFramer, ModbusFramer
from .modbus import parse_modbus
from .profile import DeviceProfile

Parse = Callable[[bytes], Parsed]

_LINES: dict[str, Parse] = {
    "mt-sics": balances.parse_sics,
    "sartorius-sbi": balances.parse_sbi,
    "and-standard": balances.parse_and,
    "kern-kcp": balances.parse_sics,
    "kern-print": balances.parse_kern_print,
    "kern-ew": balances.parse_kern_ew,
    "ohaus": balances.parse_ohaus,
    "radwag": balances.parse_radwag,
    "vaisala-ascii": sensors.parse_vaisala,
    "rotronic-ascii": sensors.parse_rotronic,
    "atago-prm": refractometers.parse_atago,
}


class Parser:
    """Reads what follows `request`. Anton Paar's data needs `columns`: its lines of names and of units."""

    def __init__(
        self, profile: DeviceProfile, request: bytes = b"", columns: tuple[bytes, bytes] | None = None
    ) -> None:
        self._profile, self._request, self._columns = profile, request, columns

    def parse(self, frame: bytes | Refusal) -> Parsed:
        profile = self._profile
        if isinstance(frame, Refusal):
            return frame
        if profile.shape:
            return Other(frame) if frame == self._request.strip() else profile.shape.parse(frame)
        if profile.protocol in _LINES:
            return _LINES[profile.protocol](frame)
        if profile.protocol == "anton-paar":
            if self._columns is None:
                return refractometers.parse_anton_paar_columns(frame)
            return refractometers.parse_anton_paar(frame, *self._columns)
        if not self._request:
            return Other(frame)  # these replies mean nothing without their request
        if profile.modbus:
            return parse_modbus(frame, self._request, profile)
        return sensors.parse_ivtm(frame, self._request)


def framer_for(profile: DeviceProfile) -> LineFramer | ModbusFramer:
    return ModbusFramer() if profile.modbus else LineFramer()
