"""How a figure came about, as Explain shows it."""

from typing import Protocol

from .message import Joined


class Formula(Protocol):
    @property
    def symbols(self) -> Joined: ...

    @property
    def numbers(self) -> Joined: ...
