"""Like instruments side by side: every value reaches its own instrument's file, and no other."""

from decimal import Decimal
from pathlib import Path

import pytest

from poverka.devices.connections import simulated_connection
from poverka.engine import layout
from poverka.engine.series import judge_series
from poverka.lab.session_files import load
from poverka.tui.grid.grid import END
from poverka.tui.grid.opening import open_grid
from poverka.tui.visit.screen import VisitScreen
from support.app import DELETE, DOWN, ENTER, ESC, F5, LEFT, PAGE_UP, RIGHT, UP, ctrl, pasted
from support.drafts import saved
from support.grid import gauge, refractometer, side_by_side, unread

WATER = ("1.33305", "1.33304", "1.33302")


@pytest.fixture
def grid_of(start, tmp_path):
    def grid_of(*sessions, **options):
        app = start(**options)
        return app, side_by_side(app, tmp_path / "grid", sessions)

    return grid_of


@pytest.fixture
def three(grid_of):
    """The cursor is on the first one's first reading of water, whose temperature was typed once."""
    app, grid = grid_of(*map(refractometer, (1, 2, 3)))
    return app.press(ctrl("e")).enter("20.00"), grid


def values(grid, key="readings", series=0):
    """Return what each instrument's file holds."""
    found = []
    for column in grid.columns:
        assert column.draft.saver.flush()
        tables = load(column.draft.path).series
        value = tables[series].get(key) if len(tables) > series else None
        found.append(" ".join(map(str, value if isinstance(value, list) else filter(None, [value]))))
    return found


def test_a_burst_goes_across_and_a_shared_value_is_typed_once(three):
    app, grid = three

    app.press("".join(f"{value}{ENTER}" for value in (*WATER, "1.33301")))

    assert values(grid) == ["1.33305 1.33301", "1.33304", "1.33302"]
    assert values(grid, "temperature") == ["20.00"] * 3
    assert "№ S02" in app.screen.split("\n")[0]


@pytest.mark.parametrize("then", ["wait", "type", "undo", "hang up"])
def test_a_shared_value_is_answered_first_and_reaches_all_before_anything_else(grid_of, then):
    app, grid = grid_of(*map(refractometer, (1, 2, 3)))
    app.press(ctrl("e"), "20.00").shell.key("enter")

    assert values(grid, "temperature") == ["20.00", "", ""]
    assert app.work.save_state.kind == "saving" and app.screen.split("\n")[2].count("…") == 2
    assert (grid.active.serial, grid.spot.row.key) == ("S01", "readings")
    {
        "wait": app.shell.pump,
        "type": lambda: app.shell.key("1"),
        "undo": lambda: app.shell.key("ctrl+z"),
        "hang up": app.close,
    }[then]()

    assert values(grid, "temperature") == ["" if then == "undo" else "20.00"] * 3


def test_a_shared_value_that_an_arrow_ends_reaches_all_at_once(grid_of):
    app, grid = grid_of(*map(refractometer, (1, 2, 3)))

    app.press(ctrl("e"), "20.00").shell.key("down")

    assert values(grid, "temperature") == ["20.00"] * 3


def test_enter_can_go_down_one_instruments_point(three):
    app, grid = three

    app.command("Enter goes down").enter(*WATER, *WATER)

    assert values(grid) == ["1.33305 1.33304 1.33302 1.33305 1.33304", "1.33302", ""]


def test_an_instruments_own_readings_cannot_be_shared(three):
    app, grid = three

    assert "typed for each" in app.press(ctrl("e")).text
    app.enter(WATER[0])
    assert values(grid) == [WATER[0], "", ""]


def test_keys_after_a_refusal_are_held_and_replayed_into_their_columns(three):
    app, grid = three

    app.enter(WATER[0], "1.333o4", WATER[2])
    assert values(grid) == [WATER[0], "", ""]
    app.press(ESC, ctrl("u")).enter(WATER[1], "")

    assert values(grid) == list(WATER)


def test_undo_follows_the_entries_and_takes_a_shared_value_from_all(three):
    app, grid = three
    app.enter(*WATER[:2])

    app.press(ctrl("z"))
    assert values(grid) == [WATER[0], "", ""] and grid.active.serial == "S02"
    app.press(ctrl("z"), ctrl("z"))
    assert values(grid, "temperature") == [""] * 3 and grid.active.serial == "S01"


def test_a_correction_of_a_shared_value_reaches_each_log(three):
    app, grid = three

    app.press(UP).enter("20.10")

    assert values(grid, "temperature") == ["20.10"] * 3
    for column in grid.columns:
        entry = column.draft.session.log_entries[-1]
        assert (entry.action, str(entry.old), entry.why) == ("correct", "20.00", "Typing slip")
    app.press(UP, DELETE)
    assert values(grid, "temperature") == [""] * 3


def test_a_shared_correction_that_turns_another_result_round_asks_why(grid_of):
    app, grid = grid_of(refractometer(1), refractometer(2))
    # The limit is 0.0002, and water's index falls by 0.00009 a degree: only the second is near the limit.
    app.press(ctrl("e")).enter("20.00", *["1.33299", "1.33318"] * 5)
    app.press(PAGE_UP).enter("20.40")

    assert "turns a result round for № S02" in app.text
    assert values(grid, "temperature") == ["20.40", "20.00"]
    app.enter("Read the thermometer again")
    assert values(grid, "temperature") == ["20.40"] * 2
    assert grid.columns[1].draft.session.log_entries[-1].why == "Read the thermometer again"


def test_a_doubt_names_its_instrument_and_is_mended_without_moving_the_cursor(grid_of):
    app, grid = grid_of(*(gauge(number) for number in (1, 2, 3)))
    app.enter(*["0.00"] * 6, "0.40", "0.40", "0.40", "0.40", "4.0")

    assert "◆ № S02:" in app.text
    app.press(ctrl("t")).enter("0.41")

    assert [Decimal(value) for value in values(grid, series=1)] == [
        Decimal(v) for v in ("0.4", "0.4", "0.41")
    ]


def test_an_instrument_that_fails_on_sight_holds_the_keys_and_then_is_passed_by(grid_of):
    app, grid = grid_of(*(gauge(number).put(("checks", "inspection"), None) for number in (1, 2, 3)))

    app.enter("y", "n", "y", "0.00")
    assert "№ S02: failed" in app.text
    assert [column.draft.session.checks.get("inspection") for column in grid.columns] == [True, False, None]

    app.press(ESC, ctrl("d")).enter("y", "0.01", "0.02")
    assert values(grid, "before_tap") == ["0.01", "", "0.02"]
    assert values(grid, "standard")[1] == ""


def test_other_ranges_have_their_own_rows_in_the_order_of_the_run(grid_of):
    app, grid = grid_of(gauge(1, "1.6"), gauge(2, "2.5"))

    while app.work.cursor != END:
        app.enter(app.work.page.table["nominal"] if app.work.cell.field.count else "")

    pressures = [float(block.numbers[0]) for block in grid.blocks if block.numbers]
    rising = [0, 0.4, 0.5, 0.8, 1, 1.2, 1.5, 1.6, 2, 2.5]
    assert pressures == [*rising, *reversed(rising)]
    assert [column.draft.assessment.verdict for column in grid.columns] == ["pass"] * 2
    before = [column.draft.session for column in grid.columns]
    app.enter("0.00")  # one too many
    assert [column.draft.session for column in grid.columns] == before and app.work.refusal


@pytest.mark.parametrize("language", ["en", "ru", "zh"])
def test_twenty_columns_scroll_under_their_serial_numbers(grid_of, language):
    long = (gauge(n).put(("instrument", "serial"), f"2026-PG-0000{n:02}") for n in range(1, 21))
    app, _ = grid_of(*long, language=language)

    for number in range(1, 21):
        title, serials = app.screen.split("\n")[:2]
        assert f"2026-PG-0000{number:02}" in title and f"0{number:02}" in serials, app.screen
        app.press(RIGHT)


def test_a_file_that_another_copy_holds_is_shown_and_never_written(start, tmp_path):
    app, sessions = start(), [refractometer(number) for number in (1, 2, 3)]
    other = start(saved(sessions[1], tmp_path / "grid", "1.toml"))
    grid = side_by_side(app, tmp_path / "grid", sessions)

    app.press(ctrl("e")).enter("20.00", *WATER[:2])
    assert values(grid) == [WATER[0], "", WATER[1]] and "in use" in app.text
    app.press(UP, RIGHT).enter("1.33300")
    assert grid.active.serial == "S02" and app.work.refusal and not app.session.series

    other.work.open_page(("series", "water"))
    other.enter("20.07")
    app.until("20.07").close()
    assert str(load(tmp_path / "grid" / "1.toml").series[0]["temperature"]) == "20.07"


def test_an_issued_column_is_read_only(start, tmp_path):
    issued = Path(__file__).parents[1] / "records" / "stored-by-1.0" / "sessions" / "issued.toml"
    copy = tmp_path / "issued.toml"
    copy.write_bytes(issued.read_bytes())
    draft = load(copy).put(("issued",), None).put(("checks",), None)
    app = start()
    grid = open_grid(app.shell, [copy, saved(draft, tmp_path)])
    assert grid.active is grid.columns[1] and "issued" in app.text

    app.press(LEFT).enter("n")
    assert app.work.refusal
    app.close()
    assert copy.read_bytes() == issued.read_bytes()


def test_a_pasted_column_stays_with_its_instrument(three):
    app, grid = three

    app.press(pasted("\r".join(WATER * 2)[:39])).enter("1.33301")

    assert values(grid) == [" ".join(WATER * 2)[:39], "1.33301", ""]


def test_a_pasted_table_is_shared_out_after_a_preview_and_undone_as_one(three):
    app, grid = three
    rows = "\t".join(WATER) + "\r" + "\t".join(reversed(WATER))

    assert "not that order" in app.press(pasted(f"S02\tS01\tS03\r{rows}")).text
    assert "one column for each" in app.press(pasted("1.33305\t1.33304")).text
    assert "№ S03: 1.33302" in app.press(pasted(f"S01\tS02\tS03\r{rows}")).text
    app.press(DOWN, ENTER)
    assert values(grid) == ["1.33305 1.33302", "1.33304 1.33304", "1.33302 1.33305"]
    assert (grid.active.serial, grid.spot.row.reading) == ("S01", 2)

    app.press(ctrl("z"))
    assert values(grid) == [""] * 3


@pytest.mark.parametrize(
    ("serial", "written"),
    [
        ("AB{}", "ab{}"),
        ("AB{}", "АВ{}"),
        ("AB{}", "RX-100 №AB{}"),
        ("00421{}", "421{}"),
        ("00421{}", "No. 00421{}"),
    ],
)
def test_a_pasted_heading_is_known_however_its_serial_numbers_are_written(grid_of, serial, written):
    app, grid = grid_of(
        *(refractometer(n).put(("instrument", "serial"), serial.format(n)) for n in (1, 2, 3))
    )
    app.press(ctrl("e")).enter("20.00")

    def paste(*numbers):
        return app.press(pasted("\t".join(map(written.format, numbers)) + "\r" + "\t".join(WATER)))

    assert "not that order" in paste(3, 2, 1).text
    paste(1, 2, 3).press(DOWN, ENTER)
    assert values(grid) == list(WATER)


def test_a_pasted_table_of_other_instruments_is_refused(three):
    app, _ = three

    assert "not that order" in app.press(pasted("S02\tS07\tS08\r" + "\t".join(WATER))).text


def test_a_reply_goes_to_the_instrument_that_asked_and_a_device_stays_with_it(three):
    app, grid = three
    app.shell.lab.desk.connect(simulated_connection("instrument"))

    app.press(F5, RIGHT).until(lambda: values(grid)[0])
    assert grid.active.serial == "S02"
    for count in (1, 2):
        app.press(F5).until(lambda count=count: len(values(grid)[1].split()) == count)

    assert [len(own.split()) for own in values(grid)] == [1, 2, 0]


def test_a_references_readings_are_shared_where_the_procedure_says_so(grid_of):
    app, grid = grid_of(unread("iec-60751-pass", 1), unread("iec-60751-pass", 2))

    app.enter("", "", "0.012", "100.01", "100.02", "0.013")

    assert values(grid, "reference_readings") == ["0.012 0.013"] * 2
    assert values(grid) == ["100.01", "100.02"]


def test_serial_numbers_make_a_visit_and_its_page_resumes_the_grid(start, home):
    app = start(saved(gauge(1), home.sessions))

    app.press(ctrl("g")).enter("S02", "S03", "")
    grid = app.work.grid
    assert [column.serial for column in grid.columns] == ["S01", "S02", "S03"]
    assert len({column.draft.session.on_visit.id for column in grid.columns}) == 1
    app.enter("y", "y", "3", "3", *["y"] * 4, "0.01", "0.02").press(ctrl("w"))

    assert isinstance(app.shell.top, VisitScreen)
    app.press(ctrl("g"), ENTER).enter("0.03")
    assert values(app.work.grid, "before_tap") == ["0.01", "0.02", "0.03"]


def test_an_instruments_own_pages_are_one_key_away(three):
    app, grid = three
    app.enter(WATER[0]).press(ctrl("g")).enter(*WATER[:2])

    assert values(grid) == [WATER[0], " ".join(WATER[:2]), ""]
    assert "S03" in app.press(ctrl("g")).text


def test_an_entry_judges_no_more_series_among_several_than_alone(grid_of, monkeypatch):
    judged = []
    monkeypatch.setattr(layout, "judge_series", lambda *given: judged.append(1) or judge_series(*given))
    app, _ = grid_of(*map(gauge, (1, 2, 3)))
    app.enter(*["0.00"] * 6, *["0.40"] * 6, *["0.80"] * 3)

    judged.clear()
    app.enter("0.80")

    assert 1 <= len(judged) <= 3  # of ten: this point, and those that look at it


def test_the_room_is_asked_for_once_after_the_last_row(start, home):
    app = start(saved(gauge(1).put(("conditions",), None), home.sessions))
    app.press(ctrl("g")).enter("S02", "")
    grid = app.work.grid
    app.enter("y", "3", "y", "y")
    while app.work.cursor != END:
        app.enter(app.work.page.table["nominal"])

    app.press(ENTER)
    assert app.work.page.id == "room"
    app.enter("20.4", "45").press(ctrl("g"), ctrl("w"))

    for column in grid.columns:
        assert [str(record["temperature"]) for record in load(column.draft.path).conditions] == ["20.4"]
