"""A balance may answer one request, or one press, with gross, tare and net lines. They are one reading."""

import re

from .frames import Other, Parsed, Reading, Refusal, Value, text_of
from .shape import tokens

PROTOCOLS = ("sartorius-sbi", "ohaus", "kern-print")  # the others send one line for one weight

_NET = re.compile(r"(N|NT|NET|NETTO) ?[0-9#]?", re.IGNORECASE)
_GROSS = re.compile(r"(G|B|GS|B/G|G/B|GROSS|BRUTTO) ?[0-9#]?", re.IGNORECASE)
_TARE = re.compile(r"(P?T|TR|TARE|TARA) ?[0-9#]?", re.IGNORECASE)
_DISPLAYED = ("", "WET WT")
_QUIET, _QUIET_BEFORE_NET = 0.4, 1.0  # seconds without a byte that end a printout
_QUIET_IN_DOUBT = 3.0  # the same, unless the balance is known to send its gross alone
LONGEST = 6.0
_FOOT = 2.0  # a gross line this soon after a net line still belongs to that one's printout
_MOST_UNLABELLED = 3  # gross, tare and net; more than that is a stream


def is_load(label: str) -> bool:
    """Whether a line of this label gives what lies on the pan, and not a tare, a total or a count."""
    return label in _DISPLAYED or bool(_NET.fullmatch(label) or _GROSS.fullmatch(label))


def is_gross(reading: Reading) -> bool:
    return bool(_GROSS.fullmatch(reading.label))


class Printout:
    """Holds weight lines until their printout has ended, and then gives one event for them all."""

    def __init__(self) -> None:
        self._lines: list[Reading | Other] = []
        self._began = 0.0
        self._spoilt: tuple[bytes, float] = (b"", -float("inf"))  # a line that may have been the net
        self._net_at = -float("inf")
        self._gross_alone = False
        self.tared = b""  # the latest line that gave a net, or a tare other than zero

    @property
    def open(self) -> bool:
        return bool(self._lines)

    def feed(self, event: Parsed, now: float, *, asked: bool) -> list[Parsed]:
        if isinstance(event, Refusal):
            if _may_be_weight(event):
                self._spoilt = (event.raw, now)
            return [event]
        if isinstance(event, Other) and event.weight is None:
            return [event]
        ended: list[Parsed] = []
        if self._begins_another(event, asked):
            if all(not line.label for line in self._lines):
                del self._lines[:-1]  # of a stream, the latest
            ended = self._close()
        if not self._lines:
            self._began = now
        self._lines.append(event)
        if _shows_tare(event):
            self.tared = event.raw
        return ended

    def finish(self, now: float, last_byte: float, fragment: bytes = b"") -> list[Parsed]:
        """Give the printout's event if the device has fallen silent. `fragment` is a line without an end."""
        if not self._lines or (now - last_byte < self._quiet() and now - self._began < LONGEST):
            return []
        if fragment:
            self._spoilt = (fragment, now)
        return self._close()

    def drop(self) -> None:
        self._lines = []

    def _quiet(self) -> float:
        if self._nets() or not any(line.label for line in self._lines):
            return _QUIET
        moving = all(isinstance(line, Reading) and not line.stable for line in self._lines)
        return _QUIET_BEFORE_NET if moving or (self._gross_alone and not self.tared) else _QUIET_IN_DOUBT

    def _begins_another(self, line: Reading | Other, asked: bool) -> bool:
        same = [held for held in self._lines if held.label == line.label]
        if not line.label:
            return len(same) >= (_MOST_UNLABELLED if asked else 1)
        # Some balances print the displayed net first, and then gross, net and tare.
        if _NET.fullmatch(line.label) and len(same) == 1 and len(self._lines) > 1:
            return _weight(same[0]) != _weight(line)
        return bool(same)

    def _nets(self) -> list[Reading]:
        return [line for line in self._lines if isinstance(line, Reading) and _NET.fullmatch(line.label)]

    def _close(self) -> list[Parsed]:
        event = self._chosen()
        if isinstance(event, Reading) and event.stable and is_gross(event):
            self._gross_alone = True
            if self.tared:
                event = Refusal("gross", event.raw, held=event, usual=self.tared)
        if self._nets():
            self._net_at = self._began
        self._lines = []
        return [event]

    def _chosen(self) -> Parsed:
        raw = b" | ".join(line.raw.strip() for line in self._lines)
        nets = self._nets()
        loads = nets or [line for line in self._lines if isinstance(line, Reading)]
        if not loads:
            return Other(raw, weight=_weight(self._lines[0]))
        stable = [line for line in loads if line.stable]
        if not stable:
            return loads[-1]
        if len({line.values for line in stable}) > 1:
            return Refusal("no-net", raw)
        chosen = stable[-1]
        spoilt, spoilt_at = self._spoilt
        if b"?" in spoilt and spoilt_at >= self._began:  # a stray line end has cut off the mark
            return Refusal("not-stable", raw)
        if nets:
            return chosen
        if spoilt_at > self._began - _QUIET_BEFORE_NET and (chosen.label or len(self._lines) > 1):
            return Refusal("no-net", raw + b" | " + spoilt.strip())
        is_foot = chosen.label and self._began - self._net_at < _FOOT
        return Refusal("no-net", raw) if is_foot or len(stable) < self._rivals(chosen) else chosen

    def _rivals(self, chosen: Reading) -> int:
        """Count the lines that could be the weight meant, or that show that a tare was taken."""
        units = ("", chosen.values[0].unit)
        count = 0
        for line in self._lines:
            weight = _weight(line)
            if isinstance(line, Reading):
                if line.stable or line.label != chosen.label:
                    count += 1
            elif weight and weight.value and weight.unit in units and line.label != "TOTAL":
                count += 1
        return count


def _weight(line: Reading | Other) -> Value | None:
    return line.values[0] if isinstance(line, Reading) else line.weight


def _shows_tare(line: Reading | Other) -> bool:
    weight = _weight(line)
    return bool(_NET.fullmatch(line.label) or (_TARE.fullmatch(line.label) and weight and weight.value))


def _may_be_weight(refusal: Refusal) -> bool:
    """Tell a damaged weight line from a printout's date, number or rule."""
    text = text_of(refusal.raw)
    has_fraction = any(not token.text.lstrip("+- ").isdigit() for token in tokens(text))
    has_unit = re.search(r"[0-9].{0,3}(g|ct|lb|oz)\b", text)
    return refusal.error != "unrecognised" or "?" in text or has_fraction or bool(has_unit)
