"""A doubt: a warning that the record is probably not what happened. Someone must mend it or answer for it."""

from typing import Any

from ..calc.immutable import immutable
from .records import Confirmation
from .session import Address


@immutable
class Doubt:
    kind: str
    mend: tuple[tuple[Address, Any], ...] = ()  # the values that were probably meant
    also_about: tuple[Address, ...] = ()  # records in doubt, besides the one that it stands at
    key: str = ""  # a digest of the values in doubt, so that a confirmation lapses when they change
    confirmation: Confirmation | None = None
