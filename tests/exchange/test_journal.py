import codecs
import csv

import pytest

from poverka.lab.archive.archive import Archive
from poverka.lab.outputs.exports import write_csv
from poverka.model.home import Home
from poverka.wording.words import LANGUAGES
from support.cases import FOLDERS, NAMES, case
from support.records import changed, poverka, sealed, store


def rows(path):
    assert path.read_bytes().startswith(codecs.BOM_UTF16_LE)
    with path.open(encoding="utf-16", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def row_of(tmp_path, session, language="en"):
    write_csv(
        [store(tmp_path / "a.toml", session)],
        tmp_path / "journal.csv",
        language=language,
        archive=Archive(Home.default()),
    )
    (row,) = rows(tmp_path / "journal.csv")
    return row


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_session_has_a_whole_row(tmp_path, language):
    assert write_csv(
        FOLDERS, tmp_path / "journal.csv", language=language, archive=Archive(Home.default())
    ).count == len(NAMES)
    assert [len(row) for row in rows(tmp_path / "journal.csv")] == [21] * len(NAMES)


def test_a_row_says_what_the_session_does(tmp_path):
    row = row_of(tmp_path, sealed(case("r142-pass")), "ru")
    assert (row["Дата поверки"], row["Действует до"]) == ("2026-03-12", "2027-03-11")
    assert (row["Заключение"], row["Документы"], row["Владелец"]) == ("годен", "выдано", "Example Works")
    assert "+0,000046 (±0,0002)" in row["Результаты (пределы)"]


def test_a_broken_seal_shows(tmp_path):
    assert row_of(tmp_path, changed(sealed(case("r142-pass")), place="x"))["Papers"] == "CHANGED AFTER ISSUE"


@pytest.mark.parametrize(
    ("typed", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("\t +7 Works", "'+7 Works"),
        ("-1", "'-1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ('a\t=1\n"b";c,d', 'a =1 "b";c,d'),
        ('1"&A1&"', '1"&A1&"'),
        ("004217", '="004217"'),
        ("2026-01", '="2026-01"'),
        ("1.10", '="1.10"'),
        ("12E3", '="12E3"'),
        ("MAR-1", '="MAR-1"'),
        ("1234567890123456", '="1234567890123456"'),
        ("4217", "4217"),
        ("示例 RX-100", "示例 RX-100"),
    ],
)
def test_text_stays_text(tmp_path, typed, cell):
    assert row_of(tmp_path, changed(case("r142-pass"), instrument__serial=typed))["Serial number"] == cell


def test_a_damaged_file_is_named_and_the_rest_are_written(tmp_path, capsys):
    store(tmp_path / "a.toml", case("r142-four-readings"))
    (tmp_path / "b.toml").write_text("[")
    code, _, err = poverka(capsys, "export", "csv", tmp_path, "-o", tmp_path / "journal.csv", "--lang", "zh")
    assert (code, "b.toml" in err, len(rows(tmp_path / "journal.csv"))) == (2, True, 1)
