"""Software versions as a screen shows them. They compare by parts, so 1.10 is later than 1.4."""

import re


def version_in(text: str) -> tuple[int, ...] | None:
    """In "TRM-3 v1.3" it is 1.3, not 3; of two numbers that could each be the version, neither is taken."""
    numbers = [re.split("[.,]", number) for number in re.findall(r"[0-9]+(?:[.,][0-9]+)*", text)]
    if not re.fullmatch(r"[^\W\d]*[ .]*[0-9]+", text):
        numbers = [parts for parts in numbers if len(parts) > 1]
    if len(numbers) != 1 or max(map(len, numbers[0])) >= 10:
        return None
    return tuple(map(int, numbers[0]))


def at_least(text: str, earliest: str) -> bool:
    found, wanted = version_in(text), version_in(earliest)
    if found is None or wanted is None:
        raise ValueError("not a version")
    padding = (0,) * (len(wanted) - len(found))  # 1.4 is 1.4.0
    return found + padding >= wanted
