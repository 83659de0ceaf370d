"""Labels are read back by others: the text by pdfminer, and the code by zxing from poppler's pixels."""

import shutil
import subprocess
from datetime import date
from pathlib import Path

import pytest
import zxingcpp
from PIL import Image, ImageStat
from pypdf import PdfReader

from poverka.lab.archive.archive import Archive
from poverka.lab.drafts.new_sessions import correction
from poverka.lab.issuing.review import annulled, registered
from poverka.lab.session_files import load
from poverka.lab.settings import load_settings
from poverka.papers.labels.label import registry_link
from support.app import DOWN, ENTER, UP, App
from support.papers import lab_session
from support.pdf import pdf_characters, pdf_pages
from support.records import WHEN, changed, issued, poverka, store

ROOT = Path(__file__).parents[2]
OF_1_0 = ROOT / "tests/records/stored-by-1.0/sessions/issued.toml"
LINK = "https://fgis.gost.ru/fundmetrology/cm/results/"
MM = 72 / 25.4


def sample(name="r142-pass", **values):
    return changed(load(ROOT / "sample_sessions" / f"{name}.toml"), **values)


@pytest.fixture(scope="module")
def passed():
    return issued(sample(number="N-1"))


@pytest.fixture
def label(tmp_path, capsys):
    """Run the command on sessions or paths. Returns the exit code, what it complained of, and the PDF."""

    def label(*sessions, flags=""):
        paths = [
            s if isinstance(s, Path) else store(tmp_path / f"{n}.toml", s) for n, s in enumerate(sessions)
        ]
        code, _, err = poverka(capsys, "label", *paths, "-o", tmp_path / "out.pdf", *flags.split())
        return code, err, tmp_path / "out.pdf"

    return label


def pictures(pdf):
    """As a thermal printer has them: 203 dpi, black or white."""
    if not shutil.which("pdftoppm"):
        pytest.skip("pdftoppm is not installed")
    subprocess.run(["pdftoppm", "-r", "203", "-mono", pdf, pdf.with_name("page")], check=True)
    return [Image.open(path).convert("L") for path in sorted(pdf.parent.glob("page-*.pbm"))]


def codes(pdf):
    return [found.text for page in pictures(pdf) for found in zxingcpp.read_barcodes(page)]


@pytest.mark.parametrize("size", ["30x15", "43x25", "58x40", "62x29", "50.8x25.4", "40x60"])
def test_a_label_has_its_own_size_and_its_code_reads(label, passed, size):
    code, _, pdf = label(passed, flags=f"--size {size}")
    box = PdfReader(pdf).pages[0].mediabox
    assert code == 0
    assert [box.width / MM, box.height / MM] == pytest.approx(list(map(float, size.split("x"))), abs=0.01)
    (text,) = pdf_pages(pdf)
    for part in ("VERIFIED", "s/n 004217", "Date 2026-03-10", "Valid until 2027-03-09", "N-1"):
        assert part in text
    seal = passed.issue.hash.rpartition(":")[2][:16]
    full = f"N-1|RX-100|004217|2026-03-10|2027-03-09|pass|{seal}"
    assert codes(pdf) in ([[full], ["N-1|004217"]] if size == "30x15" else [[full]])


@pytest.mark.parametrize(
    ("language", "parts"),
    [("ru", ["ПОВЕРЕНО", "Годен до 09.03.2027"]), ("zh", ["检定合格", "有效期至 2027-03-09"])],
)
def test_languages(label, passed, language, parts):
    (text,) = pdf_pages(label(passed, flags=f"--lang {language}")[2])
    assert all(part in text for part in parts)


def test_the_code_is_the_registry_link_once_the_record_is_known(label, passed):
    session = registered(passed, {"record_number": "С-АБВ/10-03-2026/123456789"}, when=WHEN)
    assert codes(label(session, flags="--size 30x15")[2]) == [f"{LINK}1-123456789"]


def test_only_a_record_number_makes_a_link():
    assert [registry_link(number) for number in ("2-77", " 77 ", "", "not yet", "77?x=1")] == [
        f"{LINK}2-77", f"{LINK}1-77", None, None, None,
    ]  # fmt: skip


def test_a_failed_instrument_looks_different_and_a_calibration_claims_nothing(label, passed):
    failed, calibrated = (issued(sample(f"r142-{name}")) for name in ("fail", "calibration"))
    pdf = label(passed, failed, calibrated)[2]
    _, of_failed, of_calibrated = pdf_pages(pdf)
    assert "NOT FIT FOR USE" in of_failed and "Do not use" in of_failed and "Valid" not in of_failed
    assert of_calibrated.startswith("CALIBRATED")
    assert not any(word in of_calibrated.lower() for word in ("valid", "fit", "verified"))
    assert [code.split("|")[4:6] for code in codes(pdf)[1:]] == [["", "fail"], ["", "calibrated"]]
    titles = [ImageStat.Stat(page.crop((20, 20, 440, 70))).mean[0] for page in pictures(pdf)]
    assert titles[1] < 100 and min(titles[0], titles[2]) > 180


def test_what_does_not_stand_is_named_and_holds_back_no_other(label, passed, home):
    old = issued(sample(number="N-2", instrument__serial="2"))
    new = issued(changed(correction(old, settings={}, archive=Archive(home)), number="N-3"))
    void = annulled(
        issued(sample(number="N-4", instrument__serial="4")), who="A", why="Wrong bath", when=WHEN
    )
    edited = changed(issued(sample(number="N-5", instrument__serial="5")), verifier="B")
    store(home.sessions / "correction.toml", new)
    code, err, pdf = label(sample("r142-draft"), old, void, edited, passed, passed)
    assert code == 2
    assert len(pdf_pages(pdf)) == 1
    reasons = ["draft", "N-3", "Wrong bath", "changed", None, "copy"]
    for number, reason in enumerate(reasons):
        assert not reason or any(f"{number}.toml: " in line and reason in line for line in err.splitlines())


def test_a_draft_alone_writes_nothing_and_one_in_a_folder_is_a_warning(label, passed, tmp_path):
    code, _, pdf = label(sample("r142-draft"))
    assert code == 2 and not pdf.exists()
    store(tmp_path / "1.toml", passed)
    code, err, pdf = label(tmp_path)
    assert code == 0 and "0.toml" in err and len(pdf_pages(pdf)) == 1


def test_a_file_of_release_1_0(label):
    code, _, pdf = label(OF_1_0)
    assert code == 0
    assert "Valid until 2027-12-24" in pdf_pages(pdf)[0]


def test_simulated_and_example_results_are_marked_and_get_no_link(label):
    simulated = sample(registry__record_number="77").put(("conditions", 0, "simulated"), True)
    pdf = label(issued(simulated), issued(lab_session("pressure-gauge")), flags="--size 30x15")[2]
    first, second = pdf_pages(pdf)
    assert "SIMULATED" in first and "EXAMPLE" in second
    assert [code.rpartition("|")[2] for code in codes(pdf)] == ["simulated", "example"]


@pytest.mark.parametrize("size", ["30x15", "58x40"])
def test_long_texts_stay_whole_and_on_the_label(label, size):
    serial, name = "SN-" + "1234567890" * 4 + "<b>{nb}", "Федеральное бюджетное учреждение " * 3
    code, err, pdf = label(
        issued(sample(instrument__serial=serial, organization=name)), flags=f"--size {size}"
    )
    text, (width, height) = pdf_pages(pdf)[0].replace(" ", ""), map(int, size.split("x"))
    assert code == 0 and serial in text
    assert "Organisation" in err if size == "30x15" else name.replace(" ", "") in text
    for character in pdf_characters(pdf)[0]:
        assert 0 < character.x0 < character.x1 < width * MM and 0 < character.y0 < height * MM
    assert len(codes(pdf)) == 1


def test_a_serial_number_that_cannot_fit_is_refused(label):
    code, err, pdf = label(issued(sample(instrument__serial="8" * 190)), flags="--size 30x15")
    assert code == 2 and "larger size" in err and not pdf.exists()


def test_a_part_used_sheet(label, passed):
    pdf = label(passed, OF_1_0, flags="--size 63.5x38.1 --sheet 3x7+2.5 --start 21")[2]
    # The maker's figures for this sheet: margins of 7.25 and 15.15 mm, and a pitch of 66 by 38.1.
    for characters, (column, row) in zip(pdf_characters(pdf), [(2, 6), (0, 0)], strict=True):
        left, top = 7.25 + 66 * column, 15.15 + 38.1 * row
        assert all(left < c.x0 / MM < left + 63.5 and top < 297 - c.y0 / MM < top + 38.1 for c in characters)
    assert len(codes(pdf)) == 2


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--size big", "58x40"),
        ("--size 20x10", "30x15"),
        ("--sheet letter", "3x8"),
        ("--sheet 4x8", "do not fit"),
        ("--start 2", "roll"),
        ("--sheet A4 --start 22", "1 to 21"),
    ],
)
def test_a_wrong_stock_is_refused(label, flags, said):
    code, err, pdf = label(OF_1_0, flags=flags)
    assert code == 2 and said in err and not pdf.exists()


def test_the_size_is_a_setting(label, capsys):
    assert poverka(capsys, "settings", "label_size", "5")[0] == 2
    assert poverka(capsys, "settings", "label_size", "43 х 25 мм")[0] == 0
    assert PdfReader(label(OF_1_0)[2]).pages[0].mediabox.width / MM == pytest.approx(43, abs=0.01)


def test_the_app_writes_a_label_and_remembers_the_stock(home, passed):
    app = App(home, store(home.sessions / "one.toml", passed)).command("Write its label")
    app.press(UP, UP).enter("4x9").press(DOWN, ENTER)
    assert "do not fit" in app.text
    app.press(UP, UP).enter("A4").press(DOWN, ENTER).settle()
    assert "s/n 004217" in pdf_pages(home.papers / f"labels_{date.today()}.pdf")[0]
    assert load_settings(home) == {"label_sheet": "A4"}
    app.close()


def test_a_calibration_by_a_second_hand_method_speaks_of_no_limits(label):
    (page,) = pdf_pages(label(issued(sample("euramet-cg-18-calibration")))[2])
    assert "METHOD UNCHECKED" in page and "LIMITS" not in page
