"""Papers, the archive, the register and the settings, from inside the app."""

from datetime import date, timedelta

import pytest

from poverka.lab.register.register import load_register, save_register
from poverka.lab.session_files import load
from poverka.lab.settings import load_settings
from poverka.wording.words import Words
from support.app import DOWN, ENTER, ESC, F6, F7, F8, F9, PAGE_DOWN, PAGE_UP, TAB, UP, ctrl
from support.cases import case
from support.drafts import of_today, sample, saved
from support.lab import example_text
from support.pdf import pdf_text
from support.records import audit


@pytest.fixture
def passed(home):
    return saved(of_today(case("r142-pass")), home.sessions)


def issue(app):
    return app.command("issue the papers").press(DOWN, ENTER).settle()


def test_no_run_of_enters_seals_a_session(start, passed):
    assert not start(passed).press(DOWN, ENTER * 9).settle().session.issued


@pytest.mark.parametrize(
    ("name", "months", "warned"),
    [
        ("jjg-52-pass", None, True),
        ("jjg-52-pass", 6, False),
        ("jjg-52-fail", None, False),
        ("r142-calibration", None, False),
        ("mp-17-223-pass", None, False),  # the procedure has its own
    ],
)
def test_a_certificate_without_an_end_is_announced_before_issue(start, home, name, months, warned):
    app = start(saved(of_today(sample(name)).put(("interval_months",), months), home.sessions))
    text = app.command("issue the").text
    assert "Not yet" in text and ("will have no end date" in text) == warned


def test_issuing_seals_and_says_how_to_fetch_the_papers(start, passed, home, monkeypatch):
    monkeypatch.setenv("SSH_CONNECTION", "192.0.2.1 50000 192.0.2.7 2222")
    app = issue(start(passed))
    assert sorted(path.stem.rpartition("_")[2] for path in home.papers.iterdir()) == [
        "certificate",
        "protocol",
    ]
    assert "scp -P 2222 " in app.text and "@192.0.2.7:" in app.text
    assert load(passed).issued and audit(load(passed)) == []
    app.press(ESC, PAGE_UP, PAGE_UP).enter("1.5")
    assert "sealed" in app.text and load(passed).data == app.session.data


def test_a_later_edit_of_an_issued_session_shows_in_the_app(start, passed):
    issue(start(passed)).close()
    passed.write_text(passed.read_text(encoding="utf-8").replace("1.33305", "1.33405"), encoding="utf-8")
    first, second = map(str, audit(load(passed)))
    text = " ".join(start(passed).screen.split())
    assert first in text and second in text


def test_a_correction_is_a_new_session_that_supersedes_the_old(start, passed):
    app = issue(start(passed)).press(ESC).command("correction").press(ENTER)
    assert app.session.issued
    assert load(app.enter("Wrong owner").until("· saved").work.draft.path).correction.why == "Wrong owner"
    assert app.session.get("supersedes") == "2026-137" != app.session.get("number")
    assert not app.session.issued and app.work.draft.path != passed


def test_a_paper_is_previewed_as_text_in_the_language_chosen(start, passed):
    app = start(passed).press(F9).enter("language", "Русский").press(F9).enter("preview the certificate")
    assert "свидетельство о поверке" in app.text.lower()


def test_an_existing_paper_is_not_replaced(start, passed, home):
    app = start(passed).enter("").settle().press(ESC)
    (first,) = home.papers.iterdir()
    content = first.read_bytes()
    app.press(F6).enter("instrument", "RX-200").command("write the protocol").settle()
    assert first.read_bytes() == content and len(list(home.papers.iterdir())) == 2


def test_settings_are_entered_once(start, home, monkeypatch):
    monkeypatch.delenv("POVERKA_LANG")
    app = start().enter("settings", "", "", "Example Lab", "", "", "Verifier 7; Verifier 8", *[""] * 5, "B-")
    app.press(ESC).enter("142", "")
    assert [app.session.get(key) for key in ("organization", "verifier", "number")] == [
        "Example Lab",
        "Verifier 7",
        f"B-{date.today().year}-001",
    ]
    assert app.press(DOWN * 7, TAB, DOWN, ENTER).session.get("verifier") == "Verifier 8"
    assert "Настройки" in app.press(ctrl("w")).enter("settings", "2").screen
    assert load_settings(home)["language"] == "ru"


def test_the_register_learns_from_a_session_and_fills_the_next_in_two_keys(start, passed, home):
    start(passed).press(F6).enter("instrument", "RX-200").close()
    app = (
        start()
        .enter("142", "")
        .press(PAGE_DOWN)
        .enter("0.0002")
        .press(F6)
        .enter("standards")
        .press(TAB, ENTER)
    )
    assert app.session.standards == load(passed).standards


def test_the_home_screen_warns_of_coming_expiry_and_the_register_renews(start, home):
    soon = date.today() + timedelta(days=9)
    save_register(
        home, {"water": {"name": "Water CRM", "certificate": "C-1", "valid_until": soon, "value": 1}}
    )
    app = start()
    assert "Water CRM" in app.text and soon.isoformat() in app.text
    app.enter("register", "water", "renew").enter("C-2", "31.01.2099", "1.33301", "0.00002", "2")
    app.press(DOWN, ctrl("s"))
    water = load_register(home)["water"]
    assert (water["certificate"], water["valid_until"], str(water["value"])) == (
        "C-2",
        date(2099, 1, 31),
        "1.33301",
    )


def test_the_register_imports_a_spreadsheet(start, home, tmp_path):
    (tmp_path / "r.csv").write_bytes(
        "Наименование;Свидетельство;Действует до\r\nВода;С-1;31.01.2099\r\n".encode("cp1251")
    )
    assert "Вода" in start().enter("register", "import", tmp_path / "r.csv").press(ENTER, ESC).screen


@pytest.fixture
def archive(start, home):
    first = case("r142-pass")
    saved(first, home.sessions, "a.toml")
    saved(of_today(first).put(("number",), "2026-500"), home.sessions, "b.toml")
    saved(case("trm-pass").put(("number",), "2026-500").put(("interval_months",), 1), home.sessions, "c.toml")
    (home.sessions / "broken.toml").write_text("format = ")
    return start().press(F6).settle()


def test_the_archive_is_searched_as_you_type(archive):
    assert "Sessions: 3" in archive.text
    assert "Sessions: 2" in archive.press("0746").text and "TRM-3" not in archive.text
    history = archive.press(ENTER).enter("over the years").text
    assert "2026-03-12 +0.000046" in history and f"{date.today()} +0.000046" in history


def test_what_is_due_recalls_and_problems(archive):
    assert "TRM-3" in archive.press(F6).text
    assert "Sessions: 2" in archive.press(ESC, F7).enter("C-5179").settle().text
    problems = archive.press(ESC, F8).text
    assert "broken.toml" in problems.replace(" ", "") and "2026-500" in problems
    assert "2026-500" in archive.press(ESC, ESC).settle().text.partition("The number")[2]


def test_verify_again_carries_no_readings(archive):
    session = archive.enter("074606", "again").session
    assert session.get("instrument", "serial") == "074606" and len(session.standards) == 4
    assert not session.series and not session.conditions and archive.work.page.id == "room"


def test_a_reduced_scope_is_not_carried_to_the_next_visit(start, home):
    saved(case("sulfur-two-subranges"), home.sessions)
    assert not start().press(F6).settle().enter("", "again").session.get("setup")


def test_the_listed_sessions_export_as_a_journal(archive, home):
    archive.press("0746").command("CSV").settle()
    assert next(home.papers.glob("*.csv")).read_text(encoding="utf-16").count("074606") == 2


def test_the_latest_draft_is_first_on_the_home_screen(start, home):
    saved(case("r142-four-readings"), home.sessions)
    app = start()
    app.shell.lab.refresh_archive()
    assert app.until("Resume").press(ENTER).work.cell.address == ("series", "toluene", "readings", 4)


def test_a_blank_worksheet(start, home):
    start().command("worksheet").enter("142").settle()
    assert "OIML R 142" in pdf_text(next(home.papers.iterdir()))


@pytest.mark.parametrize("language", ["ru", "zh"])
def test_every_command_opens_a_screen_that_fits(start, home, language):
    path = saved(of_today(sample("r142-draft")), home.sessions)
    for opened in (None, path):
        app = start(opened, language=language)
        for title in [Words(language)(c.title) for c in app.shell.commands()[:-2] if c.key != "ctrl+w"]:
            depth = len(app.shell.modes)
            screen = app.press(ctrl("p")).enter(title).settle().screen
            assert "…" not in screen.rsplit("\n", 1)[1], screen
            while len(app.shell.modes) > depth:
                app.press(UP, ESC)


def test_after_taking_standards_a_value_typed_ahead_overwrites_none(start, home):
    saved(of_today(case("doser-weighing")), home.sessions)
    start(home.sessions / "draft.toml").press(F6).enter("instrument", "12").close()
    app = start().enter("206", "").press(PAGE_DOWN).enter("weighing").press(F6).enter("standards")
    app.press(TAB, ENTER).enter("20,1")
    assert [table["name"] for table in app.session.standards.values()] == ["Thermohygrometer", "Microbalance"]


def test_the_home_screen_finds_any_session_and_takes_no_profile_for_one(start, home):
    for number in range(7):
        saved(
            case("r142-pass").put(("instrument", "serial"), f"S{number}").put(("number",), f"N{number}"),
            home.root / "old",
            f"{number}.toml",
        )
    home.profiles.mkdir()
    (home.profiles / "gauge.toml").write_text(example_text("pressure-gauge"), encoding="utf-8")
    app = start()
    app.shell.lab.refresh_archive()
    assert "gauge.toml" not in app.settle().text
    for number in range(7):
        assert f"№ S{number}" in app.press(ESC, f"S{number}").text


def test_a_bad_cipher_is_refused_in_the_settings(start):
    assert start().enter("settings").press(DOWN * 10).enter("abc").shell.top.refusal


def test_a_procedures_number_goes_before_a_serial_that_contains_it(start, home):
    saved(sample("r142-pass").put(("instrument", "serial"), "004217"), home.sessions)
    app = start()
    app.shell.lab.refresh_archive()
    assert app.until("Resume").enter("042", "").session.profile.id == "mp-042"
