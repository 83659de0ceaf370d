"""Sessions on disk, and commands run on them."""

import os
from datetime import UTC, date, datetime

from poverka.cli.main import main
from poverka.engine.assess import assess
from poverka.lab.audit import differences
from poverka.lab.issuing.issuing import seal
from poverka.sessions.atomic import save_file
from poverka.sessions.seal import content_hash
from poverka.sessions.writing import session_bytes

LONG_AGO = 1_700_000_000
WHEN = datetime(2026, 3, 12, 15, 0, tzinfo=UTC)


def changed(session, **values):
    """instrument__serial="1" sets [instrument] serial."""
    for key, value in values.items():
        session = session.put(tuple(key.split("__")), value)
    return session


def on_day(session, day: date):
    for index, record in enumerate(session.conditions):
        moved = record["time"].replace(day.year, day.month, day.day)
        session = session.put(("conditions", index, "time"), moved)
    return session.put(("date",), day)


def sealed(session, verdict="pass", valid_until=date(2027, 3, 11)):
    """Seal without the papers' heading."""
    issued = {"hash": content_hash(session), "verdict": verdict, "valid_until": valid_until}
    return session.put(("issued",), {key: value for key, value in issued.items() if value})


def issued(session, when=WHEN, language="en", **settings):
    """Seal it as the app does, without giving it out."""
    return seal(session, settings=settings, language=language, when=when)


def audit(session):
    return differences(assess(session))


def store(path, session, *, saved=0):
    """Write it as if long ago; a larger `saved` is later."""
    save_file(path, session_bytes(session))
    os.utime(path, (LONG_AGO + saved, LONG_AGO + saved))
    return path


def poverka(capsys, *arguments):
    code = main([str(argument) for argument in arguments])
    return code, *capsys.readouterr()
