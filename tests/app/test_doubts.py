"""Doubts and defects, from the keyboard."""

from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from poverka.engine.assess import assess
from poverka.lab.session_files import load
from support.app import DOWN, ENTER, ESC, F1, F6, PAGE_DOWN, UP, ctrl, pasted
from support.cases import case
from support.drafts import of_today, sample, saved

MEND, CONFIRM, UNDO = ctrl("t"), ctrl("k"), ctrl("z")
PASS = case("r142-pass")
SLIP = ("series", "toluene", "readings", 2)
SWAPPED = PASS.put(SLIP, Decimal("1.49967"))
OWN_CHECKER = PASS.put(("checker",), "Verifier 1")


def open_doubts(app):
    return [finding.address for finding in app.work.draft.assessment.open_doubts]


def at_result(start, tmp_path, session, **options):
    app = start(saved(session, tmp_path), **options)
    return app.press(*[PAGE_DOWN] * len(app.work.pages))


def test_a_doubt_shows_what_was_meant_and_one_key_mends_it(app):
    app.press(pasted("1.49696\n1.49697\n1.49967\n1.49697"))
    row = next(row for row in app.screen.splitlines() if " 3 1.49967" in row)
    assert "◆" in row and "1.49697?" in row
    assert "Was it 1.49697?" in app.text and "^T yes, correct it" in app.text
    app.press(MEND)
    assert app.shell.top is app.work and app.work.cursor == (*SLIP[:3], 4)
    assert app.readings("toluene")[2] == "1.49697" and "◆" not in app.screen
    entry = app.session.log_entries[-1]
    assert (entry.action, str(entry.old), entry.who) == ("correct", "1.49967", "Verifier 1") and entry.why


def test_a_doubt_with_nothing_to_take_names_the_key_that_never_changes_a_value(start, tmp_path):
    assert "^K to confirm it" in at_result(start, tmp_path, OWN_CHECKER).press(ENTER).text


def test_a_whole_column_is_mended_and_undone_as_one(app):
    typed = ["14.9696", "14.9697", "14.9698"]
    app.press(pasted("\n".join(typed)), MEND)
    assert app.readings("toluene") == ["1.49696", "1.49697", "1.49698"]
    assert app.press(UNDO).readings("toluene") == typed


def test_mending_two_swapped_values_raises_no_new_doubt(start, tmp_path):
    session = sample("jjg-863-pass")
    prism = ("setup", "prisms", "K5")
    swapped = session.put((*prism, "D"), session.get(*prism, "d")).put(
        (*prism, "d"), session.get(*prism, "D")
    )
    app = at_result(start, tmp_path, swapped).press(MEND)
    assert (app.session.setup, app.verdict, open_doubts(app)) == (session.setup, "pass", [])


def test_half_an_entry_is_not_acted_past(app):
    app.press(pasted("14.9696\n14.9697"), "1.4", MEND)
    assert app.readings("toluene")[0] == "14.9696" and app.work.line.text == "1.4"


def test_a_confirmation_needs_words_and_is_undone_and_lapses(start, tmp_path):
    app = at_result(start, tmp_path, SWAPPED).press(ENTER, CONFIRM, ENTER, ENTER)
    assert open_doubts(app) == [SLIP]
    app.enter("The display showed it")
    assert open_doubts(app) == [] and "Confirmed by Verifier 1: The display showed it" in app.text
    app.work.draft.saver.flush()
    assert assess(load(app.work.draft.path)).open_doubts == () and app.session.get("format") == 2
    app.press(UNDO)
    assert app.session.data == SWAPPED.data
    app.press(CONFIRM).enter("The display showed it", "1.49968", "")
    assert open_doubts(app) == [SLIP]


def test_a_confirmation_needs_a_name(start, tmp_path):
    app = at_result(start, tmp_path, SWAPPED.put(("verifier",), None)).press(CONFIRM)
    assert "Enter the verifier first" in app.text and open_doubts(app) == [SLIP]


def test_nothing_is_issued_or_exported_until_each_is_answered(start, tmp_path):
    app = at_result(start, tmp_path, OWN_CHECKER)
    for command in ("Issue the papers", "Arshin upload"):
        app.command(command)
        assert app.shell.top is app.work and "Nothing is issued until" in app.text
    app.press(MEND).enter("A lab of one").command("Issue the papers").press(DOWN, ENTER).settle()
    assert app.session.issued
    app.press(ESC).command("Correct").enter("Wrong owner")
    assert app.session.head.supersedes and open_doubts(app) == []


def test_a_key_only_shows_a_doubt_that_was_out_of_view(start, tmp_path):
    app = at_result(start, tmp_path, SWAPPED)
    app.work.open_page("instrument")
    app.press(MEND)
    assert app.work.cursor == SLIP and open_doubts(app) == [SLIP]
    assert "Doubt: take what was probably meant" in app.press(F1, PAGE_DOWN, PAGE_DOWN).text


def test_an_entry_that_casts_doubt_on_another_page_says_so(start, tmp_path):
    app = at_result(start, tmp_path, PASS)
    app.work.go_to(("setup", "resolution"))
    assert "a display with a step of 0.0001 cannot show" in app.enter("0.0001", "As the passport says").text


def spoiled():
    hurried = [datetime(2026, 3, 12, 10, 0, second) for second in range(5)]
    yield OWN_CHECKER, ("checker",), "instrument"
    yield PASS.put(("instrument", "year"), 2999), ("instrument", "year"), "instrument"
    yield PASS.put(("standards", "water", "k"), Decimal(30)), ("standards", "water", "k"), "standards"
    water = ("series", "water")
    yield PASS.put((*water, "times"), hurried), (*water, "times"), water
    failed = {**PASS.get(*water), "readings": [Decimal("1.33400")] * 5, "void": "Bubble"}
    twice = PASS.put(("series", "a"), failed | {"id": "a"}).put(("series", "b"), failed | {"id": "b"})
    yield twice, ("series", "b", "void"), ("series", "b")
    last = PASS.conditions[-1]
    warm = {**last, "time": last["time"] + timedelta(minutes=1), "temperature": Decimal(25), "void": "Sun"}
    yield PASS.put(("conditions", 2), warm), ("conditions", 2, "void"), "room-end"


@pytest.mark.parametrize("language", ["en", "ru", "zh"])
@pytest.mark.parametrize(("session", "address", "page"), list(spoiled()))
def test_enter_on_the_result_page_leads_to_the_doubt(start, tmp_path, session, address, page, language):
    app = at_result(start, tmp_path, session, language=language).press(ENTER)
    assert app.work.page.id == page and app.work.doubt_in_view.address == address
    assert "◆" in app.text and "^K" in app.text


def test_a_worksheet_of_today_is_typed_in_with_one_answer(start, tmp_path):
    session = of_today(PASS).put(("conditions", 1), None)
    for table in session.series:
        session = session.put(("series", table["id"], "readings"), None)
    app = start(saved(session, tmp_path))
    first, *others = ([*map(str, table["readings"]), ""] for table in PASS.series)
    assert "I am copying from paper" in app.enter(*first[:2]).text
    app.press(MEND, UNDO)
    assert len(app.session.series[0]["times"]) == 2 and app.work.draft.stamps_times
    assert "Next reading" not in app.press(MEND, *[DOWN] * 2).enter(first[2]).text
    app.close()
    app = start(tmp_path / "draft.toml")
    app.enter(*first[3:], *others[0], *others[1], "11:30", "20.6", "48", "101.1")
    at_start, at_end = app.session.room_records
    assert at_start.time is None and f"{at_end.time:%H:%M}" == "11:30"
    assert (app.verdict, open_doubts(app)) == ("pass", [])


def test_the_items_of_a_failed_check_are_marked_one_by_one(start, tmp_path):
    before = of_today(PASS).put(("checks", "inspection"), None)
    app = start(saved(before, tmp_path)).enter("n")
    assert "To name the defect" in app.text
    app.press(UP).enter("Crack across the prism")
    app.work.go_to(("checks", "inspection"))
    app.press(DOWN, ENTER, DOWN, DOWN, DOWN, ENTER, UP, UP, UP, ENTER)
    assert "[✗] The optics show no chips" in app.text and "[ ] Everything" in app.text
    app.work.draft.saver.flush()
    assert str(assess(load(app.work.draft.path)).reasons[0].message) == (
        "Inspection: does not conform. Not met: “The optics show no chips, scratches or dirt.” "
        "Defect: Crack across the prism"
    )
    app.press(*[UNDO] * 4)
    assert app.session.get("defects") is None and app.session.get("format") == 1


def test_untimed_readings_of_a_second_day_want_that_days_room(start, tmp_path, clock):
    session = of_today(sample("jjg-52-pass"))
    last = session.series[-1]["id"]
    path = saved(session.put(("series", last, "readings"), None), tmp_path)
    clock.shift(timedelta(days=1))

    app = start(path).enter("0.000")

    assert (app.verdict, open_doubts(app)) == ("pass", [("conditions", len(session.conditions) - 1, "time")])
    assert "the room was not recorded then" in app.command("Issue the papers").text
    assert not app.session.issued
    app.press(F6).enter("room, at end", "21.0", "50")
    assert (app.verdict, open_doubts(app)) == ("pass", [])


def test_issuing_warns_of_a_certificate_that_has_run_out(start, tmp_path):
    app = at_result(start, tmp_path, sample("jjg-52-pass")).command("Issue the papers")

    assert "long before today" in app.text
