import random
from datetime import date, datetime
from decimal import Decimal

import pytest

from poverka.model.angle import parse_angle
from poverka.model.entry import parse_entry
from poverka.model.field import Choice, Field
from poverka.model.message import UserError, msg
from poverka.model.paste import split_paste
from poverka.wording.words import Words


def field(type="number", **options):
    return Field(key="x", label=msg("common.yes"), type=type, **options)


@pytest.mark.parametrize(
    ("unit", "typed", "value", "converted"),
    [
        *(
            ("", typed, "1.33300", False)
            for typed in ("1,33300", " +1.33300 ", "１．３３３００", "1。33300", "1ю33300")
        ),
        ("", "−0,02", "-0.02", False),
        ("", ",5", "0.5", False),
        ("", "5e-6", "0.000005", False),
        ("", "5е-6", "0.000005", False),  # a Cyrillic е
        ("kPa", "748 mmHg", "99.7251458", True),
        ("kPa", "748 мм рт. ст.", "99.7251458", True),
        ("kPa", "720mmhg", "95.9921189", True),  # not 96.0, which would meet a limit
        ("kPa", "1012 hPa", "101.2", True),
        ("kPa", "101,10 кПа", "101.10", False),
        ("g", "12308.50 mg", "12.30850", True),
        ("g/cm³", "861.1 kg/m3", "0.8611", True),
        ("min", "1.5 h", "90", True),
        ("°C", "20,3 °С", "20.3", False),
        ("ppm", "5.1 мг/кг", "5.1", False),
    ],
)
def test_numbers_keep_their_digits(unit, typed, value, converted):
    entry = parse_entry(field(unit=unit), typed)
    assert (str(entry.value), entry.converted) == (value, converted)


@pytest.mark.parametrize(
    "typed",
    [
        *(
            "",
            "-",
            "nan",
            "inf",
            "1e999",
            "1_0",
            "0x10",
            "2OO",
            "1.33 299",
            "1 013",
            "1,234.5",
            "1.2.3",
            "1,,5",
        ),
        *("20.", "5e", "5e-", "--5", "5-", "1/2", "5²", "٣", "12 MG", "12 kPa", "12 g 5", "9" * 3000),
    ],
)
def test_a_doubtful_number_is_refused(typed):
    with pytest.raises(UserError):
        parse_entry(field(unit="g"), typed)


@pytest.mark.parametrize(
    ("type", "typed", "value"),
    [
        *(("date", t, date(2026, 3, 12)) for t in ("12.03.2026", "12,3,2026", "2026-03-12", "2026年3月12日")),
        *(("date", t, None) for t in ("03/12/2026", "12.03.26", "29.02.2026", "12-03-2026")),
        ("time", "12.03.2026 9:30", datetime(2026, 3, 12, 9, 30)),
        *(("time", t, None) for t in ("24:30", "12.03.2026", "930")),
        *(
            ("range", t, ["1.33", "1.50"])
            for t in ("1.33 1.50", "1,33 1,50", "1.33-1.50", "[1.33, 1.50]", "1.33…1.50")
        ),
        ("range", "-5 -2", ["-5", "-2"]),
        ("range", "-5 - 2", ["-5", "2"]),
        *(("range", t, None) for t in ("0,65", "65 0", "5 5", "1 -5", "1,33,1,50")),
        *(("bool", t, True) for t in ("y", "Да", "+", "是")),
        *(("bool", t, False) for t in ("N", "нет", "−", "0")),
        ("bool", "н", None),  # the Y key on a Russian layout, and the first letter of "нет"
        ("integer", "10,0", 10),
        ("integer", "10.5", None),
        ("text", "[b]a\x1b[2J", "[b]a\ufffd[2J"),
    ],
)
def test_other_types(type, typed, value):
    if value is None:
        with pytest.raises(UserError):
            parse_entry(field(type), typed)
    else:
        found = parse_entry(field(type), typed).value
        assert (list(map(str, found)) if type == "range" else found) == value


def test_letter_case_matters_only_where_it_tells_choices_apart():
    line = field("choice", choices=tuple(map(Choice, "DFCd")))
    assert [parse_entry(line, typed).value for typed in "dDf"] == ["d", "D", "F"]


@pytest.mark.parametrize(
    ("previous", "typed", "text"),
    [
        *(
            (None, t, "354°20.09′")
            for t in ("354 20.09", "354°20.09'", "354°20,09", "354+20.09", "354度20.09分")
        ),
        (None, "-2 13 05", "-2°13′05″"),
        (None, "−2°13'5''", "-2°13′05″"),
        (None, "-0 00.02", "-0°00.02′"),
        *((None, t, None) for t in ("20.09", "354 60", "354.5 20", "2 -13", "354+", "*20.09", "1 2 3 4")),
        ("354°20.09′", "20.12", "354°20.12′"),
        ("354°59.99′", "0.01", "355°00.01′"),
        ("0°00.01′", "59.98", "359°59.98′"),
        ("359°59.98′", "0,01", "0°00.01′"),
        ("0°00.01′", "-0.02", "-0°00.02′"),
        ("-0°00.02′", "0.01", "0°00.01′"),
        ("-0°03.50′", "3.52", "-0°03.52′"),
        ("-0°00.30′", "+0.01", "0°00.01′"),
        ("-2°59.99′", "0.01", "-3°00.01′"),
        ("0°43.38′", "43.37'", "43.37′"),
        ("354°20.09′", "20.12'", None),
        ("354°20.09′", "-20.12", None),
        ("354°20.09′", "354", None),
    ],
)
def test_angles(previous, typed, text):
    def read():
        return parse_entry(
            field("angle", carry="minutes"), typed, previous=previous and parse_angle(previous)
        ).value

    if text is None:
        with pytest.raises(UserError):
            read()
    else:
        assert read().text == text


def test_an_angles_sign_covers_all_its_parts():
    assert [parse_angle(text).seconds for text in ("-2°13′05″", "-0°00.02′", "12″")] == [
        -7985,
        Decimal("-1.2"),
        12,
    ]


def test_seconds_carry_across_the_right_angle():
    seconds = field("angle", carry="seconds")
    assert parse_entry(seconds, "57", previous=parse_angle("90°00′02″")).value.text == "89°59′57″"


def test_minutes_alone_always_give_the_next_reading_of_a_series():
    rng, minutes = random.Random(1), field("angle", carry="minutes")

    def angle(hundredths):
        degrees, rest = divmod(hundredths % (360 * 6000), 6000)
        return f"{degrees}°", f"{rest / 100:05.2f}"

    for _ in range(2000):
        first = rng.choice((0, 6000 * rng.randrange(360), rng.randrange(360 * 6000))) + rng.randint(-5, 5)
        degrees, typed = angle(first + rng.randint(-50, 50))
        previous = parse_angle("".join(angle(first)))
        assert parse_entry(minutes, typed, previous=previous).value.text == f"{degrees}{typed}′"


@pytest.mark.parametrize(
    "text",
    [
        "1.33299\r1.33300\r1.33301\r",
        "\ufeff1,33299\r\r\n1,33300\r\n1,33301",
        "1,33299\t1,33300\t1,33301",
        "1,33299;1,33300;1,33301;;",
        "1,33299 1,33300 1,33301",
        "1.33299,1.33300,1.33301",
        "１．３３２９９，１．３３３００，１．３３３０１",
        "1.33299, 1.33300, 1.33301",
        '"1,33299","1,33300","1,33301"',
        "Water CRM\n12.03.2026\n2026-03-12\nПоказание\n1.33299\n1.33300\n1.33301",
        "No;Reading\n1;1,33299\n2;1,33300\n3;1,33301",
        "No,Reading\n1,1.33299\n2,1.33300\n3,1.33301",
        '1,"1,33299"\n2,"1,33300"\n3,"1,33301"',
    ],
)
def test_a_pasted_column_or_row(text):
    values = [str(parse_entry(field(), value).value) for value in split_paste(text).values]
    assert values == ["1.33299", "1.33300", "1.33301"]


def test_pasted_pairs_angles_and_numbered_rows():
    assert split_paste("Before\tAfter\n1,1\t1,2\n1,3\t1,4", width=2).values == ["1,1", "1,2", "1,3", "1,4"]
    assert split_paste("354 20.09\n354 20.12", angles=True).values == ["354 20.09", "354 20.12"]
    assert split_paste("1,511.72\n2,516.31").values == ["511.72", "516.31"]


@pytest.mark.parametrize(
    ("text", "width"),
    [
        ("60,1,60,3", 1),
        ("18 162", 1),
        ("18,207.5", 1),
        ("1,18207\n2,18294\n3,18185", 1),
        ("1.1\t2.1\n1.2\t2.2", 1),
        *((f"Reading\n{first}\n1.33300", 1) for first in ("NaN", "n/a", "#DIV/0!", "—", "about 1.33299")),
        ("1,\n2,\n3,", 1),
        ("l.33299\n1.33300", 1),
        ("1.33299\tbubble\n1.33300\n1.33301", 1),
        ("1\t1.33299\tbubble\n2\t1.33300\n3\t1.33301", 1),
        ("1.33299\n#DIV/0!\n1.33300", 1),
        ("1.1\t1.2\t1.3\t1.4", 2),
        ("1.1\t1.2\n1.3\t", 2),
        ("1.5\n" * 1001, 1),
        ("x" * 300_000, 1),
    ],
    ids=lambda value: repr(value)[:40],
)
def test_a_doubtful_paste_is_refused_in_sight(text, width):
    with pytest.raises(UserError):
        for value in split_paste(text, width=width).values:
            parse_entry(field(), value)


def test_no_typed_text_gives_a_traceback():
    rng = random.Random(1)
    pieces = [
        *"0159.,-+−e '\"°′″:;\t\n\0/ю",
        "59",
        "360",
        "9" * 13,
        "e400",
        "e-399",
        "mg",
        "mmHg",
        "h",
        "2026-03-12",
    ]
    fields = [field(type) for type in ("integer", "bool", "date", "time", "range")]
    fields += [field(unit=unit) for unit in ("kPa", "g", "h", "min")]
    fields += [field(type, choices=(Choice(Decimal(1)), Choice("d"))) for type in ("choice", "ref")]
    fields += [field("angle", carry=carry, start="0°") for carry in ("none", "minutes", "seconds")]
    taken = 0
    for _ in range(2500):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 5)))
        for item in [*fields, None]:
            try:
                taken += bool(parse_entry(item, text) if item else split_paste(text, width=rng.randint(1, 2)))
            except UserError as error:
                assert "{" not in Words("ru")(error.message)
    assert taken > 1000
