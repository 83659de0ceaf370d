"""The app's main screens, on a small lab of synthetic sessions. They need the tests' clock."""

from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

from poverka.tui.work.workspace import open_file

from .app import ESC, F6, F7, PAGE_DOWN, App, ctrl
from .drafts import of_today, sample
from .grid import gauge, side_by_side
from .records import changed, issued, on_day, store

SIZES = ((80, 24), (140, 40))
_WARMING = ("20.2", "20.3", "20.5", "20.8", "20.9", "20.7", "20.6", "20.4")


def refractometer(number, day, shift="0"):
    """The draft sample's instrument, measured whole, with every reading moved by `shift`."""
    session = on_day(sample("r142-draft"), day)
    session = changed(session, number=number, id=f"id-{number}")
    toluene = {"id": "toluene", "step": "index", "standard": "toluene", "temperature": Decimal("20.02")}
    session = session.put(("series",), [*session.series, toluene])
    for name, readings in {
        "water": "1.33300 1.33299 1.33302 1.33302 1.33299",
        "cyclohexane": "1.42625 1.42627 1.42625 1.42624 1.42626",
        "toluene": "1.49699 1.49701 1.49700 1.49698 1.49700",
    }.items():
        values = [Decimal(reading) + Decimal(shift) for reading in readings.split()]
        session = session.put(("series", name, "readings"), values)
    first = session.conditions[0]
    records = [
        {**first, "time": first["time"] + timedelta(minutes=15 * at), "temperature": Decimal(value)}
        | {"humidity": Decimal(47 + at // 2)}
        for at, value in enumerate(_WARMING)
    ]
    return session.put(("conditions",), records)


def given_out(session):
    return issued(session, datetime.combine(session.head.date, time(15), UTC))


def fill_lab(home):
    """Return the paths of today's drafts. The refractometer was verified in each of the last two years."""
    today = date.today()
    for years, shift in ((2, "-0.00005"), (1, "-0.00002")):
        day = today.replace(year=today.year - years) + timedelta(days=5)
        store(home.sessions / f"{years}.toml", given_out(refractometer(f"{day.year}-088", day, shift)))
    for name in ("mi-206-weighing", "oiml-r76-fail", "iso-8655-pass"):
        store(home.sessions / f"{name}.toml", given_out(sample(name)))
    whole = refractometer("2026-103", today)
    drafts = {
        "series": whole.put(
            ("series", "toluene", "readings"), whole.get("series", "toluene", "readings")[:3]
        ),
        "pass": changed(whole, number="2026-104", id="id-104", instrument__serial="005117"),
        "fail": of_today(sample("jjg-52-fail")),
    }
    return {
        name: store(home.sessions / f"{name}.toml", session, saved=at)
        for at, (name, session) in enumerate(drafts.items(), 1)
    }


def scenes(home, language):
    """Yield the name of each screen, and the app while it shows that screen."""
    drafts = fill_lab(home)
    app = App(home, language=language, size=SIZES[-1])

    def settled():
        app.shell.lab.refresh_archive()
        return app.settle().press("").settle()  # drawing asks for more

    yield "home", settled()
    yield "archive", app.press(F6).settle()
    app.press(ESC)
    open_file(app.shell, drafts["series"])
    yield "series", settled()
    yield "commands", app.press(ctrl("p"))
    yield "explain", app.press(ESC, F7)
    app.press(ESC).work.open_page("instrument")
    yield "form", app
    app.press(ctrl("w"))
    for name in ("pass", "fail"):
        open_file(app.shell, drafts[name])
        app.press(*[PAGE_DOWN] * len(app.work.pages))
        yield name, settled()
        app.press(ctrl("w"))
    side_by_side(app, home.root.parent / "grid", [gauge(number) for number in range(1, 6)])
    app.enter("0", "0", "0", "0", "0", "0", "0", "0", "0", "0", "0.40", "0.41", "0.39")
    yield "grid", app.until(lambda: app.work.save_state.kind == "saved")
    app.close()
