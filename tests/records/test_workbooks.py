"""Workbooks as people make them. openpyxl writes them, and the import has a reader of its own."""

import io
import zipfile
from datetime import date

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from poverka.engine.catalog import built_in
from poverka.lab.register.importing import RegisterImport
from poverka.lab.register.register import for_profile, load_register
from poverka.wording.words import ENGLISH

SULFUR = built_in("mp-17-223")
UNTIL = date(2029, 1, 31)
HEAD = ["Name", "Certificate", "Valid until", "Value", "Unit", "Relative error"]
SHEET = "xl/worksheets/sheet1.xml"


def book(*rows, merged=(), **formats):
    made = openpyxl.Workbook()
    for row in rows:
        made.active.append(row)
    for corners in merged:
        made.active.merge_cells(corners)
    for address, code in formats.items():
        made.active[address].number_format = code
    return made


def one(value=60, **formats):
    return book(HEAD, ["a", "C", UNTIL, value, None, 2.5], **formats)


@pytest.fixture
def read(home, tmp_path):
    def read(made, *changes, rename=str):
        saved, path = io.BytesIO(), tmp_path / "list.xlsx"
        made.save(saved)
        with zipfile.ZipFile(saved) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
            parts = {name: old.read(name).decode() for name in old.namelist()}
            for name, before, after in changes:
                assert before in parts[name]
                parts[name] = parts[name].replace(before, after)
            for name, text in parts.items():
                new.writestr(rename(name), text)
        return RegisterImport(home, path, [SULFUR]).store()

    return read


def ppm(home):
    return [table["value"] for table in for_profile(load_register(home), SULFUR).values()]


@pytest.mark.parametrize(
    ("value", "code"),
    [
        (0.006, '0.0000" %"'),
        (0.006, r"0.0000\ \%"),
        (0.006, 'General" %"'),
        (0.006, "0.0000 [$%-419]"),
        (0.006, '[>=1]0" ppm";0.0000" %"'),
        ("0.0060", '@" %"'),
        (0.00006, "0.0000%"),
        (60000, '0.0," mg/kg"'),
        (60, '_-* #,##0.00_-;-* #,##0.00_-;_-* "-"??_-;_-@_-'),
    ],
)
def test_a_unit_in_the_format_counts(home, read, value, code):
    assert read(one(value, D2=code)).problems == []
    assert ppm(home) == [60]


@pytest.mark.parametrize("code", ["0.0,", "0,,", "# ?/?", "h:mm", '0" ×10⁻³"', '0"0"', '"-"0', '"none"'])
def test_a_format_that_changes_the_meaning_is_refused(home, read, code):
    assert "row 2, column “Value”" in ENGLISH(read(one(D2=code)).problems[0])
    assert not home.register.exists()


def test_a_merged_cell_holds_for_all_its_rows(home, read):
    rows = ["a", "C", UNTIL, 0.001, "%", 2.5], ["b", None, None, 0.006]
    read(book(["Standards"], HEAD, *rows, merged=["A1:F1", "B3:B4", "C3:C4", "E3:E4", "F3:F4"]))
    assert ppm(home) == [10, 60]


def test_a_value_merged_across_fields_is_refused(read):
    assert "merged across" in ENGLISH(read(one(merged=["D2:F2"])).problems[0])


def test_every_cell_without_a_value_is_named(read):
    rows = ["a", "C", UNTIL, 60, None, "=D2/24"], ["b", "C", UNTIL, "#DIV/0!", None, 1]
    first, second = map(ENGLISH, read(book(HEAD, *rows)).problems)
    assert "row 2, column “Relative error”: The formula =D2/24" in first
    assert "row 3, column “Value”: “#DIV/0!”" in second


@pytest.mark.parametrize("rename", [str.upper, "/{}".format, lambda name: name.replace("/", "\\")])
def test_the_names_in_the_package_may_be_spelt_otherwise(home, read, rename):
    read(one(), rename=rename)
    assert ppm(home) == [60]


@pytest.mark.parametrize("number", [*range(27, 37), *range(50, 59)])
def test_east_asian_date_formats(home, read, number):
    read(one(C2="mm-dd-yy"), ("xl/styles.xml", 'numFmtId="14"', f'numFmtId="{number}"'))
    assert load_register(home)["a"]["valid_until"] == UNTIL


def test_dates_from_1904(home, read):
    made = one()
    made.epoch = CALENDAR_MAC_1904
    read(made)
    assert load_register(home)["a"]["valid_until"] == UNTIL


def test_formatted_blank_rows_do_not_count(home, read):
    blank = "".join(f'<row r="{row}"><c r="A{row}" s="1"/></row>' for row in range(3, 65536))
    read(one(), (SHEET, "</sheetData>", blank + "</sheetData>"))
    assert ppm(home) == [60]


def test_what_is_hidden_is_named(read):
    made = one()
    made.active.row_dimensions[2].hidden = made.active.column_dimensions["D"].hidden = True
    made.create_sheet("Old").sheet_state = "hidden"
    notes = ENGLISH(tuple(read(made).notes))
    assert all(text in notes for text in ("row 2: The row is hidden", "“Value” is hidden", "“Old” is hidden"))


@pytest.mark.parametrize("merged", [(), ("A2:A3", "B2:C2", "D2:E2")])
def test_a_header_on_two_rows_below_a_title(home, read, merged):
    upper = ["Наименование", "Свидетельство", None, "Массовая доля, %"]
    lower = [None, "номер", "действует до", "значение", "отн. погрешность"]
    read(book(["Перечень"], upper, lower, ["a", "C", UNTIL, 0.006, 2.5], merged=merged))
    assert ppm(home) == [60]


def test_a_row_of_units_below_the_header(home, read):
    read(book(HEAD, [None, None, None, "%"], ["a", "C", UNTIL, 0.006, None, 2.5]))
    assert ppm(home) == [60]
