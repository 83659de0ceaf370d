"""Shows what a port sends. It never sends anything: an unknown device may take any byte for a command."""

from collections.abc import Callable

from ..model.session import SIMULATED
from .events import Event, ReceivedLine
from .frames import Refusal, text_of, unreadable
from .framing import LineFramer
from .profile import BUILT_IN, PortSettings
from .simulator import Simulator
from .wire import Wire
from .worker import Worker


class Monitor(Worker):
    """Hands the callback Connected, ReceivedLine and Fault events."""

    def __init__(self, port: str, settings: PortSettings, callback: Callable[[Event], object]) -> None:
        super().__init__(port, "", settings, callback)
        if port.lower().startswith(SIMULATED):
            self.simulator = Simulator(BUILT_IN["atago-prm"], every=1.0)
        self._thread.start()

    def _framer(self) -> LineFramer:
        return LineFramer()

    def _serve(self, wire: Wire) -> None:
        while not self._closed:
            for frame in wire.read():
                if isinstance(frame, Refusal):
                    if frame.error != "cut":
                        self._report(frame)
                    continue
                # Shown even if it looks garbled: it may be text in a national code page.
                self._emit(ReceivedLine(text_of(frame), frame))
                if (doubt := unreadable(frame)).error == "unrecognised":
                    self._reported = ""
                else:
                    self._report(doubt)
            if unfinished := wire.stalled():
                self._report(unfinished)
