"""A line without a checksum shows a lost or added byte only by being unlike its device's other lines."""

from fractions import Fraction

from ..calc.units import factor, unit_of
from .frames import Parsed, Reading, Refusal, Value
from .units import symbol


class Layouts:
    """The layouts that one device is known to send, each kept as one reading of it."""

    def __init__(self, *, unattended: bool) -> None:
        """An `unattended` sensor has nobody to ask when a value gains a digit or drops out."""
        self._unattended = unattended
        self._known: list[Reading] = []
        self._previous: Reading | None = None

    def check(self, event: Parsed) -> Parsed:
        """Return the event, or a refusal that holds its reading for the user to judge."""
        if not isinstance(event, Reading) or event.layout is None:
            return event
        previous, self._previous = self._previous, event
        known = [line for line in self._known if line.stable == event.stable]
        known = [line for line in known if line.label == event.label] or known
        if any(_alike(line, event) for line in known):
            if all(line.label != event.label for line in known):
                self.trust(event)
            return event
        repeated = previous is not None and _alike(previous, event)
        if known:
            trusted = repeated and self._unattended and _same_digits(known[-1], event)
        else:
            trusted = event.layout.first == "take" or (repeated and event.layout.first == "confirm")
        if trusted:
            self.trust(event)
            return event
        if known:
            return Refusal("odd-line", event.raw, held=event, usual=known[-1].raw)
        return Refusal("odd-first-line", event.raw, held=event)

    def trust(self, reading: Reading) -> None:
        """Take lines like this one from now on. For any thread."""
        self._known = [*self._known, reading]


def _alike(known: Reading, new: Reading) -> bool:
    if known.layout is None or new.layout is None:
        return False
    if known.layout.widths != new.layout.widths and not known.layout.free:
        return False
    if (known.label, known.stable) == (new.label, new.stable) and known.layout.tail != new.layout.tail:
        return False
    same_quantities = [value.quantity for value in known.values] == [value.quantity for value in new.values]
    return same_quantities and all(map(_same_step, known.values, new.values))


def _same_digits(known: Reading, new: Reading) -> bool:
    """Whether each quantity that both have is given to the same last digit."""
    steps = {value.quantity: value for value in known.values}
    return all(_same_step(steps[value.quantity], value) for value in new.values if value.quantity in steps)


def _same_step(known: Value, new: Value) -> bool:
    """12.30000 g and 12300.00 mg have one step, and no single byte turns one into the other."""
    shift = int(new.value.as_tuple().exponent) - int(known.value.as_tuple().exponent)
    if known.unit == new.unit:
        return shift == 0
    ratio = factor(unit_of(symbol(known.unit)), unit_of(symbol(new.unit)))
    return shift != 0 and ratio == Fraction(10) ** shift
