"""Measures each speed target beside its baseline, on Linux: `python benchmarks/run.py [PART...]`."""

import compileall
import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cache, partial
from pathlib import Path
from statistics import median, quantiles

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import probe
import workloads
from probe import BASELINES, Reply, alternately, await_bytes, drain, first_frame, press, wall_time

from poverka.model.field import Table
from poverka.model.home import Home
from poverka.model.session import Session
from poverka.tui.keys import KeyParser
from support.app import DOWN, F9, App
from support.drafts import SAMPLES, of_today, sample, saved
from support.grid import unread
from support.terminal import POVERKA, Terminal
from support.typist import Typist

# What is measured, its figure, its baseline's, their unit, and the target: a ratio "×", or a figure.
Row = tuple[str, float, float | None, str, float, bool]
RATIO, ABSOLUTE = True, False
NO_TARGET = float("inf")
R142 = SAMPLES / "r142-pass.toml"


def bare_app() -> float:
    return first_frame(lambda: Terminal("bare", command=BASELINES, login=False), b"ready")


def opening(what: str, target: float, app: Callable[[], Terminal], wanted: bytes) -> Iterator[Row]:
    frame, answer, bare = alternately(
        partial(first_frame, app, wanted), partial(probe.first_answer, app, wanted), bare_app
    )
    yield what, frame, bare, "s", target, RATIO
    yield "its first key answered", answer, bare, "s", NO_TARGET, RATIO


def start(folder: Path) -> Iterator[Row]:
    env = {"POVERKA_HOME": str(workloads.copies(folder / "10000", 10_000))}
    app = partial(Terminal, env=env, login=False)
    yield from opening("first frame, 10,000 sessions", 1.5, app, b"New verification")


def draft(folder: Path) -> Iterator[Row]:
    """The largest session, as it is opened again after a dropped link: one angle short of its end."""
    env = {"POVERKA_HOME": str(workloads.copies(folder / "10000", 10_000))}
    session = of_today(sample("jjg-863-pass"))
    last = [table for table in session.series if table["step"] == "index"][-1]
    path = saved(session.put(("series", last["id"], "readings"), last["readings"][:-1]), folder / "draft")
    app = partial(Terminal, path, env=env, login=False)
    yield from opening("first frame of a draft with its figures", 1.4, app, b"Commands")


@cache
def stock(name: str) -> tuple[list[Reply], float]:
    with Terminal(name, command=BASELINES) as terminal:
        await_bytes(terminal, b"eady")
        drain(terminal, 0.3)
        quiet = probe.QUICK_SECONDS if name == "input" else probe.QUIET_SECONDS
        return [press(terminal, "1", quiet=quiet) for _ in range(40)], probe.idle_bytes(terminal)


def is_saved(reply: bytes) -> bool:
    """Only the letters that differ are redrawn: "saving" becomes "saved" by "ed "."""
    return bool(reply) and (b"ing" not in reply or reply.rfind(b"ed ") > reply.rfind(b"ing"))


def last_angles(folder: Path) -> tuple[dict[str, list[Reply]], float]:
    """Type the last 60 angles of the largest session."""
    session, last = workloads.nearly_full()
    enters: dict[str, list[Reply]] = {"zero": [], "readings": []}
    with Terminal(saved(session, folder / "jjg")) as terminal:
        drain(terminal.listening(), 1.5)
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
        drain(terminal.listening())
        for chunk in app.sent:
            for key in [chunk] if len(KeyParser().feed(chunk, 0)) == 1 else chunk:
                quiet = probe.QUICK_SECONDS if key.isdigit() else probe.QUIET_SECONDS
                reply = press(terminal, key, until=is_saved, quiet=quiet)
                (digits if key.isdigit() else enters if key == "\r" else others).append(reply)
        terminal.send("\r").until("Written")
        return digits, enters, others, probe.peak_megabytes(terminal.process.pid)


def size(replies: list[Reply]) -> float:
    return median(reply.size for reply in replies)


def times(replies: list[Reply]) -> list[float]:
    return [1000 * reply.seconds for reply in replies]


def keys(folder: Path) -> Iterator[Row]:
    (typed, _), (updates, _) = stock("input"), stock("table")
    digits, enters, others, memory = whole_session(folder)
    slowest = max(times(digits + enters + others))
    yield "a typed digit, median", size(digits), size(typed), "bytes", 60, ABSOLUTE
    yield "a digit, key to last byte, median", median(times(digits)), median(times(typed)), "ms", 1, RATIO
    yield "the slowest key of a whole session", slowest, median(times(updates)), "ms", 3, RATIO
    yield "memory after a session and its PDF", memory, None, "MB", 200, ABSOLUTE


def enter(folder: Path) -> Iterator[Row]:
    (_, blinking), (updates, _) = stock("input"), stock("table")
    judged, idle = last_angles(folder)
    slow = quantiles(times([*judged["zero"], *judged["readings"]]), n=20)[-1]
    yield (
        "Enter with its new figures, median",
        size(judged["readings"]),
        size(updates),
        "bytes",
        1500,
        ABSOLUTE,
    )
    yield "Enter, judged and saved, 95th percentile", slow, median(times(updates)), "ms", 1, RATIO
    yield "idle, a second", idle, blinking, "bytes", 0, ABSOLUTE


def series(folder: Path) -> Iterator[Row]:
    """Two copies of the app take turns, so that a busy moment falls on both alike."""
    (few, of_few), (lots, of_lots) = workloads.long_gauge(50, unread=16), workloads.long_gauge(500, unread=16)
    with Terminal(saved(few, folder / "50")) as short, Terminal(saved(lots, folder / "500")) as long:
        enters: dict[Terminal, list[Reply]] = {short: [], long: []}
        for terminal in enters:
            drain(terminal.listening(), 1.5)
        for readings in zip(of_few, of_lots, strict=True):
            for terminal, reading in zip(enters, readings, strict=True):
                press(terminal, "\r", until=is_saved)  # takes the proposed standard
                press(terminal, reading)
                enters[terminal].append(press(terminal, "\r", until=is_saved))
        for terminal in enters:
            terminal.until("PASS · saved")
    ours, baseline = median(times(enters[long])), median(times(enters[short]))
    yield "Enter with 500 series against 50, median", ours, baseline, "ms", 2, RATIO


def grid_enters(
    folder: Path, like: Session, typed: Callable[[Table, str], str]
) -> dict[tuple[str, str], list[float]]:
    """By field: Enter's median processor time, to its "frame" and in "all", among 20 and alone."""
    apps = {
        count: workloads.side_by_side(folder / f"{like.profile.id}-{count}", like, count) for count in (20, 1)
    }
    spent: dict[tuple[str, str], dict[int, list[float]]] = {}
    while apps[1].work.cell.field is not None:
        for count, app in apps.items():  # they take turns, point by point
            block = app.work.block
            while app.work.block == block and (field := app.work.cell.field) is not None:
                app.press(typed(app.work.page.table, field.key) if field.count else "")
                source, began = app.work, time.process_time()
                app.shell.key("enter")
                app.shell.frame(*app.size)
                source.draft.saver.flush()
                answered = time.process_time()
                app.shell.catch_up()
                for column in app.work.grid.columns:
                    column.draft.saver.flush()
                app.shell.pump()
                app.shell.frame(*app.size)  # the one that says "saved"
                for part, ended in (("frame", answered), ("all", time.process_time())):
                    spent.setdefault((field.key, part), {}).setdefault(count, []).append(ended - began)
    for app in apps.values():
        app.close()
    return {key: [1000 * median(own[count]) for count in apps] for key, own in spent.items()}


def grid(folder: Path) -> Iterator[Row]:
    many, one = grid_enters(folder, unread("jjg-52-pass", 1), lambda table, _: str(table["nominal"]))[
        "readings", "all"
    ]
    yield "Enter in a grid of 20 against 1, median", many, one, "ms", 2, RATIO

    def in_bath(table: Table, key: str) -> str:
        return str(100 + Decimal("0.385") * table["nominal"] if key == "readings" else table["nominal"])

    spent = grid_enters(folder, unread("iec-60751-pass", 1), in_bath)
    many, one = spent["reference_readings", "frame"]
    yield "Enter on a value that 20 share, to its frame, median", many, one, "ms", 2, RATIO
    many, one = spent["reference_readings", "all"]
    yield "until all 20 have judged and saved it", many, one, "ms", NO_TARGET, RATIO


def check(folder: Path) -> Iterator[Row]:
    ours, gtc = alternately(lambda: wall_time(POVERKA, "check", R142), lambda: wall_time(*BASELINES, "gtc"))
    yield "cold check", ours, gtc, "s", 0.4, RATIO


def trials(folder: Path) -> Iterator[Row]:
    def seconds(python: str, name: str) -> float:
        return float(subprocess.check_output([python, Path(__file__).with_name("trials.py"), name]))

    ours = partial(seconds, sys.executable, "poverka")
    if python := os.environ.get("SUNCAL_PYTHON"):
        own, theirs = alternately(ours, partial(seconds, python, "suncal"), runs=5)
        yield "10⁶ Monte Carlo trials", own, theirs, "s", 1, RATIO
    else:
        yield (
            "10⁶ Monte Carlo trials (no Suncal here)",
            alternately(ours)[0],
            None,
            "s",
            NO_TARGET,
            ABSOLUTE,
        )


def cold_protocol(folder: Path) -> float:
    (folder / "protocol.pdf").unlink(missing_ok=True)
    return wall_time(POVERKA, "protocol", R142, "-o", folder / "protocol.pdf")


def protocol(folder: Path) -> Iterator[Row]:
    write = partial(cold_protocol, folder)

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
        ours, theirs = alternately(write, lambda: wall_time(*convert))
        yield "cold protocol", ours, theirs, "s", 0.7, RATIO
    else:
        yield (
            "cold protocol (no LibreOffice here)",
            alternately(write)[0],
            None,
            "s",
            NO_TARGET,
            ABSOLUTE,
        )


def batch(folder: Path) -> Iterator[Row]:
    """From the key that confirms it to the screen that names the folder."""

    write = partial(cold_protocol, folder)

    with Terminal(env={"POVERKA_HOME": str(workloads.visit(folder / "visit", 50))}) as terminal:
        terminal.until("Visit: Customer").send("\r").until("ready to issue").send(F9).until("Issue them (50)")
        began = time.perf_counter()
        terminal.send(DOWN + "\r").until("Sessions issued: 50", patience=600)
        ours = time.perf_counter() - began
    yield "a visit of 50: sealed, with papers and labels", ours, alternately(write)[0], "s", 20, RATIO


def thousand(folder: Path) -> Iterator[Row]:
    home = workloads.different(folder / "different", 1000)

    def index() -> float:
        shutil.rmtree(home / "cache", ignore_errors=True)
        return wall_time(POVERKA, "archive", env={"POVERKA_HOME": str(home)})

    read = partial(wall_time, *BASELINES, "tomllib", home)
    read()  # fills the disk cache
    check = partial(wall_time, POVERKA, "check", home, exits=1)  # some of them fail
    rounds = [(read(), check(), index()) for _ in range(5)]
    baseline, checked, indexed = map(median, zip(*rounds, strict=True))
    yield "check of 1,000 different sessions", checked, baseline, "s", 3, RATIO
    yield "their first index", indexed, baseline, "s", 3, RATIO


def many(folder: Path) -> Iterator[Row]:
    def check_all(count: int) -> tuple[float, float]:
        sessions, memory = workloads.copies(folder / str(count), count), 0.0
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

    few, all_of_them = check_all(1000), check_all(10_000)
    yield "check of 10,000 sessions against 1,000", all_of_them[0], few[0], "s", 11, RATIO
    yield "its memory", all_of_them[1], few[1], "MB", 1.5, RATIO


def compile_sources() -> None:
    """pip has compiled the baselines' libraries, as it does an installed poverka; a checkout may not be."""
    for package in Path(__file__).parents[1].glob("*/__init__.py"):
        compileall.compile_dir(package.parent, quiet=1)


def main() -> int:
    parts = {
        part.__name__: part
        for part in (start, draft, keys, enter, series, grid, check, trials, protocol, batch, thousand, many)
    }
    if unknown := [name for name in sys.argv[1:] if name not in parts]:
        print(f"There is no part {unknown[0]}. Choose from: {', '.join(parts)}.", file=sys.stderr)
        return 2
    compile_sources()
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
                outcome = "missed" if figure > target else "met"
                if target == NO_TARGET:
                    aim, outcome = f"{figure:.2f}×" if ratio else "", ""
                print("|", " | ".join((what, *shown, aim, outcome)), "|", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
