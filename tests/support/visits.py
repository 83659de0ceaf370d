"""A visit worked at chosen hours of today."""

from datetime import date, datetime, time
from decimal import Decimal

from poverka.engine.assess import assess
from poverka.lab.archive.archive import Archive
from poverka.lab.drafts.draft import Draft
from poverka.lab.session_files import load
from poverka.lab.visits.sharing import share
from poverka.lab.visits.starting import start_next, visit_of
from poverka.model.edit import Edit

from .drafts import of_today, sample, saved


def at(hour, day=None):
    return datetime.combine(day or date.today(), time.fromisoformat(hour)).astimezone()


def room(hour, temperature, day=None, **more):
    usual = {"temperature": Decimal(str(temperature)), "humidity": 47, "pressure": Decimal("100.1")}
    return {"time": at(hour, day), **usual, **more}


class Day:
    """The first instrument is a sample that passes, with the given records of the room."""

    def __init__(self, home, clock, records, name="r142-pass"):
        self.home, self.clock = home, clock
        clock.move_to(at("09:00"))
        self.source = of_today(sample(name)).put(("conditions",), records)
        self.first = saved(self.source, home.sessions, "first.toml")

    @property
    def archive(self):
        (archive := Archive(self.home)).refresh()
        return archive

    @property
    def visit(self):
        return visit_of(load(self.first), self.archive)

    def next(self, serial, hour, like=None):
        self.clock.move_to(at(hour))
        like = like or self.first
        return start_next(load(like), like, serial, settings={}, archive=self.archive).path

    def edit(self, path, hour, changes=(), why=""):
        """Open it, make these changes and close it, sharing as the app does."""
        self.clock.move_to(at(hour))
        draft = Draft.open(path, lambda: None)
        share(draft, self.home)
        for address, value in dict(changes).items():
            draft.change([Edit(address, draft.session.get(*address), value, why=why)])
            share(draft, self.home)
        draft.close(self.home)
        return load(path)

    def record(self, path, hour, temperature, **more):
        address = ("conditions", len(self.edit(path, hour).conditions))
        return self.edit(path, hour, {address: room(hour, temperature, **more)})

    def begin(self, path, hour):
        self.edit(path, hour, {("setup",): self.source.setup, ("checks",): self.source.checks})

    def finish(self, path, hour):
        return self.edit(path, hour, {("series",): self.source.series})

    def work(self, serial, start, end):
        path = self.next(serial, start)
        self.begin(path, start)
        self.finish(path, end)
        return path


def temperatures(path):
    return [str(record["temperature"]) for record in load(path).conditions if "void" not in record]


def verdict(path):
    return assess(load(path)).verdict
