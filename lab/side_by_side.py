"""Long runs over many files, on all of the machine's cores.

Each helper is a new Python that runs this module. A fork would be unsafe beside the app's threads, and
`multiprocessing` would run the caller's script again and hold up quitting.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, closing, suppress
from itertools import cycle, islice
from typing import IO, Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
FEWEST = 100  # files for each process, below which starting it costs more than it saves
_MOST_PROCESSES = 8
_BATCH = 10


def side_by_side(
    work: Callable[[Item], Result], items: Sequence[Item], *, weight: int = 1
) -> Generator[Result, None, None]:
    """Yield each item's result, in their order. `work`, the items and the results must be fit to pickle.

    One item takes as long as judging `weight` files.
    The helpers get only a pipe's length ahead, so they rest while no result is asked for.
    """
    done, processes = 0, min(_cores(), _MOST_PROCESSES, len(items) * weight // FEWEST)
    if processes > 1:
        with closing(_in_processes(work, items, processes, max(1, _BATCH // weight))) as results:
            for result in results:
                done += 1
                yield result
    yield from map(work, items[done:])


def _cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


def _in_processes(
    work: Callable[[Any], Any], items: Sequence[Any], count: int, batch: int
) -> Generator[Any, None, None]:
    """It ends early if the system allows no processes, or if one has died."""
    batches = [items[start : start + batch] for start in range(0, len(items), batch)]
    with suppress(OSError, EOFError, pickle.UnpicklingError), ExitStack() as stack:
        helpers = [_started(stack) for _ in range(count)]
        for number, (orders, _) in enumerate(helpers):
            pickle.dump((work, batches[number::count]), orders)
            orders.close()
        for _, answers in islice(cycle(helpers), len(batches)):
            yield from pickle.load(answers)


def _started(stack: ExitStack) -> tuple[IO[bytes], IO[bytes]]:
    """Return the pipes to and from a new helper. If this process is killed, the broken pipe ends it."""
    command = [sys.executable or "", "-P", "-m", __name__]  # -P: never a module from the present folder
    helper = subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    stack.enter_context(helper)
    stack.callback(helper.kill)
    assert helper.stdin and helper.stdout
    return helper.stdin, helper.stdout


def _help() -> None:
    gc.set_threshold(500_000)  # above what the compiled procedures take, which no collection would free
    work, batches = pickle.load(sys.stdin.buffer)
    # Under PYTHONUNBUFFERED, stdout would drop the rest of a write that Ctrl+Z has cut short.
    with open(sys.stdout.fileno(), "wb", closefd=False) as answers:
        for batch in batches:
            pickle.dump([work(item) for item in batch], answers)
            answers.flush()


if __name__ == "__main__":
    _help()
