"""A pasted grid is recorded exactly, or refused, or asked about."""

import random
from decimal import Decimal

import pytest

from support.app import DOWN, ENTER, ESC, ctrl, pasted

SESSION = """\
format = 1
procedure = "p"
kind = "periodic"
number = "1"
date = 2026-03-02
verifier = "V"
organization = "Lab"
instrument = {{ model = "M", serial = "1", manufacturer = "X", owner = "O" }}
checks = {{ preparation = true }}
conditions = [{{ time = 2026-03-02T05:10:00+00:00, temperature = 20.2 }}]
standards.climate = {{ role = "climate", name = "T", certificate = "C", valid_until = 2036-09-30 }}
standards.cal = {{ name = "Calibrator", certificate = "C2", valid_until = 2036-09-30 }}
series = [{{ id = "s", step = "v", standard = "cal", nominal = {nominal} }}]
[profile]
text = '''
id = "p"
title = "Meters"
interval_months = 12
room.temperature = {{ min = 15, max = 25 }}
[steps.v]
title = "Indication"
unit = "g"
points = [{nominal}]
readings = 6
error.limit = 5
{extra}
'''
"""


@pytest.fixture
def series(start, tmp_path):
    def series(nominal=1000, *, pairs=False, language="en"):
        path = tmp_path / f"{nominal}-{pairs}.toml"
        extra = 'true_value = "read"' if pairs else ""
        path.write_text(SESSION.format(nominal=nominal, extra=extra), encoding="utf-8")
        app = start(path, language=language)
        assert app.work.cell.place == (0, 0)
        app.columns = [column.key for column in app.work.page.grid.columns]
        return app

    return series


def recorded(app):
    return [app.readings("s", key) for key in app.columns]


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("50.00\n\n50.40\n50.60", "row 2"),
        ("\r\n50.20\r\n50.40\r\n", "row 1"),
        ("Standard\n\n50.20\n50.40", "row 2"),
        ('50.00\n""\n50.40', "row 2"),
        ("1\t50.00\n2\t\n3\t50.40", "row 2"),
        ("50.00\t\t50.40\t50.60", "column 2"),
        ("\t50.01\n\t50.21", "column 1"),
        ("\t50.01", "column 1"),
        ("50.00\t50.01\n\t50.21\n50.40\t", "row 2, column 1"),
        ("50.00;50.01\n;\n50.40;50.41", "row 2"),
        ("50.00,50.01\n50.20", "row 2, column 2"),
        ("50.00\t\n\t50.21", "row 1, column 2"),
    ],
)
def test_a_gap_among_pairs_is_named_and_nothing_is_entered(series, text, place):
    app = series(50, pairs=True).press(pasted(text))
    assert f"a gap ({place})" in app.text
    assert recorded(app) == [[], []]


def test_a_gap_in_a_lone_column_is_closed_only_if_asked(series):
    app = series(50).press(pasted("50.0\n\n50.4"))
    assert "a gap (row 2)" in app.text
    assert recorded(app.press(ENTER)) == [[]]
    assert recorded(app.press(pasted("50.0\n\n50.4"), DOWN, ENTER)) == [["50.0", "50.4"]]


def test_an_empty_end_is_named(series):
    app = series(50, pairs=True).press(pasted("50.0\r\n50.2\r\n\r\n"))
    assert recorded(app) == [["50.0", "50.2"], []] and "from row 3" in app.text


def test_one_row_as_wide_as_the_grid_goes_across(series):
    assert recorded(series(50, pairs=True).press(pasted("50.0\t50.1\r\n"))) == [["50.0"], ["50.1"]]


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize(
    ("nominal", "text", "meant"),
    [
        (1000, "999\n1,001\n1,000\n1,002", "999 1001 1000 1002"),
        (1000, "1,001\n1,002", "1001 1002"),
        (1000, "1.001\n1.002", "1001 1002"),
        (1000, "999,5\n1.000,5", "999.5 1000.5"),
        (1000, "999.500\n1,001", "999.500 1001"),
        (1000, "999 g\n1 001 g", "999 1001"),
        (2000, "1,999.5\n2,000.5", "1999.5 2000.5"),
        (2000, "1,950.0\n2,150.0", "1950.0 2150.0"),
    ],
)
def test_what_may_be_thousands_is_asked_about(series, language, nominal, text, meant):
    app = series(nominal, language=language).press(pasted(text))
    assert recorded(app) == [[]]
    assert recorded(app.press(DOWN, ENTER)) == [meant.split()]


@pytest.mark.parametrize(
    ("nominal", "text", "meant"),
    [
        (1, "1,001\n1,002", "1.001 1.002"),
        (1, "0.999\n1.001", "0.999 1.001"),
        *((1000, f"999,5\n1{mark}000,5", "999.5 1000.5") for mark in "\xa0\u202f\u2009'’"),
        (1, "Mass, mg\n999\n1001", "0.999 1.001"),
        (1, "Масса\nмг\n999\n1001", "0.999 1.001"),
        (1, "No\tm (mg)\n1\t999\n2\t1001", "0.999 1.001"),
        (1, "m\n0.999\n1.001", "0.999 1.001"),
    ],
)
def test_what_has_one_meaning_is_entered(series, nominal, text, meant):
    assert recorded(series(nominal).press(pasted(text))) == [meant.split()]


@pytest.mark.parametrize(
    "text", ["Mass\n999 1 001 1 002", "Length, mm\n999\n998", "999\n1,00,1", "999\n1'01"]
)
def test_what_has_no_meaning_is_refused(series, text):
    app = series().press(pasted(text))
    assert recorded(app) == [[]] and "Nothing was entered" in app.text


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{heading}\n50.04\t50.00\n50.03\t50.00"
            for heading in ("Reading\tStandard", "Прибор\tЭталон", "示值\t标准器", "DUT\tReference (g)")
        ),
        "Reading,Standard\n50.04,50.00\n50.03,50.00",
        "Показание\nг\n50.04\n50.03",
    ],
)
def test_a_heading_of_another_column_refuses_the_paste(series, text):
    app = series(50, pairs=True).press(pasted(text))
    assert recorded(app) == [[], []] and "names the column" in app.text


@pytest.mark.parametrize(
    "heading",
    [
        "Standard (mg),Reading (mg)",
        "Standard, mg,Reading, mg",
        "Reference reading [mg] 1,Instrument reading [mg] 1",
        "Показание эталона, мг;Показание, мг",
        "标准器示值（mg），示值（mg）",
    ],
)
def test_each_of_two_columns_takes_its_headings_unit(series, heading):
    app = series(1, pairs=True).press(pasted(f"{heading}\n999.1,999.2\n999.3,999.4"))
    assert recorded(app) == [["0.9991", "0.9993"], ["0.9992", "0.9994"]]


@pytest.mark.parametrize("text", ["No.,Mass (mg)\n1,999.5\n2,999.6", "Mass (mg) run 1\n999.5\n999.6"])
def test_a_unit_is_found_inside_a_heading(series, text):
    assert recorded(series(1).press(pasted(text))) == [["0.9995", "0.9996"]]


@pytest.mark.parametrize("heading", ["Standard (mg)\tReading", "All in mg today", "Masses (mg)"])
def test_a_unit_that_is_not_tied_to_a_column_refuses_the_paste(series, heading):
    app = series(1, pairs=True).press(pasted(f"{heading}\n999.1\t999.2\n999.3\t999.4"))
    assert recorded(app) == [[], []] and "mention mg" in app.text


@pytest.mark.parametrize(
    ("pairs", "heading"), [(True, "Standard,Reading\n"), (True, ""), (False, "Standard,Reading\n")]
)
def test_what_may_be_pairs_of_whole_numbers_is_asked_about(series, pairs, heading):
    app = series(50, pairs=pairs).press(pasted(heading + "50,51\n50,49"))
    assert "may be two columns" in app.text and not any(recorded(app))
    assert recorded(app.press(DOWN, ENTER))[0] == ["50.51", "50.49"]


def test_decimal_commas_that_make_no_pairs_are_entered(series):
    app = series(50, pairs=True).press(pasted("Эталон, г\n50,01\n50,51"))
    assert recorded(app) == [["50.01", "50.51"], []]


@pytest.mark.parametrize("first", ["(0.2)", "(2)", "<5", "≈ 0.2 g"])
def test_an_odd_first_reading_is_no_heading(series, first):
    app = series(1).press(pasted(f"{first}\n0.3\n0.4"))
    assert recorded(app) == [[]] and "Value 1" in app.text


def test_two_pasted_cells_do_not_run_together(series):
    app = series(1).press(pasted("0.3\n"), pasted("4\n"))
    assert app.work.line.text == "0.3" and "would run into" in app.text


def spelt(value, dice, conventions):
    group, point = dice.choice(conventions)
    return "" if value is None else f"{value:,f}".translate({ord(","): group, ord("."): point})


@pytest.mark.parametrize("nominal", [1, 50, 1000, 2000, 25000])
@pytest.mark.parametrize("width", [1, 2])
def test_a_pasted_grid_is_recorded_exactly_or_not_at_all(series, nominal, width):
    dice, app, entered = random.Random(nominal + width), series(nominal, pairs=width == 2), 0
    locales = [("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("\xa0", ","), ("'", ".")]
    for _ in range(60):
        places, conventions = (
            dice.randint(0 if nominal > 50 else 1, 4),
            dice.sample(locales, dice.randint(1, 2)),
        )
        values = [
            nominal + Decimal(dice.randint(-4, 4)).scaleb(-places) for _ in range(dice.randint(2, 5) * width)
        ]
        values = [None if dice.random() < 0.1 else value for value in values]
        rows = [values[at : at + width] for at in range(0, len(values), width)]
        separator, end = dice.choice("\t;"), dice.choice(["\n", "\r", "\r\n"])
        lines = [separator.join(spelt(value, dice, conventions) for value in row) for row in rows]
        if dice.random() < 0.3:
            lines = [line.rstrip(separator) for line in lines]
        text = "".join(line + end for line in dice.choice([[], ["Value"]]) + lines)
        app.press(pasted(text))
        if app.shell.top is not app.work:
            assert recorded(app) == [[]] * width, text
            app.press(ESC)
        elif any(recorded(app)):
            entered += 1
            for got, column in zip(recorded(app), zip(*rows, strict=True), strict=True):
                whole = [*got, *["None"] * (len(column) - len(got))]
                assert whole == list(map(str, column)), text
            app.press(ctrl("z"))
            app.work.go_to_first_cell()
        app.work.line.set("")
    assert entered >= 5
