import io
import random
import zipfile
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest

from poverka.engine.catalog import BUILT_IN, RESERVED, built_in
from poverka.lab.register.importing import RegisterImport
from poverka.lab.register.register import for_profile, load_register
from poverka.model.message import UserError
from poverka.wording.words import LANGUAGES, Words
from support.records import poverka

PROFILES = [built_in(name) for name in BUILT_IN]
CLEAN = """\
id,name,certificate,valid_until,role,value,uncertainty,k
water,Water,00517,2027-01-31,reference,1.33300,0.00002,2
room,Meter,C-2,2027-02-03,climate,,,
"""
WATER = {"name": "Water", "certificate": "00517", "valid_until": "2027-01-31"}
WATER |= {"value": "1.33300", "uncertainty": "0.00002", "k": "2"}
ROOM = {"name": "Meter", "certificate": "C-2", "valid_until": "2027-02-03", "role": "climate"}
RUSSIAN = """\
Перечень эталонов, 2026 г.;;;
;;;
№;КОД;Наименование;№ свидетельства;Действует до;Назначение;Аттестованное значение;Неопределенность (k=2)
1;2;3;4;5;6;7;8
Стандартные образцы
1;water;Water;00517;31.01.2027 г.;ГСО;1,33300;±0,00002

2;room;Meter;C-2;03.02.2027 0:00;СИ условий поверки;—;
Составил: Поверитель 1
"""
CHINESE = """\
标准器台账
代号,名称,证书编号,有效期至,用途,标准值,扩展不确定度,包含因子
water,Water,00517,2027年1月31日,标准物质,1.33300,2E-05,2
room,Meter,C-2,2027/2/3,环境条件测量仪,/,/,/
"""
HEAD = "name;certificate;valid until;value\n"


@pytest.fixture
def read(home, tmp_path):
    def read(content):
        path = tmp_path / "list"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        report = RegisterImport(home, path, PROFILES).store()
        if report.problems:
            raise UserError(report.problems[0])
        return report

    return read


def as_text(tables):
    return {name: {key: str(value) for key, value in table.items()} for name, table in tables.items()}


def workbook(*rows):
    """A cell is a value, or a value and its number format."""
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row, cells in enumerate(rows, 1):
        for column, cell in enumerate(cells, 1):
            value, form = cell if isinstance(cell, tuple) else (cell, None)
            written = book.active.cell(row, column, value)
            written.number_format = form or written.number_format
    book.save(content)
    return content.getvalue()


XLSX_ROWS = (
    ["Standards"],
    [],
    [None, "ID", "Name", "Certificate", "Valid\nuntil", "Role", "Value", "U", "k"],
    [None, "water", "Water", (517, "00000"), datetime(2027, 1, 31), None, (1.333, "0.00000"), 2e-5, 2],
    [None, "room", "Meter", "C-2", "03.02.2027", "Climate"],
)
FORMS = {
    "clean": CLEAN,
    "bom-crlf": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "unicode-text": CLEAN.replace(",", "\t").encode("utf-16"),
    "sep-line": "sep=;\n" + CLEAN.replace(",", ";"),
    "quoted-commas": CLEAN.replace("1.33300,0.00002", '"1,33300", "0,00002"'),
    "full-width": CLEAN.replace("climate", "ｃｌｉｍａｔｅ").replace("1.33300", "１．３３３００"),
    "header-again": CLEAN + CLEAN,
    "russian": RUSSIAN.encode("cp1251"),
    "chinese": CHINESE.encode("gbk"),
    "xlsx": workbook(*XLSX_ROWS),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_register(home, read, form):
    assert read(FORMS[form]).added == ["water", "room"]
    assert as_text(load_register(home)) == {"water": WATER, "room": ROOM}
    assert read(CLEAN).unchanged == ["water", "room"]


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("profile", PROFILES, ids=BUILT_IN)
def test_the_labels_on_the_screen_are_headers(home, read, profile, language):
    typed = {"date": "03.02.2027", "bool": "yes", "choice": "diiodomethane"}
    cells = [typed.get(field.type, "2") for field in profile.reference]
    labels = ";".join(
        Words(language)(field.label) + (f", {field.unit}" if field.chosen_unit else "")
        for field in profile.reference
    )
    read(f"id;name;certificate;valid_until;{labels}\na;A;C;2027-01-31;{';'.join(cells)}")
    table = for_profile(load_register(home), profile)["a"]
    values = {"date": date(2027, 2, 3), "bool": True, "choice": "diiodomethane"}
    assert all(field.value_in(table) == values.get(field.type, 2) for field in profile.reference)


@pytest.mark.parametrize(
    "typed",
    [
        "31/01/2027",
        "1/31/2027",
        "31-01-2027",
        "31-Jan-2027",
        "January 31, 2027",
        "31 января 2027 г.",
        "20270131",
    ],
)
def test_a_date_with_one_meaning_is_read(home, read, typed):
    read(f"{HEAD}a;C;{typed};1")
    assert load_register(home)["a"]["valid_until"] == date(2027, 1, 31)


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("1,333", "1.333"),
        ("1.333", "1.333"),
        ("1 000,50", "1000.50"),
        ("1,000.50", "1000.50"),
        ("−0,5", "-0.5"),
    ],
)
def test_a_number_with_one_meaning_is_read(home, read, typed, value):
    read(f"{HEAD}a;C;2027-01-31;{typed}")
    assert str(load_register(home)["a"]["value"]) == value


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEAD + "a;C;01/02/2027;1", "row 2, column “valid until”: “01/02/2027” can be read as more than one"),
        (HEAD + "a;C;31.01.27;1", "more than one date"),
        (HEAD + "a;C;46418;1", "not a date"),
        (HEAD + "a;C;2027-01-31;0,5\nb;C;2027-01-31;1.333", "row 3.*a thousand"),
        (HEAD.replace(";", ",") + 'a,C,2027-01-31,"1,333"', "a thousand"),
        (CLEAN.replace("1.33300,0.00002,2", "1,33300,0.00002,"), "row 2: .*decimal comma"),
        (HEAD + "a;C;2027-01-31;1.5 ± 0.1", "not a number"),
        (HEAD + "a;C;2027-01-31;2×10⁻⁵", "not a number"),
        (HEAD + "a;C;2027-01-31;1.3O3", "not a number"),
        (HEAD + "a;C;2027-01-31;1.33(2)", "not a number"),
        (HEAD + "a;#N/A;2027-01-31;1", "a spreadsheet's error"),
        (HEAD + "a;C;2027-01-31;nan", "not a number"),
        (HEAD + "a;1,23457E+11;2027-01-31;1", "digits the spreadsheet has dropped"),
        (HEAD + "a;C;2027-01-31;1\nb;;2027-01-31;1", "row 3, column “certificate”: The cell is empty"),
        (HEAD + "a;C;2027-01-31;1\na;C;2027-01-31;2", "row 3: This standard is also in row 2"),
        (HEAD + '"a;C;2027-01-31;1\nb;C;2027-01-31;1', "row 2: .*quotation mark"),
        (CLEAN.replace("climate", "scales"), "not among the choices"),
        ("name;Название;certificate;valid until\na;b;C;2027-01-31", "mean the same"),
        ("name;value\na;1", "missing: Certificate, Valid until"),
        (HEAD, "no standard below"),
        ("", "No header row"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "Save it again as .xlsx"),
        (FORMS["xlsx"][:-200], "damaged"),
        (HEAD + "x" * 5_000_000, "limit of 5 MB"),
        (HEAD + "a;b\n" * 20_001, "more than 20000"),
    ],
    ids=lambda value: ascii(value)[-30:] if isinstance(value, str) else "bytes",  # a zip holds its time
)
def test_what_is_doubtful_is_refused_and_nothing_is_imported(home, read, content, message):
    read(CLEAN)
    before = home.register.read_bytes()
    with pytest.raises(UserError, match=message):
        read(content)
    assert home.register.read_bytes() == before


def test_a_workbook_that_unpacks_too_far_is_refused(read):
    content = io.BytesIO(FORMS["xlsx"])
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as package:
        package.writestr("xl/media/large.bin", bytes(30_000_001))
    with pytest.raises(UserError, match="limit of 30 MB"):
        read(content.getvalue())


@pytest.mark.parametrize(
    ("cell", "shown", "hidden"),
    [
        (0.1 + 0.2, "0.3", False),
        ((0.68, "0.000"), "0.680", False),
        ((5, "0.0"), "5.0", False),
        ((1.5, "0.00##"), "1.50", False),
        ((1000, "#,##0.00"), "1000.00", False),
        ((2e-5, "0.0E+00"), "0.000020", False),
        ((1.5, "[Blue]0.00_);-0.0"), "1.50", False),
        ((0.025, "0.00%"), "2.50", False),
        ((2e-5, "0.00"), "0.00002", False),
        ((1.332985, "0.00000"), "1.33299", True),
    ],
)
def test_digits_are_kept_as_the_cell_shows_them(home, read, cell, shown, hidden):
    report = read(workbook(HEAD.strip().split(";"), ["a", "C", date(2027, 1, 31), cell]))
    assert str(load_register(home)["a"]["value"]) == shown
    assert any("the cell holds 1.332985" in str(note) for note in report.notes) == hidden


def test_a_value_is_never_taken_in_the_wrong_unit(home, read):
    report = read(
        "name;certificate;valid until;value;unit;Отн. погрешность, %;procedure\n"
        "sulfur;C;2027-01-31;5,0;мг/кг;2,5;МП 17-223-2014\n"
        "percent;C;2027-01-31;0,0005;%;2,5;mp-17-223\n"
        "doser;C;2027-01-31;0,010 ml;;0,5;\n"
        "mirror;C;2027-01-31;96,5;%;;mp-042\n"
        "syrup;C;2027-01-31;20,00;% Brix;;OIML R 142\n"
    )
    values = {
        profile.id: {
            name: table["value"] for name, table in for_profile(load_register(home), profile).items()
        }
        for profile in map(built_in, RESERVED)
    }
    assert values == {
        **{"oiml-r142": {"syrup": 20}, "jjg-863": {}, "mp-042": {}},
        **{"mp-17-223": {"sulfur": Decimal("5.0"), "percent": 5}, "mi-206": {"doser": 10}},
    }
    assert ": mirror." in str(report.notes[-1])


def test_a_later_list_updates_what_it_names_and_keeps_newer_certificates(home, read):
    read(HEAD + "Water;C-1;2027-01-31;1,1\nWater;C-2;2027-01-31;1,2\nOil;C-3;2029-01-01;1,5")
    report = read(HEAD + "Water;C-9;2028-01-31;1,3\nWater;C-2;2027-01-31;1,2\nOil;C-0;2026-01-01;1,4")
    assert (report.added, report.updated, report.unchanged) == ([], ["water"], ["water-2", "oil"])
    assert [str(table["value"]) for table in load_register(home).values()] == ["1.3", "1.2", "1.5"]
    assert "later certificate" in str(report.notes[-1])


def test_the_command_says_what_it_left_out(tmp_path, capsys):
    (tmp_path / "list.csv").write_bytes(FORMS["russian"])
    code, out, err = poverka(capsys, "standards", "import", tmp_path / "list.csv")
    assert (code, out) == (0, "Standards added: 2; updated: 0; unchanged: 0.\n")
    assert "not imported: №" in err
    assert "row 9: “Составил: Поверитель 1” is not a standard" in err


def spoilt(content, dice):
    pieces = [*(bytes([code]) for code in b'";,\t\n\0.-%e9\xff'), b"1e999", b"9" * 400, "²№".encode(), b""]
    for _ in range(dice.randint(1, 4)):
        place = dice.randrange(len(content))
        content = content[:place] + dice.choice(pieces) + content[place + dice.randint(0, 5) :]
    return content


def spoilt_inside(content, dice):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(result, "w") as new:
        victim = dice.choice(["xl/worksheets/sheet1.xml", "xl/styles.xml", "xl/workbook.xml"])
        for name in old.namelist():
            new.writestr(name, spoilt(old.read(name), dice) if name == victim else old.read(name))
    return result.getvalue()


@pytest.mark.parametrize("form", ["clean", "russian", "chinese", "xlsx"])
def test_a_spoilt_file_gives_a_readable_register_or_a_message(home, read, form):
    dice, content = random.Random(form), FORMS[form]
    content = content.encode() if isinstance(content, str) else content
    for _ in range(40 if form == "xlsx" else 150):
        home.register.unlink(missing_ok=True)
        try:
            report = read((spoilt_inside if form == "xlsx" else spoilt)(content, dice))
        except UserError as error:
            assert all(Words(language)(error.message) for language in LANGUAGES)
            assert not home.register.exists()
        else:
            assert list(load_register(home)) == report.added


def test_a_name_with_decomposed_letters_is_the_same_standard(read):
    read(HEAD + "Йод;C;2027-01-31;1")
    assert read(HEAD + "И\u0306од;C;2027-01-31;1").unchanged == ["йод"]
