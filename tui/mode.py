"""A mode is one small state machine on the shell's stack. It knows nothing of Textual."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..model.message import Message
from .keys import Key
from .text import MARKS, Line, Style, wrap

if TYPE_CHECKING:
    from .shell import Shell


@dataclass(frozen=True, slots=True)
class Command:
    """Every command is in the palette; one with a key and a short name is in the footer too."""

    title: object
    run: Callable[[], object]
    key: str = ""
    short: Message | None = None


@dataclass(frozen=True, slots=True)
class Notice:
    text: object
    status: str = "pass"


class Mode:
    notice: Notice | None = None  # shown until the next entry or move

    def __init__(self, shell: "Shell") -> None:
        self.shell = shell

    def words(self, value: object) -> str:
        return self.shell.words(value)

    def heading(self) -> tuple[object, Line]:
        """Return the title, and what stands at the right of it."""
        raise NotImplementedError

    def draw(self, width: int, height: int) -> Sequence[Line]:
        raise NotImplementedError

    def key(self, key: Key) -> None:
        """Act on a key that no command took."""

    def intercept(self, key: Key) -> bool:
        """Take a key before any command can."""
        return False

    def commands(self) -> Sequence[Command]:
        return ()

    def hints(self) -> Sequence[tuple[str, Message]]:
        """Return the footer's keys that are not commands."""
        return ()

    def help(self) -> Sequence[tuple[int, object]]:
        """Return F1's lines about what is under the cursor, each with its indent."""
        return ()

    def ticking(self) -> bool:
        """Whether the screen changes with the clock. If not, an idle app sends nothing."""
        return False

    def poll(self) -> None:
        """Another thread has news."""

    def resume(self) -> None:
        """The mode above has closed."""

    def close(self) -> None:
        """It is leaving the stack."""

    def noted(self, text: object, status: str, width: int) -> tuple[Line, ...]:
        mark, style = MARKS[status]
        body: Style = style if status in ("fail", "invalid") else ""
        return wrap(self.words(text), width, body, (mark + " ", style))

    def notice_lines(self, width: int) -> tuple[Line, ...]:
        return self.noted(self.notice.text, self.notice.status, width) if self.notice else ()
