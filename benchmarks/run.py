"""Measures each speed target beside its baseline, on Linux: `python benchmarks/run.py [PART...]`."""

import contextlib
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from statistics import median, quantiles

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import probe
from probe import BASELINES, Reply, alternately, await_bytes, drain, first_frame, press, wall_time

from poverka.model.edit import Edit, apply
from poverka.model.home import Home
from poverka.sessions.writing import session_bytes
from poverka.tui.keys import KeyParser
from support.app import App
from support.drafts import SAMPLES, of_today, sample, saved
from support.terminal import POVERKA, Terminal
from support.typist import Typist

# What is measured, its figure, its baseline's, their unit, and the target: a ratio "×", or a figure.
Row = tuple[str, float, float | None, str, float, bool]
RATIO, ABSOLUTE = True, False


def archive(folder: Path, count: int) -> Path:
    text = session_bytes(sample("r142-pass").put(("number",), "NUMBER"))
    (folder / "sessions").mkdir(parents=True, exist_ok=True)
    for number in range(count):
        (folder / "sessions" / f"{number}.toml").write_bytes(text.replace(b"NUMBER", b"%d" % number))
    return folder


def start(folder: Path) -> Iterator[Row]:
    env = {"POVERKA_HOME": str(archive(folder / "10000", 10_000))}
    ours, bare = alternately(
        lambda: first_frame(lambda: Terminal(env=env, login=False), b"New verification"),
        lambda: first_frame(lambda: Terminal("bare", command=BASELINES, login=False), b"ready"),
    )
    yield "first frame, 10,000 sessions", ours, bare, "s", 1.5, RATIO


def stock(name: str) -> tuple[list[Reply], float]:
    with Terminal(name, command=BASELINES) as terminal:
        await_bytes(terminal, b"eady")
        drain(terminal, 0.3)
        return [press(terminal, "1") for _ in range(40)], probe.idle_bytes(terminal)


def is_saved(reply: bytes) -> bool:
    """Only the letters that differ are redrawn: "saving" becomes "saved" by "ed "."""
    return bool(reply) and (b"ing" not in reply or reply.rfind(b"ed ") > reply.rfind(b"ing"))


def nearly_full(folder: Path) -> tuple[dict[str, list[Reply]], float]:
    """Type the last 60 angles of an initial JJG 863 session that has 1,000 entries in its log."""
    whole = session = of_today(sample("jjg-863-pass"))
    for number in range(1000):
        edit = Edit(("remarks",), f"Remark {number}", f"Remark {number + 1}", why="Typing slip")
        session = apply(session, edit, when=datetime.now().astimezone())
    last = [table for table in whole.series if table["step"] in ("index", "repeatability")][-6:]
    for table in last:
        session = session.put(("series", table["id"], "zero"), None).put(
            ("series", table["id"], "readings"), None
        )
    enters: dict[str, list[Reply]] = {"zero": [], "readings": []}
    with Terminal(saved(session, folder / "jjg")) as terminal:
        await_bytes(terminal, b"Zero")
        drain(terminal, 1.5)
        for table in last:
            for column, angle in [(key, angle) for key in enters for angle in table[key]]:
                press(terminal, angle.text)
                enters[column].append(press(terminal, "\r", until=is_saved))
            press(terminal, "\r")
        terminal.until("PASS · saved")
        return enters, probe.idle_bytes(terminal)


def whole_session(folder: Path) -> tuple[list[Reply], list[Reply], list[Reply], float]:
    """Type a periodic JJG 863 verification key by key, from the first frame to its Chinese PDF."""
    app = App(Home(folder / "rehearsal"))
    Typist(app, sample("jjg-863-fail")).start().fill()
    app.close()
    digits, enters, others = [], [], []
    with Terminal(env={"POVERKA_HOME": str(folder / "whole")}) as terminal:
        await_bytes(terminal, b"New verification")
        drain(terminal)
        for chunk in app.sent:
            for key in [chunk] if len(KeyParser().feed(chunk, 0)) == 1 else chunk:
                reply = press(terminal, key, until=is_saved)
                (digits if key.isdigit() else enters if key == "\r" else others).append(reply)
        terminal.send("\r").until("Written")
        return digits, enters, others, probe.peak_megabytes(terminal.process.pid)


def keys(folder: Path) -> Iterator[Row]:
    (typed, blinking), (updates, _) = stock("input"), stock("table")
    digits, enters, others, memory = whole_session(folder)
    judged, idle = nearly_full(folder)

    def size(replies: list[Reply]) -> float:
        return median(reply.size for reply in replies)

    def times(replies: list[Reply]) -> list[float]:
        return [1000 * reply.seconds for reply in replies]

    update = median(times(updates))
    yield "a typed digit, median", size(digits), size(typed), "bytes", 120, ABSOLUTE
    yield (
        "Enter with its new figures, median",
        size(judged["readings"]),
        size(updates),
        "bytes",
        1500,
        ABSOLUTE,
    )
    yield "idle, a second", idle, blinking, "bytes", 0, ABSOLUTE
    yield "a digit, key to last byte, median", median(times(digits)), median(times(typed)), "ms", 1, RATIO
    yield (
        "Enter, judged and saved, 95th percentile",
        quantiles(times([*judged["zero"], *judged["readings"]]), n=20)[-1],
        update,
        "ms",
        1,
        RATIO,
    )
    yield "the slowest key of a whole session", max(times(digits + enters + others)), update, "ms", 3, RATIO
    yield "memory after a session and its PDF", memory, None, "MB", 200, ABSOLUTE


def commands(folder: Path) -> Iterator[Row]:
    session = SAMPLES / "r142-pass.toml"
    ours, gtc = alternately(
        lambda: wall_time(POVERKA, "check", session), lambda: wall_time(*BASELINES, "gtc")
    )
    yield "cold check", ours, gtc, "s", 0.8, RATIO

    def protocol() -> float:
        (folder / "protocol.pdf").unlink(missing_ok=True)
        return wall_time(POVERKA, "protocol", session, "-o", folder / "protocol.pdf")

    if office := shutil.which("soffice"):
        from openpyxl import Workbook

        book = Workbook()
        for row, table in enumerate(sample("r142-pass").series, 1):
            book.worksheets[0].append([*table["readings"][:5], f"=AVERAGE(A{row}:E{row})"])
        book.save(folder / "sheet.xlsx")
        profile = f"-env:UserInstallation={(folder / 'office').as_uri()}"
        convert = (
            office,
            profile,
            "--headless",
            "--convert-to",
            "pdf",
            "--outdir",
            folder,
            folder / "sheet.xlsx",
        )
        ours, theirs = alternately(protocol, lambda: wall_time(*convert))
        yield "cold protocol", ours, theirs, "s", 1, RATIO
    else:
        yield (
            "cold protocol (no LibreOffice here)",
            alternately(protocol)[0],
            None,
            "s",
            float("inf"),
            ABSOLUTE,
        )


def many(folder: Path) -> Iterator[Row]:
    def check(count: int) -> tuple[float, float]:
        sessions, memory = archive(folder / str(count), count), 0.0
        began = time.perf_counter()
        with Terminal("check", sessions, login=False) as terminal:
            while terminal.process.poll() is None:
                with contextlib.suppress(OSError):
                    memory = max(memory, probe.peak_megabytes(terminal.process.pid))
                time.sleep(0.02)
                while terminal.read(0):
                    pass
                terminal.output = b""
        return time.perf_counter() - began, memory

    few, all_of_them = check(1000), check(10_000)
    yield "check of 10,000 sessions against 1,000", all_of_them[0], few[0], "s", 11, RATIO
    yield "its memory", all_of_them[1], few[1], "MB", 1.5, RATIO


def main() -> int:
    parts = {part.__name__: part for part in (start, keys, commands, many)}
    missed = False
    print("| Measured | poverka | Baseline | Target | |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(POVERKA_HOME=str(Path(scratch, "home")), POVERKA_LANG="en")
        for name in sys.argv[1:] or parts:
            for what, ours, baseline, unit, target, ratio in parts[name](Path(scratch)):
                figure = ours / baseline if ratio and baseline else ours
                missed |= figure > target
                shown = [
                    f"{n:,.{0 if n >= 100 or unit == 'bytes' else 1 if n >= 3 else 2}f} {unit}"
                    if n is not None
                    else ""
                    for n in (ours, baseline)
                ]
                aim = f"≤ {target:g}×: {figure:.2f}×" if ratio else f"≤ {target:,g}"
                print(
                    "|",
                    " | ".join((what, *shown, aim, "missed" if figure > target else "met")),
                    "|",
                    flush=True,
                )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
