"""A list's columns are mapped once, in the app's preview or by the command."""

from datetime import date

import pytest

from poverka.lab.register.register import load_register
from support.app import ENTER
from support.records import poverka

ODD = "Name;Certificate;Good till;Shelf;Price\nWater;C-1;31.01.2099;B2;100\n"
WATER = {"name": "Water", "certificate": "C-1", "valid_until": date(2099, 1, 31), "x_shelf": "B2"}


@pytest.fixture
def path(tmp_path):
    (tmp_path / "list.csv").write_text(ODD, encoding="utf-8")
    return tmp_path / "list.csv"


def test_common_headers_are_known_and_nothing_is_stored_before_the_preview(start, home, path):
    head = "Наименование;Тип;Рег. № в ФИФ;Номер свидетельства;Дата поверки;Поверка до"
    path.write_text(f"{head}\nГиря;F1;123-45;С-1;10.02.2026;09.02.2027\n", encoding="utf-8")
    app = start().enter("register", "import", path)
    assert "Поверка до → Valid until" in app.text and "not known" not in app.text
    assert not home.register.exists()
    app.press(ENTER)
    table = load_register(home)["гиря"]
    assert (table["x_type"], table["registry_number"], table["x_verified"]) == ("F1", "123-45", "10.02.2026")


def test_the_command_uses_what_the_app_was_told(start, home, path, capsys):
    app = start().enter("register", "import", path)
    assert "missing: Valid until" in app.text
    app.enter("Good till", "valid", "Shelf", "keep", "Price", "ignore", "to add")
    assert load_register(home) == {"water": WATER}
    home.register.unlink()
    code, _, err = poverka(capsys, "standards", "import", path)
    assert (code, load_register(home)) == (0, {"water": WATER}) and "not known" not in err


def test_the_command_says_how_to_map_and_remembers(home, path, capsys):
    code, _, err = poverka(capsys, "standards", "import", path)
    assert code == 2 and '--map "Good till=FIELD"' in err
    for wrong in ("Good till=until", "Good=valid_until"):
        assert poverka(capsys, "standards", "import", path, "--map", wrong)[0] == 2
    assert poverka(capsys, "standards", "import", path, "--map", "good till=valid_until")[0] == 0
    code, _, err = poverka(capsys, "standards", "import", path)
    assert code == 0 and "not known: Shelf, Price" in err
    assert load_register(home) == {"water": WATER | {"x_price": "100"}}


def test_an_unknown_column_of_units_stops_the_import(path, capsys):
    path.write_text("Name;Certificate;Valid until;Value;In\na;C;2099-01-31;0.006;%\n", encoding="utf-8")
    code, _, err = poverka(capsys, "standards", "import", path)
    assert code == 2 and "seems to hold units" in err
