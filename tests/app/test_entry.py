"""Typing into a series: nothing lands in the wrong cell, and nothing is changed unseen."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from poverka.lab.session_files import load
from poverka.tui.work import timers
from support.app import (
    BACKSPACE,
    DELETE,
    DOWN,
    ENTER,
    ESC,
    F1,
    F6,
    F7,
    LEFT,
    PAGE_DOWN,
    PAGE_UP,
    UP,
    ctrl,
    pasted,
)
from support.cases import case
from support.drafts import of_today, on_disk, saved

FIVE = ["1.49696", "1.49697", "1.49700", "1.49695", "1.49697"]


def actions(app):
    return [entry["action"] for entry in app.session.log]


def test_a_series_is_digits_and_enter_and_its_figures_come_as_it_goes(app, path):
    app.enter(*FIVE[:2])
    assert "Mean 1.496965" in app.text  # (1.49696 + 1.49697)/2
    assert "±0.0002" in app.text and "●" in app.text and "2/5" in app.screen
    app.enter(*FIVE[2:]).until("PASS · saved")
    assert on_disk(path) == FIVE
    assert not app.session.log


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("1,49700", "1.49700"),
        ("1ю49700", "1.49700"),
        ("−1.5", "-1.5"),
        ("5e-6", "0.000005"),
        ("１。５", "1.5"),
    ],
)
def test_forms_of_a_number(app, typed, stored):
    assert app.enter(typed).readings("toluene") == [stored]


def test_a_doubled_enter_moves_nothing(app):
    assert app.enter(FIVE[0], "", "", FIVE[1]).readings("toluene") == FIVE[:2]


def test_a_slip_is_flagged_and_kept(app):
    app.enter("1.49697", "1.49697", "1.4997")
    assert "1.4997◆" in app.screen and "may be a slip" in app.text
    assert app.readings("toluene")[-1] == "1.4997"


def test_a_refused_entry_stays_and_the_keys_after_it_are_held(app):
    app.press(f"1.49696\r1.49.697\r1.497000{BACKSPACE}\r1.49695\r")
    assert app.readings("toluene") == FIVE[:1]
    assert "“1.49.697” is not a number" in app.text and "Held: 1.497000⌫⏎1.49695⏎" in app.text
    app.press(ESC, LEFT * 3, BACKSPACE, ENTER)
    assert "begins at “Reading 3”" in app.text
    assert app.press(ENTER).readings("toluene") == FIVE[:4]


def test_held_keys_can_be_discarded(app):
    app.press("x\r1.5\r", ESC, ctrl("u")).enter(FIVE[0], "discard")
    assert app.readings("toluene") == FIVE[:1] and "Held" not in app.text


def test_backspaces_typed_ahead_never_edit_the_refused_entry(app):
    app.press(f"1.4.\r1{BACKSPACE * 2}5\r")
    assert app.readings("toluene") == [] and app.work.line.text == "1.4."


def test_with_nothing_held_backspace_mends_at_once(app):
    assert app.press("1.49696.\r", BACKSPACE, ENTER).readings("toluene") == FIVE[:1]


def test_escape_destroys_nothing(app):
    assert app.press("1.496", ESC, "96\r").readings("toluene") == FIVE[:1]


def test_a_command_does_not_carry_half_a_value_away(app):
    app.press("1.496", F6)
    assert app.shell.top is app.work and app.work.line.text == "1.496"


def test_a_typo_just_made_is_fixed_without_a_question_and_logged(app):
    app.enter("1.49996").press(UP).enter(*FIVE[:2])
    assert app.readings("toluene") == FIVE[:2]
    (entry,) = app.session.log
    assert (entry["old"], entry["new"], entry["who"]) == (
        Decimal("1.49996"),
        Decimal("1.49696"),
        "Verifier 1",
    )
    assert entry["at"] == ["series", "toluene", "readings", 0] and entry["why"] and entry["time"].tzinfo


def test_an_older_value_needs_a_reason_and_a_reading_is_never_taken_for_one(app):
    app.press(PAGE_UP, UP).enter("1.39150", "1.39148")
    assert "is not a reason" in app.text and app.readings("isooctane")[-1] == "1.39149"
    app.press(ctrl("u")).enter("Display misread")
    assert "typed after the refused entry: 1.39148⏎" in app.text
    app.enter("discard")
    assert app.readings("isooctane")[-1] == "1.39150"
    assert "1.39149 → 1.39150 Reason: Display misread" in app.press(ctrl("l")).text


def test_a_trailing_zero_is_a_change(app):
    assert app.enter("1.497").press(UP).enter("1.49700").readings("toluene") == ["1.49700"]


def test_undo_goes_back_and_into_the_log(app, path):
    app.enter(*FIVE[:3]).press(ctrl("z"), ctrl("z")).enter("1.49698").until("saved")
    assert on_disk(path) == [FIVE[0], "1.49698"]
    assert [str(entry["old"]) for entry in load(path).log] == [FIVE[2], FIVE[1]]
    assert len(load(path).get("series", "toluene", "times")) == 2


def test_only_the_last_reading_can_be_removed(app):
    app.enter(*FIVE[:3]).press(UP, UP, DELETE)
    assert "Only the last" in app.text
    assert app.press(DOWN, DELETE).readings("toluene") == FIVE[:2] and actions(app) == ["remove"]


@pytest.mark.parametrize(
    "text",
    ["\r".join(FIVE), "\t".join(FIVE) + "\r\n", "Toluene\n\nПоказание\n" + "\n".join(FIVE).replace(".", ",")],
)
def test_a_pasted_column_or_row(app, text):
    assert app.press(pasted(text)).readings("toluene") == FIVE
    assert app.press(ctrl("z")).readings("toluene") == []


def test_a_paste_with_one_bad_value_enters_none(app):
    app.press(pasted("1.49696\r1.49697\r1.4x9"))
    assert app.readings("toluene") == [] and "Value 3" in app.text


def test_readings_from_a_spreadsheet_file(app, tmp_path):
    rows = [
        "Толуол;",
        "",
        "№;Показание",
        *(f"{n};{value.replace('.', ',')}" for n, value in enumerate(FIVE, 1)),
    ]
    (tmp_path / "column.csv").write_bytes("\r\n".join(rows).encode("cp1251"))
    assert app.command("CSV").enter(tmp_path / "column.csv").readings("toluene") == FIVE


def test_a_further_reading_is_used(app):
    app.enter(*FIVE, "1.49709")
    assert "Mean 1.496990" in app.text  # 8.98194/6


def test_a_point_measured_again_keeps_the_first_series_as_void(app):
    app.enter(*["1.49800"] * 5).command("measure this point again").enter("Bubble", "19.94", *FIVE)
    assert app.session.get("series", "toluene", "void") == "Bubble"
    assert (app.readings("toluene"), app.readings("toluene-2")) == (["1.49800"] * 5, FIVE)
    assert app.verdict == "pass" and "void" in actions(app)


def test_after_an_adjustment_the_first_results_stay_as_found(app):
    app.enter(*FIVE).command("adjusted").enter("")
    assert [(table["as_found"], table["void"]) for table in app.session.series] == [
        (True, "Before adjustment")
    ] * 3
    assert app.verdict == "incomplete" and app.work.page.id == ("series", "water-2")


def test_a_point_can_be_added(app):
    app.command("add a point").enter("", "water", "20.0", "1.33300")
    assert app.session.series[-1] | {"times": None} == {
        **{"id": "index", "step": "index", "standard": "water", "temperature": 20, "times": None},
        "readings": [Decimal("1.33300")],
    }


def test_the_room_is_judged_as_it_is_typed_and_a_conversion_is_logged(app):
    app.press(F6).enter("room, at end", "22.5")
    assert "22.5 °C exceeds the limit (18 to 22 °C)" in app.text and app.verdict == "invalid"
    app.enter("50", "748 mmHg")
    assert app.session.conditions[-1]["pressure"] == Decimal("99.725")  # 748 · 0.133322
    assert app.session.log[-1]["typed"] == "748 mmHg"
    assert app.command("void the room").enter("").verdict == "incomplete"


def test_a_hopeless_set_up_is_named_before_the_first_reading(start, tmp_path):
    session = of_today(case("r142-poor-standard")).put(("series", "toluene", "readings"), None)
    app = start(saved(session, tmp_path))
    assert "No readings can give a valid result" in app.text and "“Standard”" in app.text


def test_a_resolution_equal_to_the_mpe_is_named_at_once(start):
    app = start().enter("142", "").press(PAGE_DOWN).enter("0.0001", "1.33 1.50", "0.0001")
    assert "No readings can give a valid result" in app.text


def test_explain_and_help(app):
    app.enter(*FIVE).press(F7)
    assert "= (1.49696 + 1.49697 + 1.49700 + 1.49695 + 1.49697)/5" in app.text
    assert "share of the variance" in app.press("\x1b[F").text
    assert "As the instrument shows it" in app.press(ESC, UP * 8, F1).text


def test_timers_inform_and_do_not_lock(app, monkeypatch):
    clock = [1000.0]
    monkeypatch.setattr(timers, "monotonic", lambda: clock[0])
    assert not app.work.ticking()
    assert "Next reading in 1:00" in app.enter(FIVE[0]).text
    clock[0] += 18
    assert "Next reading in 0:42" in app.text
    assert app.enter(FIVE[1]).readings("toluene") == FIVE[:2]
    clock[0] += 62
    assert "The wait is over" in app.text and not app.work.ticking()
    app.press(F6).enter("preparation").press(UP, UP).enter("10", "Only just switched on")
    assert "Warm-up: 20:00 to go" in app.text


def test_a_draft_resumed_on_a_later_day_gets_its_dates(start, tmp_path):
    path = saved(case("r142-four-readings"), tmp_path)
    before = path.read_bytes()
    start(path).close()
    assert path.read_bytes() == before
    app = start(path).enter("1.49697")
    assert (app.session.get("started"), app.session.get("date")) == (date(2026, 3, 12), date.today())
    of_room = [
        finding for finding in app.work.draft.assessment.findings if finding.address[0] == "conditions"
    ]
    assert [finding.message.source for finding in of_room] == ["doubts.day-without-room"]


def test_a_record_of_another_day_keeps_its_date_and_is_asked_for_its_time(start):
    day = date.today() - timedelta(days=3)
    app = start().enter("142", "").press(DOWN * 6).enter(f"{day:%d.%m.%Y}").press(F6).enter("room")
    app.enter("9:30", "20.1", "50", "101")
    assert app.session.get("date") == app.session.conditions[0]["time"].date() == day


def test_a_failure_on_sight_goes_to_the_result(start):
    app = start().enter("142", "").press(F6).enter("inspection", "n")
    assert "ends the verification (clause 7.2.1)" in app.text
    assert "FAIL: the instrument" in app.press(ENTER).text


def test_the_result_leads_to_what_is_missing(app):
    app.press(F6).enter("result")
    assert "0 of 5 recorded" in app.text
    assert app.enter("", FIVE[0]).readings("toluene") == FIVE[:1]


def test_the_palette_reaches_every_key(app):
    titles = [app.shell.words(command.title) for command in app.shell.commands()[:-1]]
    app.press(ctrl("p"))
    assert sorted(titles) == sorted(app.shell.words(item.title) for item in app.shell.top.shown())


def test_users_text_stays_text(start, home, path):
    session = (
        load(path).put(("instrument", "model"), "[bold]RX[/]").put(("instrument", "serial"), "../\x1b[2J{x}")
    )
    app = start(saved(session.put(("number",), "../../7"), path.parent)).enter(*FIVE)
    assert "[bold]RX[/] № ../\ufffd[2J{x}" in app.screen
    app.command("write the protocol").settle()
    assert (
        [file.name for file in home.root.rglob("*.pdf")]
        == [file.name for file in home.papers.iterdir()]
        != []
    )


def test_a_series_under_way_goes_before_a_spare_standard_and_its_point(start, tmp_path):
    session = of_today(case("r142-four-readings")).put(("standards", "spare"), {"name": "Spare CRM"})
    assert start(saved(session, tmp_path)).work.cell.address == ("series", "toluene", "readings", 4)
