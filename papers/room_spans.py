"""The room in one line, for a certificate or a journal."""

from collections.abc import Iterator

from ..model.message import Quantity, joined, msg
from ..model.session import Session


def room_spans(session: Session) -> Iterator[object]:
    """Yield the least and greatest of each quantity, over the records that count."""
    for field in session.profile.room.quantities:
        if values := session.room_values(field.key):
            low, high = min(values), Quantity(max(values), field.unit)
            yield joined(field.label, high if low == high.value else msg("common.span", low=low, high=high))
