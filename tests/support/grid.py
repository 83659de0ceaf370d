"""Like instruments to put side by side."""

from decimal import Decimal

from poverka.tui.grid.opening import open_grid

from .app import App
from .cases import case
from .drafts import of_today, sample, saved


def numbered(session, number):
    session = session.put(("id",), f"id-{number}").put(("number",), f"G-{number}")
    return session.put(("instrument", "serial"), f"S{number:02}")


def refractometer(number):
    """R 142 with water, isooctane and toluene, none of them begun."""
    return numbered(of_today(case("r142-pass")).put(("series",), None), number)


def unread(name, number):
    return numbered(of_today(sample(name)).put(("series",), None), number)


def gauge(number, top="1.6"):
    return unread("jjg-52-pass", number).put(("setup", "range"), [Decimal(0), Decimal(top)])


def side_by_side(app: App, folder, sessions):
    paths = [saved(session, folder, f"{index}.toml") for index, session in enumerate(sessions)]
    return open_grid(app.shell, paths)
