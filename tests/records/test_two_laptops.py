"""Two laptops draft, issue, correct, abandon, annul, copy folders and are killed, at random."""

import csv
import os
import random
import shutil
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from importlib.resources import files
from xml.etree import ElementTree

import pytest

from poverka.lab.archive.archive import Archive
from poverka.lab.drafts.new_sessions import correction, new_session, stem_of
from poverka.lab.issuing import ledger
from poverka.lab.issuing.issuing import place_files, seal
from poverka.lab.issuing.ledger import Prepared, finish_interrupted, give_out
from poverka.lab.issuing.review import annulled, change_file
from poverka.lab.outputs.exports import write_arshin, write_csv
from poverka.lab.session_files import load
from poverka.model.home import Home
from poverka.model.message import UserError
from poverka.sessions import atomic
from poverka.sessions.writing import session_bytes
from support.records import WHEN, changed

SAMPLE = load(files("poverka.sample_sessions") / "r142-pass.toml")
SEEDS = int(os.environ.get("POVERKA_LAPTOPS", "4"))
STEPS = 36


class Killed(BaseException):
    pass


def papers(session):
    """Stand in for the PDFs, which take a second each."""
    return {f"{stem_of(session)}_{session.issue.hash[:8]}.pdf": b"paper"}


class Laptop:
    def __init__(self, root, prefix):
        self.home, self.settings = Home(root), {"prefix": prefix}
        self.archive = Archive(self.home)
        self.given = {}  # the seal of each number that it has issued
        self.knows = set()  # the seals that it must never lose
        self.annulled = set()

    def files(self, *, issued):
        paths = sorted(self.home.sessions.rglob("*.toml"))
        return [path for path in paths if load(path).issued == issued]

    def save(self, session):
        atomic.save_file(self.home.sessions / f"{stem_of(session)}.toml", session_bytes(session))


class Lab:
    def __init__(self, tmp_path, seed, monkeypatch):
        self.dice, self.clock, self.out = random.Random(seed), WHEN, tmp_path
        self.laptops = [Laptop(tmp_path / name, f"{name}-") for name in "AB"]
        self.writes_left, self.done = None, Counter()
        write = atomic.write_atomically

        def mortal(path, content):
            if self.writes_left is not None:
                self.writes_left -= 1
                if self.writes_left < 0:
                    raise Killed
            write(path, content)

        monkeypatch.setattr(atomic, "write_atomically", mortal)
        monkeypatch.setattr(
            ledger, "write_papers", lambda s, folder, settings: place_files(folder, papers(s))
        )

    def step(self):
        laptop, other = self.dice.sample(self.laptops, 2)
        action = self.dice.choice(
            ["draft", "issue", "issue", "issue", "edit", "correct", "annul", "copy", "copy"]
        )
        self.clock += timedelta(minutes=1)
        killable = action in ("issue", "annul") and self.dice.random() < 0.4
        self.writes_left = self.dice.randrange(4) if killable else None
        try:
            getattr(self, action)(laptop, other)
            self.done[action] += 1
        except UserError:
            self.done["refused"] += 1
        except Killed:
            self.done["killed"] += 1
            self.writes_left, laptop.archive = None, Archive(laptop.home)
            finish_interrupted(laptop.home, laptop.settings)
        self.writes_left = None

    def pick(self, laptop, *, issued):
        if found := laptop.files(issued=issued):
            return self.dice.choice(found)
        raise UserError("files.gone")

    def spoiled(self, session):
        """Half of the time the mean misses the limit."""
        series, shift = session.series[0], Decimal(self.dice.choice(["0", "0.001"]))
        readings = [reading + shift for reading in SAMPLE.series[0]["readings"]]
        session = session.put(("series", series["id"], "readings"), readings)
        return changed(session, remarks=f"Note {self.dice.randrange(10**6)}")

    def draft(self, laptop, _):
        head = new_session(SAMPLE.profile, "periodic", settings=laptop.settings, archive=laptop.archive).head
        serial = str(self.dice.randrange(3))
        laptop.save(self.spoiled(changed(SAMPLE, id=head.id, number=head.number, instrument__serial=serial)))

    def edit(self, laptop, _):
        path = self.pick(laptop, issued=False)
        atomic.save_file(path, session_bytes(self.spoiled(load(path))))

    def correct(self, laptop, _):
        old = load(self.pick(laptop, issued=True))
        laptop.save(self.spoiled(correction(old, settings=laptop.settings, archive=laptop.archive)))

    def issue(self, laptop, other):
        if not laptop.files(issued=False):
            self.writes_left, left = None, self.writes_left
            self.draft(laptop, other)
            self.writes_left = left
        path = self.pick(laptop, issued=False)
        sealed = seal(load(path), settings={}, language="en", when=self.clock, may_mark=True)
        store = partial(atomic.save_file, path, session_bytes(sealed))
        try:
            give_out(
                Prepared(sealed, papers(sealed)), laptop.archive, laptop.home.papers, file=path, store=store
            )
        except Killed:
            self.writes_left = None
            finish_interrupted(laptop.home, laptop.settings)
            raise
        finally:
            has_papers = all((laptop.home.papers / name).exists() for name in papers(sealed))
            assert has_papers == load(path).issued  # all of an issue, or none
            if has_papers:
                assert laptop.given.setdefault(sealed.head.number, sealed.issue.hash) == sealed.issue.hash
                laptop.knows.add(sealed.issue.hash)

    def annul(self, laptop, _):
        path = self.pick(laptop, issued=True)
        session = change_file(
            path, laptop.archive, partial(annulled, who="Head", why="Recall", when=self.clock)
        )
        laptop.annulled.add(session.issue.hash)

    def copy(self, laptop, other):
        """Over the other's files, stale ones over newer too; or beside them."""
        how = self.dice.choice(["sessions", "beside", "home"])
        target = other.home.sessions / "merged" if how == "beside" else other.home.sessions
        if laptop.home.sessions.exists():
            shutil.copytree(
                laptop.home.sessions, target, dirs_exist_ok=True, ignore=shutil.ignore_patterns("merged")
            )
        if how == "home" and laptop.home.issued.exists():
            shutil.copytree(laptop.home.issued, other.home.issued, dirs_exist_ok=True)
            other.knows |= laptop.knows
            other.annulled |= laptop.annulled

    def check(self, laptop):
        laptop.archive.refresh()
        entries = laptop.archive.entries
        assert laptop.archive.damaged == () and not any(entry.seal_broken for entry in entries)
        results = [entry for entry in entries if entry.issued]
        standing = [entry for entry in entries if entry.standing == "stands" and entry.copy_of is None]
        assert len({entry.number for entry in standing}) == len(standing)
        # The same inputs, issued on both laptops, are one result with two seals.
        kept = {
            load(path).issue.hash: load(path).issue.inputs for path in laptop.home.issued.glob("*.sealed")
        }
        assert {kept.get(seal) for seal in laptop.knows} <= {entry.content for entry in results}
        gone = {kept[seal] for seal in laptop.annulled}
        assert all(entry.standing == "annulled" for entry in results if entry.content in gone)
        for draft in (entry for entry in standing if not entry.issued):
            assert not any(result.id in (draft.id, draft.supersedes_id) for result in results)
        for entry in laptop.archive.due(date(2030, 1, 1), 0):
            assert entry.issued or not any(s.issued and s.serial == entry.serial for s in standing)
        return standing

    def check_exports(self, laptop, standing):
        if not standing:
            return
        expected = sorted((entry.number, entry.verdict) for entry in standing)
        folders, archive = [laptop.home.root], laptop.archive
        report = write_arshin(folders, self.out / "out.xml", settings={}, archive=archive)
        assert report.problems == []
        sent = [
            (
                r.findtext("{*}additional_info").split()[-1],
                "fail" if r.find("{*}applicable") is None else "pass",
            )
            for r in ElementTree.parse(report.written[0]).getroot()
        ]
        assert sorted(sent) == expected
        write_csv(folders, self.out / "out.csv", language="en", archive=archive)
        rows = csv.DictReader((self.out / "out.csv").read_text("utf-16").splitlines(), dialect="excel-tab")
        listed = [
            (row["Protocol number"], row["Verdict"])
            for row in rows
            if row["Papers"] in ("issued", "not issued")
        ]
        assert sorted(listed) == expected


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_records_never_contradict_one_another(tmp_path, monkeypatch, seed):
    lab = Lab(tmp_path, seed, monkeypatch)
    for step in range(1, STEPS + 1):
        lab.step()
        for laptop in lab.laptops:
            standing = lab.check(laptop)
            if step % 6 == 0:
                lab.check_exports(laptop, standing)
    first, second = lab.laptops
    for laptop, other in ((first, second), (second, first)):
        shutil.copytree(laptop.home.root, other.home.root / "all", ignore=shutil.ignore_patterns("all"))
    on_first, on_second = ({entry.content for entry in lab.check(laptop)} for laptop in lab.laptops)
    assert on_first == on_second
    assert lab.done["issue"] and lab.done["copy"]
