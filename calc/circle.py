"""Angles on a divided circle, in seconds of arc."""

from decimal import Decimal

_HALF_TURN, _TURN = Decimal(180 * 3600), Decimal(360 * 3600)


def wrap(seconds: Decimal) -> Decimal:
    """Bring into ±180°: 359°59.98′ is −0.02′."""
    rest = (seconds + _HALF_TURN) % _TURN  # Decimal's remainder keeps the sign
    return rest - _HALF_TURN if rest >= 0 else rest + _HALF_TURN
