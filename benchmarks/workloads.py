"""The sessions and archives that the benchmark works on."""

import re
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from random import Random

from poverka.engine.assess import assess
from poverka.engine.catalog import EXAMPLES
from poverka.lab.session_files import parse_session
from poverka.lab.visits.sharing import exchange
from poverka.lab.visits.visit import Visit, changing_visit
from poverka.model.edit import Edit, apply, edited
from poverka.model.field import Table
from poverka.model.home import Home
from poverka.model.session import Session
from poverka.sessions.atomic import save_file
from poverka.sessions.tomltext import dump_toml
from poverka.sessions.writing import session_bytes
from poverka.tui.pages.series import SeriesPage
from support.app import App, ctrl
from support.drafts import SAMPLES, of_today, sample, saved

CHANNELS = 5


def copies(folder: Path, count: int) -> Path:
    """Fill an archive with one R 142 session under different numbers."""
    if folder.exists():  # an earlier part has made it
        return folder
    text = session_bytes(sample("r142-pass").put(("number",), "NUMBER"))
    (folder / "sessions").mkdir(parents=True, exist_ok=True)
    for number in range(count):
        (folder / "sessions" / f"{number}.toml").write_bytes(text.replace(b"NUMBER", b"%d" % number))
    return folder


def different(folder: Path, count: int) -> Path:
    """Fill an archive with the samples of all procedures in turn, each with readings of its own."""
    rng, samples = Random(1), [sample(path.stem) for path in sorted(SAMPLES.glob("*.toml"))]
    (folder / "sessions").mkdir(parents=True, exist_ok=True)
    for number in range(count):
        session = samples[number % len(samples)]
        session = session.put(("number",), str(number)).put(("instrument", "serial"), f"S{number}")
        for table in session.series:
            if readings := list(table.get("readings", ())):
                readings[rng.randrange(len(readings))] = rng.choice(readings)
                session = session.put(("series", table["id"], "readings"), readings)
        (folder / "sessions" / f"{number}.toml").write_bytes(session_bytes(session))
    return folder


def nearly_full() -> tuple[Session, list[Table]]:
    """Return an initial JJG 863 session with 1,000 log entries, and the six series whose angles it lacks."""
    session = of_today(sample("jjg-863-pass"))
    last = [table for table in session.series if table["step"] in ("index", "repeatability")][-6:]
    for number in range(1000):
        edit = Edit(("remarks",), f"Remark {number}", f"Remark {number + 1}", why="Typing slip")
        session = apply(session, edit, when=datetime.now().astimezone())
    for table in last:
        for column in ("zero", "readings"):
            session = session.put(("series", table["id"], column), None)
    return session, last


def long_gauge(series: int, unread: int) -> tuple[Session, list[str]]:
    """Return a session of a gauge with five channels, read up and down, and the readings that it lacks.

    Each point's variation rests on another series, so they cannot all be judged apart. A procedure plans at
    most 400 points; so four series in five are points, and the fifth is a first attempt that was voided.
    """
    head, mark, step = (EXAMPLES / "pressure-gauge.toml").read_text("utf-8").partition("[steps.pressure]")
    points = [2 * number for number in range(series * 4 // 5 // CHANNELS // 2)]
    step = re.sub(r"points = \[.*\]", f"points = {points}", mark + step)
    steps = [step.replace("steps.pressure", f"steps.channel_{number}") for number in range(CHANNELS)]
    certified = {"certificate": "C-1", "valid_until": date(date.today().year + 2, 1, 31)}
    tables = {
        "format": 1,
        "procedure": "example-pressure-gauge",
        "kind": "periodic",
        "number": "1",
        "date": date.today(),
        "verifier": "A. Verifier",
        "organization": "Laboratory",
        "instrument": {"model": "PG-5", "serial": "1", "manufacturer": "Maker", "owner": "Owner"},
        "setup": {"range": [0, 10], "class": Decimal("1.5")},
        "checks": {"preparation": True, "inspection": True, "trial": True},
        "conditions": [{"time": datetime.now().replace(microsecond=0), "temperature": 21, "humidity": 50}],
        "standards": {
            "meter": {"role": "climate", "name": "Room meter", **certified},
            "calibrator": {"name": "Calibrator", "error": Decimal("0.005"), **certified},
        },
        "profile": {"text": head + "\n".join(steps)},
    }
    session, rng = parse_session(dump_toml(tables).encode()), Random(1)
    planned = [{**point.table, "standard": "calibrator"} for point in assess(session).points]
    readings = [round(table["nominal"] + Decimal(rng.randrange(4)) / 100, 2) for table in planned]
    read = [{**table, "readings": [value]} for table, value in zip(planned, readings, strict=True)]
    void = [{**table, "id": f"{table['id']}-first", "void": "Overshot"} for table in read[::4]]
    return session.put(("series",), void + read[:-unread]), [str(value) for value in readings[-unread:]]


def side_by_side(folder: Path, like: Session, count: int) -> App:
    """Return the app in a visit's grid of like instruments, inspected and not yet read."""
    app = App(Home(folder), saved(like, Home(folder).sessions))
    app.press(ctrl("g")).enter(*(f"S{number:02}" for number in range(2, count + 1)), "")
    while not isinstance(app.work.page, SeriesPage):
        app.enter("y" if app.work.cell.field.type == "bool" else "3")
    return app


def visit(folder: Path, count: int) -> Path:
    """Fill a home with one visit of R 142 sessions that are ready to be issued."""
    home, like = Home(folder), of_today(sample("r142-pass"))
    planned, when = Visit.new(date.today(), "Customer"), datetime.now().astimezone()
    with changing_visit(home, planned) as current:
        for number in range(count):
            session = like.put(("number",), f"V{number}").put(("instrument", "serial"), f"S{number}")
            session, path = session.put(("visit", "id"), planned.id), home.sessions / f"visit-{number}.toml"
            save_file(
                path, session_bytes(edited(session, exchange(session, path, current, home, when), when))
            )
    return folder
