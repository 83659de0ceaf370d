"""Passwords, held so that no traceback or log can show them."""

from collections.abc import Callable
from dataclasses import field

from ...calc.immutable import immutable

KEY_VARIABLE, ROOT_VARIABLE = "POVERKA_KEY_PASSWORD", "POVERKA_ROOT_PASSWORD"


@immutable
class Password:
    text: str = field(repr=False)

    def __bytes__(self) -> bytes:
        return self.text.encode("utf-8", "surrogateescape")


AskPassword = Callable[[], Password]
