"""Types a finished session into a new one as a metrologist would: it answers whatever the cursor asks."""

from datetime import date

from poverka.model.session import is_live, role_of
from poverka.tui.pages.groups import CollectionPage
from poverka.tui.pages.room import RoomPage
from poverka.tui.pages.series import SeriesPage
from poverka.tui.pages.standards import StandardsPage

from .app import DOWN, ENTER, F6, PAGE_DOWN, ctrl

# The reference case r142-pass, and the inputs that it lacks. Each value ends in Enter; "" is an Enter alone.
# Ctrl+T answers the doubt about the readings' pace: they are copied from paper.
R142_KEYS = {
    "home": ["", ""],
    "instrument": [
        "RX-100",
        "074606",
        "Example Instruments",
        "Сахарный завод 糖厂",
        "Verifier 1",
        "Example Lab",
        "12",
    ],
    "scales": ["0,0002", "1.33 1.50", "1e-5", "n", "", "0.03"],
    "standards": [
        *("Thermohygrometer", "C-2033", "31.01.2099", "0.3", "2", "0.25"),
        *("Water CRM", "C-5179", "2099-01-31", "1.33299", "2e-5", "2", "−0.00009", "n"),
        *("Isooctane CRM", "C-7386", "2099-01-31", "1.39145", "3e-5", "2", "-0.00049", "n"),
        *("Toluene CRM", "C-4748", "2099-01-31", "1.49693", "3e-5", "2", "-0.00056", "n", ""),
    ],
    "room": ["20.3", "48", "1011 hPa"],
    "preparation": ["y", "y", "45", "16", "1.05"],
    "inspection": ["y"],
    "trial": ["y", "y", "y", "1.33303", "1.49697", "20.02", "Rear cover"],
    "water": ["20.00", "1.33305", "1.33305", ctrl("t") + "1.33302", "1.33303", "1.33303", ""],
    "isooctane": ["20.08", "1.39151", "1.39147", "1.39150", "1.39151", "1.39149", ""],
    "toluene": ["19.94", "1.49696", "1.49697", "1.49697", "1.49697", "1.49697", ""],
    "room again": ["11:30", "20.6", "48", "101.1"],
    "result": [""],
}
# Mean, error and U of each point in r142-pass.json, rounded by hand.
R142_FIGURES = (
    *("1.333036", "+0.000046", "0.000024"),
    *("1.391496", "+0.000085", "0.000038"),
    *("1.496968", "+0.000004", "0.000036"),
)


def typed(value):
    if isinstance(value, bool):
        return "+" if value else "-"
    if isinstance(value, list):
        return " ".join(map(str, value))
    return "" if value is None else str(value)


class Typist:
    def __init__(self, app, source):
        self.app, self.source = app, source
        self.standards = {}  # the new session's ids, to the source's
        self.series = {}
        self.waiting = [table for table in source.series if is_live(table)]

    def start(self):
        """From the home screen."""
        self.app.enter(self.app.shell.words(self.source.profile.name))
        self.app.press(*[DOWN] * self.source.profile.kinds.index(self.source.get("kind")), ENTER)
        return self

    def fill(self):
        app = self.app
        for _ in range(3000):
            work = app.work
            page, cell = work.page, work.cell
            if page.id in ("room-end", "result") and self.waiting and not work.stopped:
                self._add_point()
            elif page.id == "result":
                return self
            elif cell.field is None:
                app.press(ENTER)
            elif isinstance(page, SeriesPage):
                self._series(page, cell)
            else:
                self._answer(cell, self._value(page, cell))
            assert not app.work.refusal, app.screen
        raise AssertionError(app.screen)

    def _answer(self, cell, value):
        if value is None and (cell.required or cell.proposed() is not None):
            self.app.press(PAGE_DOWN)
        else:
            self.app.enter("" if value is not None and str(value) == str(cell.proposed()) else typed(value))

    def _value(self, page, cell):
        source, session = self.source, self.app.session
        if isinstance(page, StandardsPage):
            for name, table in session.standards.items():
                if name not in self.standards:
                    self.standards[name] = self._next_standard(role_of(table))
            if not cell.address:
                return source.get("standards", self._next_standard(cell.id[1]) or "", "name")
            if cell.address[-1] == "valid_until":  # the sources are of the past; this session is of today
                return date(date.today().year + 2, 1, 31)
            return source.get("standards", self.standards[cell.address[1]], *cell.address[2:])
        if isinstance(page, CollectionPage) and not cell.address:
            return next(
                (n for n in source.named(f"setup.{page.id}") if not session.get("setup", page.id, n)), None
            )
        if isinstance(page, RoomPage):
            records = [record for record in source.conditions if is_live(record)]
            return records[-1 if page.id == "room-end" else 0].get(cell.field.key)
        return source.get(*cell.address)

    def _next_standard(self, role):
        left = (
            n
            for n, t in self.source.standards.items()
            if role_of(t) == role and n not in self.standards.values()
        )
        return next(left, None)

    def _own(self, table):
        """Return a series' keys with its standard under the new session's id."""
        names = {theirs: ours for ours, theirs in self.standards.items()}
        several = " + ".join(names.get(name, name) for name in table.get("standards", ())) or "-"
        return {**table, "standard": names.get(table.get("standard")), "standards": several}

    def _series(self, page, cell):
        if page.id not in self.series:
            keys = [key for key in page.step.each if key in page.table]
            alike = (
                t
                for t in self.waiting
                if t["step"] == page.step.id and all(self._own(t).get(k) == page.table[k] for k in keys)
            )
            self.series[page.id] = table = next(alike, None)
            if table is not None:
                self.waiting.remove(table)
        table = self.series[page.id]
        if table is None:
            self.app.press(PAGE_DOWN)
            return
        value = self._own(table).get(cell.address[2])
        if cell.field.count:
            value = value[cell.address[3]] if cell.address[3] < len(value or ()) else None
        self._answer(cell, value)

    def _add_point(self):
        words = self.app.shell.words
        self.app.press(F6).enter(
            words(next(c for c in self.app.work.commands() if c.title.source == "work.add-point").title)
        )
        self.app.enter(words(self.source.profile.steps[self.waiting[0]["step"]].title))
