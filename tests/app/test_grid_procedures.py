"""Each procedure's sample, typed into two columns at once, comes out twice as it is."""

import pytest

from poverka.devices.connections import simulated_connection
from poverka.lab.session_files import load
from poverka.model.session import is_live
from poverka.tui.grid.grid import END
from support.app import F5, LEFT, ctrl
from support.drafts import sample, saved
from support.grid import gauge, side_by_side, unread
from support.typist import typed

NAMES = ("r142-pass", "mp-042-pass", "mp-17-223-pass", "mi-206-weighing", "iec-60751-pass", "jjg-52-pass")


@pytest.mark.parametrize("name", NAMES)
def test_a_sample_typed_side_by_side(start, tmp_path, name):
    app = start()
    grid = side_by_side(app, tmp_path, [unread(name, 1), unread(name, 2)])
    waiting = {column: list(filter(is_live, sample(name).series)) for column in grid.columns}
    sources = {}

    while (work := app.work).cursor != END:
        page, cell = work.page, work.cell
        if (work, page.id) not in sources:
            keys = ("step", *(key for key in page.step.each if key in page.table))
            found = next(t for t in waiting[work] if all(t.get(key) == page.table[key] for key in keys))
            waiting[work].remove(found)
            sources[work, page.id] = found
        value = sources[work, page.id].get(cell.field.key)
        if cell.field.count:
            value = next(iter(value[cell.address[3] :]), None)
        for key in (*typed(value), "enter"):
            app.shell.key(key)
        app.shell.catch_up()
        assert not app.work.holding and (app.work, app.work.cursor) != (work, cell.id), app.screen

    for (column, address), source in sources.items():
        table = column.draft.session.get(*address)
        for field in column.draft.session.step_of(table).columns:
            assert table[field.key] == source[field.key][: len(table[field.key])]
    assert [column.draft.assessment.verdict for column in grid.columns] == ["pass"] * 2


def test_a_sensors_record_is_taken_once_and_reaches_every_column(start, home):
    app = start(saved(gauge(1).put(("conditions",), None), home.sessions))
    for kind in ("climate", "instrument"):
        app.shell.lab.desk.connect(simulated_connection(kind))
    app.press(ctrl("g")).enter("S02", "", "y", "3", "y", "y", "0.00")
    grid = app.work.grid
    # A simulated record goes only to a session that is simulated already.
    app.press(F5).until(lambda: app.session.simulated).press(LEFT)

    app.press(ctrl("g")).work.open_page("room")
    app.press(F5).until(lambda: app.session.conditions).press(ctrl("w"))

    first, second = (load(column.draft.path).conditions for column in grid.columns)
    assert [record["time"] for record in first] == [record["time"] for record in second] != []
