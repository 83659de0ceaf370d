"""Sessions to type into."""

from datetime import date, datetime
from importlib.resources import files
from itertools import cycle
from pathlib import Path

from poverka.lab.session_files import load
from poverka.sessions.writing import session_bytes

from .cases import case

SAMPLES = Path(str(files("poverka.sample_sessions")))


def sample(name):
    return load(SAMPLES / f"{name}.toml")


def in_languages(names, languages):
    """Pair samples with languages. A failed or unfinished one repeats a whole one, so it gets only one."""
    in_turn = cycle(languages)
    return [
        (name, language)
        for name in names
        for language in ([next(in_turn)] if name.endswith(("-fail", "-draft")) else languages)
    ]


def of_today(session):
    """Move a session of the past to today, with its standards still valid."""
    today = date.today()
    session = session.put(("date",), today).put(("started",), None)
    for index, record in enumerate(session.conditions):
        session = session.put(("conditions", index, "time"), datetime.combine(today, record["time"].timetz()))
    for name in session.standards:
        session = session.put(("standards", name, "valid_until"), date(today.year + 2, 1, 31))
    return session


def saved(session, folder, name="draft.toml"):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_bytes(session_bytes(session))
    return folder / name


def toluene_unread(folder, **options):
    """An R 142 session of today whose last point, toluene at 1.49693, lacks only its readings."""
    return saved(of_today(case("r142-pass")).put(("series", "toluene", "readings"), None), folder, **options)


def on_disk(path, series="toluene", column="readings"):
    return [str(value) for value in load(path).get("series", series, column) or ()]
