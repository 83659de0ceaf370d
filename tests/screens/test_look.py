"""What the panels and the large verdict say, and that they cost no content."""

import re
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

import pytest

from poverka.engine.assess import assess
from poverka.model.field import Bounds
from poverka.model.message import msg
from poverka.model.records import Event
from poverka.sessions.events import with_event
from poverka.tui import styles
from poverka.tui.charts import trend, trend_scale
from poverka.tui.lettering import large
from poverka.tui.overview.room import room_panel
from poverka.tui.panels import Panel, framed
from poverka.tui.text import line, line_width, plain
from poverka.wording.words import Words
from support.app import App, ctrl
from support.drafts import SAMPLES, sample
from support.records import WHEN, changed, issued, poverka, store
from support.scenes import given_out, refractometer, scenes

TODAY = date(2026, 12, 25)
LARGE = (140, 40)


@pytest.fixture
def opened(home):
    apps = []

    def opened(session, **options):
        apps.append(app := App(home, store(home.sessions / "open.toml", session), **options))
        app.shell.lab.refresh_archive()
        app.work.open_page("result")
        return app.settle()

    yield opened
    for app in apps:
        app.close()


def shouts(app, word):
    return all(row in app.screen for row in large(word, margin=1))


def annulled(session):
    return with_event(session, Event(action="annulled", who="Head", time=WHEN, why="Wrong standard"))


def doubted():
    readings = [Decimal("1.49696")] * 4 + [Decimal("1.49966")]
    return refractometer("1", TODAY).put(("series", "toluene", "readings"), readings)


OUTCOMES = {
    "PASS": lambda: refractometer("1", TODAY),
    "FAIL": lambda: sample("jjg-52-fail"),
    "CALIBRATED": lambda: sample("r142-calibration"),
    "ATTESTED": lambda: sample("mi-206-weighing"),
    "ANNULLED": lambda: annulled(given_out(refractometer("1", TODAY))),
    "IN DOUBT": doubted,
    "INCOMPLETE": lambda: sample("r142-draft"),
    "INVALID": lambda: refractometer("1", TODAY).put(("conditions", 0, "temperature"), Decimal("22.1")),
}


@pytest.mark.parametrize("word", OUTCOMES)
def test_the_large_verdict_says_the_one_thing_that_is_true(opened, word):
    app = opened(OUTCOMES[word](), size=LARGE)
    assert [other for other in OUTCOMES if shouts(app, other)] == [word], app.screen


def test_a_changed_file_has_no_large_pass(opened):
    session = changed(given_out(refractometer("1", TODAY)), instrument__serial="other")
    app = opened(session, size=LARGE)
    assert not shouts(app, "PASS")
    assert all(style != "passed" for spans in app.shell.frame(*LARGE) for _, style in spans)


@pytest.mark.parametrize("language", ["en", "ru", "zh"])
def test_pass_and_fail_have_large_letters(language):
    assert all(large(Words(language)(msg(key)).upper()) for key in ("common.pass", "common.fail"))


def test_the_large_verdict_gives_way_to_reasons(opened):
    app = opened(sample("r142-draft").put(("checks",), None).put(("setup", "seals"), None))
    assert not shouts(app, "INCOMPLETE")
    assert all(app.work.words(cell.label) in app.text for cell in app.work.page.cells)


def test_a_frame_loses_no_row_to_its_bottom():
    rows = [line(f"row {number}") for number in range(5)]
    full, roomy = (framed(Panel("Title", rows), 20, height) for height in (6, 7))
    assert [plain(spans).strip("│ ") for spans in full[1:]] == [plain(spans) for spans in rows]
    assert roomy[:6] == full and plain(roomy[6]).startswith("╰")


def test_only_results_that_stand_are_earlier_ones(opened, home):
    def past(number, year, shift="0"):
        return refractometer(number, date(year, 6, 1), shift)

    files = {
        "stands": given_out(past("N-STANDS", 2025, "0.00003")),
        "annulled": annulled(given_out(past("N-ANNULLED", 2024))),
        "draft": past("N-DRAFT", 2023),
        "changed": changed(given_out(past("N-CHANGED", 2022)), verifier="Another"),
        "later": given_out(refractometer("N-LATER", TODAY)),
        "other": given_out(changed(past("N-OTHER", 2025), instrument__serial="7")),
    }
    for name, session in {**files, "copy": files["stands"]}.items():
        store(home.sessions / f"{name}.toml", session)
    app = opened(given_out(past("N-OWN", 2026)), size=LARGE)
    assert numbers_shown(app) == ["N-STANDS"]
    # Water's mean is 1.333004, and its value 1.332989; last year's readings were 0.00003 higher.
    assert "water +0.000045 +0.000015" in app.text


def numbers_shown(app):
    return [word for word in app.text.split() if word.startswith("N-")]


def test_neither_its_correction_nor_a_later_result_of_the_day_is_an_earlier_one(opened, home):
    def at(hour, number, **values):
        session = changed(refractometer(number, TODAY), **values)
        return issued(session, datetime.combine(TODAY, time(hour), UTC))

    yesterday = given_out(refractometer("N-REDATED", date(2026, 12, 24)).put(("supersedes",), "OWN"))
    for number, session in enumerate((at(12, "N-BEFORE"), at(14, "N-AFTER"), yesterday)):
        store(home.sessions / f"{number}.toml", session)
    app = opened(at(13, "OWN"), size=LARGE)
    panel = app.screen[app.screen.index("Earlier results") :]
    assert re.findall(r"N-[A-Z]+", panel) == ["N-BEFORE"]


def test_a_result_that_a_command_annuls_leaves_the_open_panel(opened, home, capsys):
    old = store(home.sessions / "old.toml", given_out(refractometer("N-OLD", date(2025, 6, 1))))
    app = opened(refractometer("1", TODAY), size=LARGE)
    assert numbers_shown(app) == ["N-OLD"]
    assert poverka(capsys, "annul", old, "--reason", "Wrong standard", "--by", "Head")[0] == 0
    assert numbers_shown(app.settle()) == []


def test_a_figure_inside_the_guard_band_stands_beside_the_limit_that_rejects_it(opened):
    app = opened(sample("iec-60751-fail"), size=LARGE)
    assert "+0.329 accepted ±0.311" in app.text and "+0.086 ±0.150" in app.text


def test_the_room_goes_by_its_times_and_names_its_days(opened):
    session = refractometer("1", TODAY)
    first, middle, last = (session.conditions[at] for at in (0, 2, 4))
    app = opened(session.put(("conditions",), [last, first, middle]), size=LARGE)
    assert "09:10–10:10" in app.text and "Temperature 20.2 → 20.9 °C" in app.text
    eve = {**last, "time": last["time"] - timedelta(days=1)}
    panel = room_panel(Words("en"), assess(session.put(("conditions",), [eve, first])), 60)
    assert plain(panel.note) == " 2026-12-24 – 2026-12-25 "


def test_the_overview_never_waits_for_the_archive(home):
    app = App(home, store(home.sessions / "a.toml", refractometer("1", TODAY)), size=LARGE)
    assert "Points and their limits" in app.text and "Earlier results" not in app.text
    assert app.shell.lab.loaded_archive is None
    app.close()


def test_a_trend_hides_no_record_beyond_the_limit():
    values, limit = [Decimal("20.0")] * 200, Bounds(Decimal(18), Decimal(22))
    values[77] = Decimal("22.1")
    (row,) = trend(values, limit, trend_scale(values, limit), 10)
    assert [len(text) for text, style in row if style == "bad"] == [1]


@pytest.mark.parametrize(
    "name", sorted(path.stem for path in SAMPLES.glob("*.toml") if "pass" not in path.stem)
)
def test_every_page_keeps_its_frames_in_a_large_window(opened, name):
    app = opened(sample(name), language="ru")
    for size in ((100, 45), (120, 24), (120, 30), LARGE, (220, 60)):
        for page in app.work.pages[::3] + app.work.pages[-3:]:
            app.work.show(page)
            rows = app.work.draw(size[0], size[1] - 2)
            assert [line_width(spans) for spans in rows] == [size[0]] * (size[1] - 2)
        app.size = size
        assert "╯" in app.press(ctrl("p")).screen
        app.press("\x1b")


def test_a_plain_terminal_has_a_sign_for_all_that_is_drawn(home, monkeypatch):
    monkeypatch.setattr(styles, "encoding", lambda: "cp1251")
    drawn = {c for _, app in scenes(home, "en") for c in app.screen if "\u2190" <= c <= "\u27bf"}
    assert {"╭", "▀", "━"} <= drawn
    assert [c for c in drawn if styles.styled(line(c), False)[0][0] == "?"] == []
