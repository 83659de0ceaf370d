"""What each paper must state, by its procedure's text, and what it must leave out."""

from datetime import UTC, datetime
from decimal import Decimal

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from poverka.engine.catalog import PROFILES
from poverka.lab.session_files import load
from poverka.model.message import UserError
from poverka.papers.blocks import Cell, Grid, Paper
from poverka.papers.pdf.document import paper_pdf
from poverka.wording.words import TEXTS
from support.cases import case
from support.papers import pdf, text
from support.pdf import pdf_text


def sample(name):
    return load(PROFILES.parent / "sample_sessions" / f"{name}.toml")


def words(session, paper="protocol", language="en"):
    """The preview without its rules."""
    return " ".join(word for word in text(session, paper, language).split() if word.strip("│|─-┼+!"))


def test_standards_taken_and_undone_are_no_amendments(change):
    session, spare = case("r142-pass"), {"name": "Spare CRM", "value": Decimal("1.4")}
    undone = change(
        session, (("standards", "spare"), spare, {}), (("standards", "spare"), None, {"source": "undo"})
    )
    assert undone.log and "Amendments" not in text(undone)
    used = ("standards", session.get("series", "water", "standard"), "certificate")
    assert "Amendments" in text(change(undone, (used, "C-2", {"why": "Misread"})))


@pytest.mark.parametrize("paper", ["protocol", "certificate"])
@pytest.mark.parametrize("void", [None, "Before adjustment"])
def test_errors_as_found_and_as_left(paper, void):
    session = case("r142-pass")
    readings = [Decimal(reading) for reading in ("1.33314", "1.33316", "1.33315", "1.33314", "1.33316")]
    found = {**session.get("series", "water"), "id": "found", "readings": readings, "as_found": True}
    session = session.put(("series", "found"), found).put(("series", "found", "void"), void)
    printed = words(session, paper)
    assert "As found As left" in printed
    assert "Water CRM Error E ±0.0002 +0.000160 +0.000046" in printed  # 1.33315 and 1.333036, less 1.33299
    assert ("1.33316" in printed) == (paper == "protocol")


def test_a_certificate_states_departures_and_no_other_warnings():
    printed = text(case("r142-low-pressure"), "certificate")
    assert "Departures from the procedure" in printed and "departs from the requirement" in printed
    assert "recommended" not in printed + text(case("r142-low-pressure"))
    assert "Not recorded" in text(case("r142-measured-again"))
    assert "Departures" not in text(case("r142-measured-again"), "certificate")


@pytest.mark.parametrize(
    ("name", "kind", "annulled", "returned"),
    [
        ("r142-fail", "periodic", True, False),
        ("r142-fail", "initial", False, True),
        ("mp-042-fail", "periodic", True, False),
        ("mp-042-fail", "initial", False, False),
        ("jjg-863-fail", "periodic", False, False),
        ("mp-17-223-fail", "periodic", False, False),
    ],
)
def test_a_notice_says_only_what_its_text_does(name, kind, annulled, returned):
    printed = text(sample(name).put(("kind",), kind).put(("previous_certificate",), None), "certificate")
    assert ("annulled" in printed, "returned to its maker" in printed) == (annulled, returned)


def test_offered_reasons_and_devices_are_in_the_papers_words(change):
    reading = ("series", "water", "readings", 0)
    session = change(
        case("r142-measured-again").put(("conditions", 0, "device"), "vaisala-ascii"),
        (reading, Decimal("1.33304"), {"why": "Опечатка при вводе"}),
    ).put(("series", "water-first", "void"), "读数有误")
    printed = text(session)
    assert "Typing slip" in printed and "Misread" in printed and "Vaisala" in printed
    assert not any(foreign in printed for foreign in ("Опечатка", "读数有误", "vaisala-ascii"))


def test_a_chinese_certificate_has_nothing_russian():
    settings = {"head_title": "Начальник лаборатории", "order": "Приказ № 2510"}
    printed = pdf_text(pdf(sample("jjg-863-pass"), "certificate", "zh", **settings))
    assert "批准人" in printed and "送检单位" in printed
    assert not any(foreign in printed for foreign in ("Начальник", "Приказ", "登记"))


def test_numbers_are_never_broken():
    numbers = [f"{n}.0000123456" for n in range(100, 114)]
    grid = Grid([[Cell("Неопределённость")] * len(numbers)], [[Cell(number) for number in numbers]])
    paper = Paper(name="", blocks=[grid], marks=[], program="", pages="", language="en")
    printed = pdf_text(paper_pdf(paper, time=datetime(2026, 1, 1, tzinfo=UTC)))
    assert all(number in printed for number in numbers)


def test_the_diameter_sign_prints():
    assert "Gauge Ø160" in pdf_text(pdf(case("r142-pass").put(("instrument", "model"), "Gauge ⌀160")))


def test_a_further_font_supplies_a_rare_character(tmp_path):
    pen = TTGlyphPen(None)
    pen.moveTo((100, 0))
    pen.lineTo((500, 700))
    pen.lineTo((900, 0))
    pen.closePath()
    glyphs = dict.fromkeys((".notdef", "rare"), pen.glyph())
    font = FontBuilder(1000)
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap({ord("𠮷"): "rare"})
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 100)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Rare", "styleName": "Regular", "fullName": "Rare"})
    font.setupOS2(fsType=0)
    font.setupPost()
    font.save(tmp_path / "rare.ttf")
    (tmp_path / "bad.ttf").write_text("not a font")
    session = case("r142-pass").put(("instrument", "owner"), "𠮷田商店")

    assert "𠮷" in pdf_text(pdf(session, "certificate", font=str(tmp_path / "rare.ttf")))
    for name, cause in (("", "setting “font”"), ("bad.ttf", "not a TrueType"), ("gone.ttf", "gone.ttf")):
        with pytest.raises(UserError, match=cause):
            pdf(session, "certificate", font=name and str(tmp_path / name))


@pytest.mark.parametrize(
    ("name", "paper", "language", "phrase"),
    [
        ("r142-pass", "certificate", "en", "589.3 nm"),
        ("r142-pass", "certificate", "en", "Rear cover screw"),
        ("r142-pass", "protocol", "ru", "Стандартная неопределённость по типу А"),
        (
            "mp-17-223-pass",
            "protocol",
            "ru",
            "диапазона измерений массовой доли серы не требуется",
        ),
        ("mp-17-223-pass", "protocol", "ru", "Выдано свидетельство о поверке № 2026-106 от 17.03.2026"),
        ("mp-17-223-fail", "protocol", "ru", "св. 60,0 до 500 млн⁻¹ вкл. ±10 % 12 % не соответствует"),
        ("mp-17-223-fail", "protocol", "ru", "св. 5,0 до 60,0 млн⁻¹ вкл. ±20 % 4,8 % соответствует"),
        ("mp-042-pass", "protocol", "ru", "соответствующим описанию утвержденного типа ГРСИ № 90056-18"),
        ("mp-042-pass", "certificate", "ru", "от 0,10 до 0,95 от 0,057 до 0,962"),
        ("mp-042-pass", "certificate", "ru", "без исключения зеркальной составляющей"),
        ("mi-206-weighing", "certificate", "ru", "Краткие метрологические характеристики"),
        ("mi-206-weighing", "certificate", "ru", "в качестве образцового средства измерений"),
        ("mi-206-adsorption", "protocol", "ru", "адсорбционно-весовым методом"),
        ("mi-206-comparison", "protocol", "ru", "методом сравнения"),
        ("jjg-863-pass", "certificate", "zh", "校正块的 90°角误差"),
        ("jjg-863-pass", "certificate", "zh", "出厂编号"),
    ],
)
def test_a_paper_has_the_lines_of_its_form(name, paper, language, phrase):
    assert phrase in words(sample(name), paper, language)


def test_operation_7_6_is_part_of_an_initial_verification():
    printed = words(sample("mp-17-223-pass").put(("kind",), "initial"), language="ru")
    assert "массовой доли серы от 1,0 до 500 млн⁻¹ от 1,022 до 497 млн⁻¹ соответствует" in printed


def test_the_micrometer_run_has_the_means_of_annex_b():
    printed = words(case("jjg-initial"))
    assert "ā" in printed and "b̄" in printed
    assert "0.01′ 0.02′ 0.01′ 0.013′ 9.99′ 9.98′ 9.98′ 9.983′" in printed and "9.984′" in printed


@pytest.mark.parametrize("name", ["doser-weighing", "doser-over-limit", "doser-no-balance"])
def test_an_attestation_is_never_called_a_verification(name):
    assert "поверк" not in text(case(name), language="ru").lower()


def test_no_text_has_a_term_that_the_trade_does_not_use():
    wrong = (
        "Разброс (тип", '"Действительное"', "Номер в Госреестре", "опечата", "сличения", "образцовое СИ",
        "所有者", "仪器编号", "校正块 90°角", '"Trial"', '"Deviation of the mean"', "breaks the limit",
    )  # fmt: skip
    for path in (*TEXTS.glob("*.toml"), *PROFILES.glob("*/*.toml")):
        content = path.read_text(encoding="utf-8")
        assert [term for term in wrong if term in content] == [], path
