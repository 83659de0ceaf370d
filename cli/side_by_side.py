"""Long runs over many files, on all of the machine's cores."""

import os
import signal
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import TypeVar

Result = TypeVar("Result")
FEWEST = 100  # files for each process, below which starting it costs more than it saves
_MOST_PROCESSES = 8
_BATCH = 10


def side_by_side(work: Callable[[str], Result], paths: Sequence[str]) -> Generator[Result, None, None]:
    """Yield each file's result, in their order. `work` and its results must be fit to pickle."""
    done, processes = 0, min(_cores(), _MOST_PROCESSES, len(paths) // FEWEST)
    if processes > 1:
        for result in _in_processes(work, paths, processes):
            done += 1
            yield result
    yield from map(work, paths[done:])


def _cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


def _in_processes(work: Callable[[str], Result], paths: Sequence[str], count: int) -> Iterator[Result]:
    """It ends early if the system allows no processes, or has killed one."""
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor  # late: most runs have one file

    try:
        pool = ProcessPoolExecutor(count, initializer=_follow_parent)
    except (OSError, NotImplementedError):
        return
    try:
        yield from pool.map(work, paths, chunksize=_BATCH)
    except (OSError, BrokenExecutor):
        return
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Ctrl+C is the parent's to answer; and if that is killed, no process stays behind."""
    from multiprocessing import parent_process

    def leave_with_it() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_it, daemon=True).start()
