"""A progress bar for long runs, on the terminal only."""

import sys
import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")
_WIDTH = 30
_FEWEST = 50


def with_progress(items: Sequence[Item]) -> Iterator[Item]:
    if len(items) < _FEWEST or not sys.stderr.isatty():
        yield from items
        return
    # Where results go to the same terminal, the bar makes way for each and is drawn again below it.
    shared, drawn = sys.stdout.isatty(), 0.0
    try:
        for done, item in enumerate(items, 1):
            if shared:
                _draw("")
            yield item
            if shared or time.monotonic() - drawn > 0.1:
                filled, drawn = _WIDTH * done // len(items), time.monotonic()
                _draw(f"[{'#' * filled:.<{_WIDTH}}] {done}/{len(items)}")
    finally:
        _draw("")


def _draw(text: str) -> None:
    print(f"\r{text:<{_WIDTH + 18}}\r", end="", file=sys.stderr, flush=True)
