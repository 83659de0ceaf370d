"""The time as records keep it: local, with its zone, to the second."""

from datetime import datetime


def now() -> datetime:
    return datetime.now().astimezone().replace(microsecond=0)
