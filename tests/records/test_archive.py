import json
import os
import random
import shutil
from datetime import date
from decimal import Decimal

import pytest

from poverka.lab.archive import archive as archive_module
from poverka.lab.archive.archive import Archive
from poverka.model.home import Home
from poverka.wording.words import ENGLISH, Words
from support.cases import FOLDERS, NAMES, PATHS, case
from support.records import changed, on_day, poverka, sealed, store

PASS, FAIL = case("r142-pass"), case("r142-error-over-limit")


def filled(home, **sessions):
    for saved, (name, session) in enumerate(sessions.items()):
        store(home.sessions / f"{name}.toml", session, saved=saved)
    archive = Archive(home)
    archive.refresh()
    return archive


def names(entries):
    return [entry.path.stem for entry in entries]


def visit(day, session=PASS, serial="074606"):
    return changed(on_day(session, day), number=f"{day}-{serial}", instrument__serial=serial)


@pytest.fixture
def loads(monkeypatch):
    seen, load = [], archive_module.load
    monkeypatch.setattr(archive_module, "load", lambda path: seen.append(path.stem) or load(path))
    return seen


def test_every_case_is_listed_with_its_reference_verdict(home):
    for folder in FOLDERS:
        shutil.copytree(folder, home.sessions / "laptop-b", dirs_exist_ok=True)
    entries = filled(home).entries
    assert sorted(names(entries)) == NAMES
    for entry in entries:
        assert (
            entry.verdict == json.loads(PATHS[entry.path.stem].with_suffix(".json").read_bytes())["verdict"]
        )
        assert all(ENGLISH(point.title) for point in entry.points)


def test_an_entry_is_the_same_from_the_cache(home, loads):
    (fresh,), (cached,) = filled(home, a=sealed(PASS)).entries, filled(home).entries
    assert (cached, loads) == (fresh, ["a"])
    assert (cached.number, cached.serial, cached.valid_until) == ("2026-137", "074606", date(2027, 3, 11))
    assert (cached.issued, cached.seal_broken, ENGLISH(cached.procedure_name)) == (True, False, "OIML R 142")
    # The mean of the water readings is 1.333036, and the standard's value 1.33299.
    water = cached.points[0]
    assert (Words("ru")(water.value), water.limit.high, water.within) == (
        "+0,000046",
        Decimal("0.0002"),
        True,
    )


def test_only_changed_files_are_judged_again_newest_first(home, loads):
    archive = filled(home, a=PASS, b=PASS, c=PASS)
    assert loads == ["c", "b", "a"]
    store(home.sessions / "b.toml", FAIL, saved=9)
    (home.sessions / "c.toml").unlink()
    archive.refresh()
    assert loads[3:] == ["b"]
    assert [(e.path.stem, e.verdict) for e in archive.entries] == [("b", "fail"), ("a", "pass")]


def test_a_change_within_one_tick_of_the_clock_is_seen(home, clock):
    path = store(home.sessions / "a.toml", PASS)
    clock.move_to(path.stat().st_mtime)
    archive = filled(home)
    store(path, changed(PASS, number="2026-138"))
    archive.refresh()
    assert archive.entries[0].number == "2026-138"


def test_the_cache_moves_with_its_folder_but_not_to_another_version(home, tmp_path, loads, monkeypatch):
    filled(home, a=PASS)
    moved = Home(home.root.rename(tmp_path / "moved"))
    assert filled(moved).entries[0].path == moved.sessions / "a.toml"
    assert loads == ["a"]
    monkeypatch.setattr(archive_module, "program_version", lambda: "99")
    filled(moved)
    assert loads == ["a", "a"]


def test_a_damaged_or_unwritable_cache_is_harmless(home):
    expected, path, dice = filled(home, a=PASS).entries, home.cache / "archive.sqlite", random.Random(1)
    good = path.read_bytes()
    assert good.startswith(b"SQLite format 3")
    for _ in range(20):
        cut = dice.choice([dice.randrange(len(good)), good.index(b"2026-137") + dice.randrange(99)])
        path.write_bytes(dice.choice([good[:cut], good[:cut] + b"7" + good[cut + 1 :], dice.randbytes(99)]))
        assert filled(home).entries == expected
    shutil.rmtree(home.cache)
    home.cache.write_text("in the way")
    assert filled(home).entries == expected


def test_entries_appear_while_the_rest_are_judged_and_survive_a_stop(home, loads):
    filled(home, cached=PASS)
    for saved in range(1, 4):
        store(home.sessions / f"new{saved}.toml", PASS, saved=saved)
    archive, seen = Archive(home), []

    def progress(done, total):
        seen.append((done, total, names(archive.entries)))
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        archive.refresh(progress)
    assert seen == [(0, 3, ["cached"]), (1, 3, ["new3", "cached"])]
    assert len(filled(home).entries) == 4
    assert loads == ["cached", "new3", "new2", "new1"]


def test_one_damaged_file_never_hides_the_rest(home, monkeypatch):
    row_of = archive_module.row_of
    monkeypatch.setattr(archive_module, "row_of", lambda s: row_of(s) if s.get("number") else 1 / 0)
    home.sessions.mkdir(parents=True)
    (home.sessions / "cut.toml").write_bytes(b"\0" * 50)
    if hasattr(os, "mkfifo"):
        os.mkfifo(home.sessions / "pipe.toml")
    archive = filled(home, good=PASS, odd=changed(PASS, number=None))
    assert names(archive.entries) == ["good"]
    assert names(archive.damaged) == ["cut", "odd"]
    assert "cut.toml: This is not a text file" in str(archive.damaged[0].message)


def test_search_takes_every_word_in_any_case(home):
    archive = filled(home, a=PASS, b=changed(case("trm-pass"), instrument__owner="Завод «Берёзка»"))
    for text, expected in {"": "ba", "0746": "a", "works rx-1": "a", "БЕРЕЗКА": "b", "2026-165": "b"}.items():
        assert names(archive.search(text)) == list(expected)
    assert archive.search("works trm") == archive.search("[.*") == []


def test_history_shows_an_instruments_errors_over_the_years(home):
    old = visit(date(2025, 3, 1)).put(("series", "water", "readings"), [Decimal("1.33301")] * 5)
    archive = filled(
        home,
        new=visit(date(2026, 3, 1)),
        copy=visit(date(2026, 3, 1)),
        old=changed(old, instrument__model="rx 100"),
        other=visit(date(2024, 3, 1), serial="74606"),
        spoilt=visit(date(2026, 2, 1), case("r142-warm-room")),
    )
    lines = [ENGLISH(line) for line in archive.history(archive.entries[0])]
    assert [line[2:12] for line in lines[1:4]] == ["2025-03-01", "2026-02-01", "2026-03-01"]
    assert "Water CRM" in lines[5]
    assert lines[6:9] == [
        "  2025-03-01  +0.000020  limit ±0.0002",
        "  2026-03-01  +0.000046  limit ±0.0002",
        "",
    ]


def test_only_an_instruments_latest_verification_falls_due(home):
    archive = filled(
        home,
        renewed_old=visit(date(2025, 3, 1), serial="1"),
        renewed=visit(date(2026, 2, 1), serial="1"),
        soon=visit(date(2025, 3, 12), serial="2"),
        soon_draft=changed(visit(date(2026, 2, 27), serial="2"), series=None),
        overdue=visit(date(2024, 6, 1), serial="3"),
        failed_old=visit(date(2025, 3, 1), serial="4"),
        failed=visit(date(2025, 9, 1), FAIL, serial="4"),
        jjg=visit(date(2024, 3, 5), case("jjg-periodic"), serial="5"),
        jjg_check=visit(date(2025, 3, 5), case("jjg-in-service"), serial="5"),
    )
    assert names(archive.due(date(2026, 3, 1), 10)) == ["overdue", "jjg", "soon"]
    assert names(archive.due(date(2026, 3, 1), 9)) == ["overdue", "jjg"]


def test_a_recall_finds_only_sessions_that_used_the_standard(home):
    spare = changed(case("trm-pass"), standards__spare={"name": "Water CRM", "certificate": "C-5179"})
    archive = filled(home, a=changed(PASS, registry__standards__water={"serial": "L-77"}), b=spare)
    for text in ("water", "water crm", "c-5179", "l-77"):
        assert names(archive.using(text)) == ["a"]
    assert archive.using("") == archive.using("water C-4748") == []


def test_a_merge_shows_duplicates_and_tells_copies_apart(home):
    own = changed(PASS, id="1")
    archive = filled(home, a=own, copy=sealed(own))
    assert (archive.conflicts(), archive.drafts()) == ([], [])
    assert [entry.copy_of and entry.copy_of.path.stem for entry in archive.entries] == [None, "copy"]
    (stray,) = filled(home, b=changed(own, remarks="x")).conflicts()
    assert "b.toml: It is a draft that differs from the issued No. 2026-137" in str(stray)
    (taken,) = filled(home, b=changed(FAIL, id="2", number="2026-137")).conflicts()
    assert "b.toml: No. 2026-137 has been issued for another verification" in str(taken)
    (twice,) = filled(home, copy=own).conflicts()
    assert "2026-137 is on different sessions" in str(twice)
    assert "files that differ" in str(filled(home, b=changed(own, remarks="x")).conflicts()[0])


@pytest.mark.parametrize("old_id", ["1", None])
def test_issued_papers_stand_until_their_correction_is_issued(home, old_id):
    old = sealed(changed(PASS, id=old_id))
    new = changed(
        PASS, number="2026-138", supersedes="2026-137", supersedes_id=old_id, instrument__serial="9"
    )
    archive = filled(home, old=old, new=new)
    assert (names(archive.drafts()), archive.entries[1].superseded) == (["new"], False)
    archive = filled(home, old=old, new=sealed(new))
    assert [entry.superseded for entry in archive.entries] == [False, True]
    assert names(archive.due(date(2027, 3, 1), 30)) == ["new"]


def test_the_archive_from_the_command_line(home, capsys):
    edited = changed(sealed(PASS), instrument__owner="\x1b[2JWorks")
    filled(home, a=edited, b=visit(date(2020, 3, 1), case("trm-pass"), "7"))
    (home.sessions / "bad.toml").write_text("[")
    code, out, err = poverka(capsys, "archive", "rx-100")
    assert (code, out.count("\n"), "\x1b" in out) == (0, 1, False)
    assert "CHANGED AFTER ISSUE" in out
    assert "bad.toml" in err
    assert "+0.000046" in poverka(capsys, "archive", "074606", "--history")[1]
    assert (
        json.loads(poverka(capsys, "archive", "trm", "--due", "0", "--json")[1])["valid_until"]
        == "2021-02-28"
    )
    found = json.loads(poverka(capsys, "archive", "--standard", "toluene", "--json")[1])
    assert (found["serial"], found["points"][0]["value"]) == ("074606", "0.000046")
