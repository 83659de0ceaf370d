"""Times and bytes, as seen from the other end of a pty or from outside a process."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from support.terminal import Terminal

BASELINES = (sys.executable, str(Path(__file__).with_name("baselines.py")))
# A reply has ended when nothing has come for this long.
QUIET_SECONDS = 0.08
QUICK_SECONDS = 0.03  # for a digit, which is drawn at one go


@dataclass(frozen=True)
class Reply:
    seconds: float  # from the key to the last byte
    size: int


def await_bytes(terminal: Terminal, wanted: bytes) -> None:
    """pyte is too slow to stand between a frame and the clock."""
    terminal.until(lambda: wanted in terminal.output)


def first_frame(start: Callable[[], Terminal], wanted: bytes) -> float:
    began = time.perf_counter()
    with start() as terminal:
        await_bytes(terminal, wanted)
        return time.perf_counter() - began


def first_answer(start: Callable[[], Terminal], wanted: bytes) -> float:
    """From the start to the echo of a key that is pressed as soon as the first frame is there."""
    began = time.perf_counter()
    with start() as terminal:
        await_bytes(terminal, wanted)
        terminal.output = b""
        await_bytes(terminal.send("@"), b"@")
        return time.perf_counter() - began


def drain(terminal: Terminal, quiet: float = QUIET_SECONDS) -> None:
    while terminal.read(quiet):
        pass


def press(
    terminal: Terminal, key: str, *, until: Callable[[bytes], bool] = bool, quiet: float = QUIET_SECONDS
) -> Reply:
    """`until` says when the reply may be whole; a key that draws nothing is given a second."""
    began = ended = time.perf_counter()
    terminal.send(key)
    reply = b""
    while data := terminal.read(quiet if until(reply) else 1):
        reply, ended = reply + data, time.perf_counter()
    return Reply(ended - began, len(reply))


def idle_bytes(terminal: Terminal, seconds: float = 4) -> float:
    before, end = len(terminal.output), time.monotonic() + seconds
    while time.monotonic() < end:
        terminal.read(0.05)
    return (len(terminal.output) - before) / seconds


def alternately(*measures: Callable[[], float], runs: int = 7) -> list[float]:
    """Return each one's median. They take turns, so that a busy moment falls on all alike."""
    for measure in measures:
        measure()  # fills the disk cache
    return [median(column) for column in zip(*([m() for m in measures] for _ in range(runs)), strict=True)]


def wall_time(*command: object, env: Mapping[str, str] | None = None, exits: int = 0) -> float:
    began = time.perf_counter()
    done = subprocess.run(list(map(str, command)), env={**os.environ, **(env or {})}, capture_output=True)
    if done.returncode != exits:
        raise RuntimeError(f"{command} ended with {done.returncode}: {done.stderr[-500:]!r}")
    return time.perf_counter() - began


def peak_megabytes(pid: int) -> float:
    """Linux only. `ru_maxrss` would count the benchmark's own memory from before the exec."""
    status = Path(os.sep, "proc", str(pid), "status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024 if "VmHWM:" in status else 0
