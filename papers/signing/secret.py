"""Passwords, held so that no traceback or log can show them."""

from collections.abc import Callable
from dataclasses import dataclass, field

KEY_VARIABLE, ROOT_VARIABLE = "POVERKA_KEY_PASSWORD", "POVERKA_ROOT_PASSWORD"


@dataclass(frozen=True, slots=True)
class Password:
    text: str = field(repr=False)

    def __bytes__(self) -> bytes:
        return self.text.encode("utf-8", "surrogateescape")


AskPassword = Callable[[], Password]
