"""The archive's table, its filter, marks and exports."""

import pytest

from poverka.lab.settings import load_settings
from support.app import DOWN, ENTER, ESC, F5, F6, F7, ctrl
from support.cases import case
from support.office import fill_office
from support.records import changed, issued, store


@pytest.fixture
def archive(start, home):
    fill_office(home)
    return start().press(F6).settle()


def listed(app):
    return "".join(sorted(entry.number[1:] for entry in app.shell.top.shown().entries))


def test_the_table_has_headings_validity_and_the_registrys_state(archive):
    rows = [" ".join(row.strip("│").split()) for row in archive.screen.splitlines()]
    assert rows[2] == "Date Number Instrument Customer Valid until Arshin"
    assert rows[3].endswith("Plant 12 draft") and rows[4].endswith("✓") and rows[6].endswith("! ·")


def test_filters_combine_and_clear(archive):
    assert listed(archive.press("03.2026")) == "CD"
    assert listed(archive.press(ctrl("u"), F5).enter("date", "01.2026..01.03.2026")) == "BC"
    assert listed(archive.press(F5).enter("customer", "Plant 12")) == "B"
    assert "Filter: 2026-01-01 … 2026-03-01 · Plant 12" in archive.text
    assert listed(archive.press(F5).enter("clear").press(F5).enter("state", "unsent")) == "AB"
    assert listed(archive.press(F5).enter("verifier", "ivan")) == "A"
    assert "is not a date" in archive.press(F5).enter("date", "32.12.2026").text


def test_marked_sessions_are_exported_whatever_is_then_searched(archive, home):
    archive.press("S-A", ctrl("t"), ctrl("u"), "S-C", ctrl("t"), ctrl("e"), ENTER).settle()
    journal = next(home.papers.glob("*.csv")).read_text(encoding="utf-16")
    assert [name for name in "ABCD" if f"№{name}" in journal] == ["A", "C"]


def test_no_screen_still_says_writing_once_the_file_is_written(archive):
    assert "Writing" in archive.press(ctrl("e"), ENTER).text
    assert ".csv" in archive.settle().text.replace(" ", "")
    assert "Writing" not in archive.press(ESC).text


def test_the_papers_of_a_selection_go_into_one_folder(start, home):
    store(home.sessions / "a.toml", issued(case("r142-pass")))
    store(home.sessions / "b.toml", changed(case("trm-pass"), number="N-2"))
    app = start().press(F6).settle().press(ctrl("e")).enter("papers", "").settle()
    assert len(list(home.papers.glob("selection_*/2026-137*.pdf"))) == 2 and "N-2 is left out" in app.text


def test_the_horizon_is_the_users_and_is_kept(archive, home):
    assert listed(archive.press(F6)) == "A"
    assert "B" in listed(archive.press(F6).enter("301")) and "C" not in listed(archive)
    assert load_settings(home) == {"due_days": 301} and "within 301 days" in archive.text


def test_the_cursor_stays_on_its_session_when_another_arrives(archive, home):
    archive.press(DOWN)
    store(home.sessions / "new.toml", changed(case("trm-pass"), number="№E", date=None))
    archive.shell.lab.refresh_archive()
    assert "C.toml" in archive.settle().press(ENTER).text


@pytest.mark.parametrize("language", ["ru", "zh"])
def test_the_footers_fit(start, home, language):
    fill_office(home)
    app = start(language=language).press(F6).settle()
    for keys in ([], [F6], [ESC, F7, "C-5179", ENTER]):
        assert "…" not in app.press(*keys).screen.rsplit("\n", 1)[1]
