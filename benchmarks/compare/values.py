"""Exact numbers and angles for the generators."""

import re
from decimal import Decimal
from random import Random
from typing import Any

Table = dict[str, Any]
CIRCLE = 360 * 3600
_MARKS = {"°": 3600, "′": 60, "″": 1}


def pick(rng: Random, numbers: str) -> Decimal:
    """Choose one of the numbers in a string; one that is repeated is likelier."""
    return Decimal(rng.choice(numbers.split()))


def noise(rng: Random) -> Decimal:
    return Decimal(f"{rng.gauss(0, 1):.2f}")


def nudge(rng: Random) -> Decimal:
    """A factor that leaves a value at its limit, or puts it a hair to either side."""
    return pick(rng, "1 1 1 0.99999 1.00001")


def short(value: Decimal) -> Decimal:
    """Cut a quotient to the digits that a person could type."""
    return Decimal(f"{value:.10g}")


def column(series: Table, key: str) -> list[Decimal]:
    """Angles are given in seconds."""
    return [_seconds(item) if isinstance(item, str) else Decimal(item) for item in series.get(key, [])]


def set_column(series: Table, key: str, values: list[Decimal]) -> None:
    if any(isinstance(item, str) for item in series.get(key, [])):
        series[key] = [_angle(value) for value in values]
    else:
        series[key] = [short(value) for value in values]


def _seconds(angle: str) -> Decimal:
    parts = re.findall(r"([0-9.]+)([°′″])", angle)
    seconds = sum((Decimal(number) * _MARKS[mark] for number, mark in parts), Decimal(0))
    return -seconds if angle.startswith(("-", "−")) else seconds


def _angle(seconds: Decimal) -> str:
    minutes, seconds = divmod(round(seconds + CIRCLE, 5) % CIRCLE, 60)
    degrees, minutes = divmod(int(minutes), 60)
    return f"{degrees}°{minutes:02}′{seconds:08.5f}″"
