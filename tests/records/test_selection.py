"""Selecting sessions by date, customer, verifier and state."""

import json
from datetime import date

import pytest

from poverka.lab.archive.period import Period, parse_period
from poverka.lab.session_files import load
from poverka.lab.settings import save_settings
from poverka.model.message import UserError
from support.office import fill_office
from support.records import poverka

DECEMBER = Period(date(2026, 12, 1), date(2026, 12, 31))


@pytest.mark.parametrize(
    "typed",
    [
        "12.2026",
        "2026-12",
        "2026年12月",
        "1.12.2026-31.12.2026",
        "2026-12-01 - 2026-12-31",
        "01.12.2026…12.2026",
    ],
)
def test_ways_to_type_a_month(typed):
    assert parse_period(typed) == DECEMBER


def test_days_years_and_open_ends():
    assert parse_period("25.12.2026") == parse_period("2026-12-25") == Period(*[date(2026, 12, 25)] * 2)
    assert parse_period("2024-2025") == Period(date(2024, 1, 1), date(2025, 12, 31))
    assert parse_period("..02.2024") == Period(date.min, date(2024, 2, 29))


@pytest.mark.parametrize(
    "typed", ["", "..", "13.2026", "30.02.2026", "25.12.26", "0000", "2026..2025", "1..2..3"]
)
def test_what_is_no_period_is_refused(typed):
    with pytest.raises(UserError):
        parse_period(typed)


@pytest.mark.parametrize(
    ("flags", "numbers"),
    [
        (["--from", "28.02.2026", "--to", "2026-03-01"], "BC"),
        (["--from", "02.2026", "--to", "02.2026"], "B"),
        (["--to", "2025"], "A"),
        (["03.2026"], "CD"),
        (["--customer", "plant 1"], "AC"),
        (["--customer", "plant"], "ABCD"),
        (["--verifier", "orlova", "--state", "issued"], "B"),
        (["--state", "draft"], "D"),
        (["--state", "expired"], "A"),
        (["--state", "valid", "--state", "unsent"], "B"),
        (["--state", "accepted"], "C"),
    ],
)
def test_the_archive_and_the_journal_select_alike(home, capsys, tmp_path, flags, numbers):
    fill_office(home)
    listed = poverka(capsys, "archive", "--json", *flags)[1].splitlines()
    assert sorted(json.loads(line)["number"] for line in listed) == [f"№{n}" for n in numbers]
    for files in ([], [home.sessions]) if flags[1:] else ():
        assert poverka(capsys, "export", "csv", *flags, "-o", tmp_path / "j.csv", *files)[0] == 0
        journal = (tmp_path / "j.csv").read_text(encoding="utf-16")
        assert "".join(n for n in "ABCD" if f"№{n}" in journal) == numbers


def test_an_empty_or_wrong_selection_writes_nothing(home, capsys, tmp_path):
    fill_office(home)
    for flags, said in ([], "Name the files"), (["--to", "2001"], "No session"), (["--to", "x"], "--to"):
        code, _, err = poverka(capsys, "export", "csv", *flags, "-o", tmp_path / "j.csv")
        assert code == 2 and said in err and not (tmp_path / "j.csv").exists()


def test_a_recall_annuls_only_within_its_dates(home, capsys):
    paths = fill_office(home)
    call = ("annul", "--standard", "C-5179", "--reason", "Spoiled", "--by", "Head", "--yes")
    assert poverka(capsys, *call, "--from", "2026", "--to", "02.2026")[0] == 0
    assert [bool(load(path).events) for path in paths] == [False, True, False, False]


def test_the_due_list_looks_as_far_as_the_settings_say(home, capsys):
    fill_office(home)
    assert "№B" not in poverka(capsys, "archive", "--due")[1]
    assert "Nothing falls due" in poverka(capsys, "archive", "№B", "--due")[2]
    save_settings(home, {"due_days": 400})
    assert "№B" in poverka(capsys, "archive", "--due")[1]
