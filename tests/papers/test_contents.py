"""What the papers say, read back from the PDF or from the text that shares its blocks."""

import json
import re
import tomllib
from decimal import ROUND_HALF_UP, Decimal

import pytest

from poverka.engine.assess import assess
from poverka.engine.catalog import BUILT_IN, built_in
from poverka.lab.issuing.papers import preview_paper, render_paper, render_worksheet
from poverka.lab.session_files import load, parse_session
from poverka.papers.embedded import embedded_session
from poverka.papers.kinds import NoPaper, certificate_kind
from poverka.sessions.writing import session_bytes
from poverka.wording.words import LANGUAGES, Words
from support.cases import NAMES, PATHS, case
from support.drafts import SAMPLES, in_languages
from support.papers import lab_session, pages, pdf, text
from support.pdf import pdf_text

SAMPLE_NAMES = sorted(path.stem for path in SAMPLES.glob("*.toml"))
TITLES = {
    "calibration protocol": ("Calibration protocol", "Протокол калибровки", "校准记录"),
    "calibration certificate": ("Calibration certificate", "Сертификат калибровки", "校准证书"),
    "protocol": ("Verification protocol", "Протокол поверки", "检定记录"),
    "attestation protocol": ("Attestation protocol", "Протокол аттестации", "计量鉴定记录"),
    "certificate": ("Certificate of verification", "Свидетельство о поверке", "检定证书"),
    "notice": ("Notice of unsuitability", "Извещение о непригодности", "检定结果通知书"),
    "attestation": ("Certificate of metrological", "Свидетельство о метрологической", "计量鉴定证书"),
}
PAGE = {"en": "Page {} of {}", "ru": "Страница {} из {}", "zh": "第 {} 页 共 {} 页"}
END = {"en": "End of document", "ru": "Конец документа", "zh": "以下空白"}


def recorded(path):
    """Yield each number and angle of a file's series, standards, room and setup, with its digits."""

    def walk(value):
        if isinstance(value, dict | list):
            for item in value.values() if isinstance(value, dict) else value:
                yield from walk(item)
        elif isinstance(value, Decimal) or type(value) is int:
            yield f"{Decimal(value):f}"
        elif isinstance(value, str) and re.fullmatch(r"[-\d.°′″]+[°′″]", value):
            yield value

    raw = tomllib.loads(path.read_text(encoding="utf-8"), parse_float=Decimal)
    named = {series.get("standard") for series in raw.get("series", ())}
    standards = [table for name, table in raw.get("standards", {}).items() if name in named]
    yield from walk([raw.get("setup"), raw.get("conditions")])
    for table in (*raw.get("series", ()), *standards):
        yield from walk([value for key, value in table.items() if key not in ("spectra", "year")])


def absent(path, printed, language):
    if language == "ru":
        printed = re.sub(r"(?<=\d),(?=\d)", ".", printed)
    numbers = set(re.findall(r"-?\d[\d.°′″]*", printed.replace("−", "-")))
    numbers |= {number.rstrip(".°′″") for number in numbers}
    return [value for value in recorded(path) if value not in numbers]


@pytest.mark.parametrize(("name", "language"), in_languages(SAMPLE_NAMES, LANGUAGES))
def test_every_sample_gives_each_paper_that_applies(name, language):
    path = SAMPLES / f"{name}.toml"
    session = load(path)
    assessment = assess(session)
    papers = {"protocol": "attestation protocol" if session.profile.attestation else "protocol"}
    if assessment.verdict == "pass" or (assessment.verdict == "fail" and not session.profile.attestation):
        papers["certificate"] = certificate_kind(assessment)
    if session.profile.calibration:
        papers = {paper: f"calibration {paper}" for paper in papers}
    for paper, kind in papers.items():
        printed = pages(session, paper, language)
        for number, page in enumerate(printed, 1):
            assert TITLES[kind][LANGUAGES.index(language)] in page
            assert PAGE[language].format(number, len(printed)) in page
            assert session.get("number") in page and re.search(r"poverka \d", page)
        assert END[language] in printed[-1]
        assert session.get("instrument", "serial") in printed[0]
        if paper == "protocol":
            assert absent(path, " ".join(printed), language) == []


@pytest.mark.parametrize("name", NAMES)
def test_a_protocol_shows_every_input_with_its_digits(name):
    assert absent(PATHS[name], text(case(name)), "en") == []


def two_digits(number):
    value = Decimal(repr(number))
    return f"{value.quantize(Decimal(1).scaleb(value.adjusted() - 1), ROUND_HALF_UP):f}"


@pytest.mark.parametrize(
    ("name", "label", "figure"),
    [
        ("r142-pass", "Combined standard uncertainty u_c", "u_c"),
        ("r142-pass", "Expanded uncertainty (k = 2), U", "expanded"),
        ("sulfur-initial", "Relative error δ, %", "relative_error"),
        ("sulfur-initial", "Repeatability limit r, ppm", "repeatability"),
        ("trm-pass", "Systematic error bound Θ", "theta"),
        ("doser-weighing", "Error Δ, mm³", "error_bound"),
    ],
)
def test_figures_read_back_as_the_reference_case_gives_them(name, label, figure):
    expected = json.loads(PATHS[name].with_suffix(".json").read_text(encoding="utf-8"))["figures"].values()
    row = " ".join(two_digits(figures[figure]) for figures in expected if figure in figures)
    assert row
    assert f"{label.replace('_', '')} {row}" in pdf_text(pdf(case(name)))


def test_jjg_863_prints_the_results_of_annexes_b_and_c():
    session = case("jjg-initial")
    for paper in ("protocol", "certificate"):
        printed = " ".join(pages(session, paper))
        assert "Micrometer run ±1.8″ +0.96″ conforms" in printed
        assert "Backlash ±3″ +2.5″ conforms" in printed


def test_protocols_are_compact_and_repeat_their_table_heads():
    assert len(pages(case("r142-pass"))) == 2
    printed = pages(case("jjg-initial"))
    assert len(printed) <= 5
    sheets = [page for page in printed if "Glass block" in page and "ni 1." in page][:2]
    assert len(sheets) > 1 and all("Glass block Line V-prism Quantity 1 2 3" in page for page in sheets)


def water(readings):
    return case("r142-pass").put(("series", "water", "readings"), [Decimal(r) for r in readings.split()])


@pytest.mark.parametrize(
    ("readings", "error"),
    [
        ("1.3330896 " * 5, "+0.000100"),  # 0.0000996, to the place of U
        ("1.3330025 " * 5, "+0.000013"),  # a tie goes up
        ("1.33299 " * 5, "0.000000"),  # zero has no sign
        ("1.33319 " * 4 + "1.33320", "+0.000202"),  # 0.00020 would seem to meet the limit
    ],
)
def test_rounding_on_paper(readings, error):
    assert f"Error E {error} " in pdf_text(pdf(water(readings)))


def test_russian_papers_have_a_decimal_comma():
    printed = pdf_text(pdf(case("r142-pass"), language="ru"))
    assert "1,33299" in printed and "1.33299" not in printed


def test_a_short_series_has_no_figures():
    printed = text(water("1.33311 1.33311 1.33311 1.33315"))
    assert "1.33315" in printed and "1.33312" not in printed and "0.00013" not in printed
    assert "Error E — +0.000085" in printed


def test_a_protocol_tells_all_that_happened(eventful):
    printed = pdf_text(pdf(eventful))
    for words in (
        "periodic, after repair",
        "Supersedes 2026-001",
        "16.5 48 101.1 void, not counted (On arrival, before heating)",
        "101.058 (758 mmHg) captured from Sensor 7",
        "Reading 4 1.33304* ",
        "Reading 5 1.33302 ",
        "* Captured from a device, not typed (Meter 9)",
        "as found, before the adjustment (Bubble on the prism)",
        "1.33403 1.33403 1.33401 1.33404 1.33402",
        "Water CRM, Reading 5 1.33309 1.33302 Verifier 1, 2026-03-12 14:05 Misread",
        "Index: range 1.33 … 1.50 1.33 … 1.51",
        "Standard: toluene; Reading: 1.49600 removed",
        "Temperature: 16.5 °C is below the limit",
        "Seal 12 renewed.",
        "Decision rule",
        "Uncertainty budget",
    ):
        assert words in printed


@pytest.mark.parametrize(
    ("edits", "row"),
    [
        ([(1, "1.33310", "typed")], "1.33301* 1.33310 1.33303*"),
        ([(1, "1.33310", "typed"), (1, "1.33302", "undo")], "1.33301* 1.33302* 1.33303*"),
        ([(1, "1.33310", "typed"), (1, "1.33302", "typed")], "1.33301* 1.33302 1.33303*"),
        ([(1, "1.33310", "typed"), (0, None, "typed")], "1.33310 1.33303* —"),
        ([(2, None, "undo"), (2, "1.33303", "typed")], "1.33301* 1.33302* 1.33303"),
    ],
)
def test_the_sign_of_capture_follows_its_reading(change, edits, row):
    column = ("series", "water", "readings")
    session = case("r142-pass").put(column, None)
    for index, value, source in [*((n, f"1.3330{n + 1}", "device") for n in range(3)), *edits]:
        session = change(session, ((*column, index), value and Decimal(value), {"source": source}))
    assert " ".join(re.findall(r"Reading [123] (\S+)", text(session))[:3]) == row


def test_copied_zeros_and_spectra_are_told_from_typed_readings(change):
    zero = ("series", "QK1-F", "zero")
    session = case("jjg-periodic")
    session = change(session.put(zero, None), (zero, session.get(*zero), {"source": "copied"}))
    assert text(session).count("′‡") == len(session.get(*zero))
    session = case("trm-pass")
    record = {"name": "scan one.sp", "sha256": "0123456789abcdef" * 4, "reading": 2, "values": [Decimal(1)]}
    printed = pdf_text(pdf(session.put(("series", session.series[0]["id"], "spectra"), [record])))
    assert f"{session.series[0]['readings'][1]}†" in printed
    assert f"2 scan one.sp {record['sha256']}" in printed


ODD_ADDRESSES = [
    ["x"], [7], ["kind"], ["series"], ["series", 99, 1], ["setup", "range", 0], ["setup", "range"],
    ["conditions", "x"], ["conditions", -4, "time"], ["standards"], ["standards", 3], ["instrument", "year"],
    ["series", "water", "spectra"], ["series", "water", "readings", "x"], ["registry", "standards", "a"],
]  # fmt: skip


def test_standards_of_one_name_are_told_apart():
    printed = text(case("r142-pass").put(("standards", "toluene", "name"), "Water CRM"))
    assert "Standard Water CRM (water) Isooctane CRM Water CRM (toluene)" in printed
    assert "Water CRM (toluene) C-" in printed


@pytest.mark.parametrize("at", ODD_ADDRESSES)
def test_a_log_entry_may_hold_anything(at):
    session = case("r142-pass")
    for value in (
        "word",
        True,
        7,
        Decimal("nan"),
        [],
        [[1], {"a": [2]}],
        {"step": [1], "range": 3, "id": {}},
    ):
        for entry in ({"old": "was", "new": value}, {"old": value}):
            logged = session.put(("log",), [{"action": "correct", "at": at, "why": "the cause", **entry}])
            assert "the cause" in text(logged)


@pytest.mark.parametrize(
    ("session", "mark"),
    [
        (lambda: case("r142-four-readings"), "INCOMPLETE"),
        (lambda: case("r142-warm-room"), "INVALID"),
        (lambda: case("jjg-periodic").put(("conditions", 0, "simulated"), True), "SIMULATED READINGS"),
        (lambda: case("r142-pass").put(("issued", "hash"), "0" * 64), "SEAL BROKEN"),
        (lambda: lab_session("thermometer"), "EXAMPLE"),
    ],
)
def test_marks_are_on_every_page(session, mark):
    printed = pages(session())
    assert len(printed) > 1 and all(page.startswith(mark) for page in printed)
    if assess(session()).verdict == "pass":
        assert all(page.startswith(mark) for page in pages(session(), "certificate"))


def test_a_sound_paper_has_no_mark():
    assert pages(case("r142-pass"))[0].startswith("Example Metrology Lab Verification protocol")


def test_a_certificate_carries_what_the_rules_list():
    settings = {"accreditation": "RA.1", "head_title": "Director", "head": "Head 1", "order": "Order 2510"}
    session = case("sulfur-two-subranges").put(("certificate_number",), "C-77")
    printed = pdf_text(pdf(session, "certificate", **settings))
    for words in (
        "Accreditation No. RA.1",
        "No. C-77 Valid until 2027-03-11",
        f"Verification protocol No. {session.get('number')} of 2026-03-12 Standards",
        "Mass fraction of sulfur, only in",
        "only within the reduced scope",
        "Director",
        "Verification mark",
        "Order 2510",
        *(table["certificate"] for table in session.standards.values() if table.get("role") == "climate"),
    ):
        assert words in printed
    assert "Head 1" not in printed  # until the head has approved it
    assert "Registry record number 123" in text(
        session.put(("registry", "record_number"), "123"), "certificate"
    )


def test_a_certificate_leaves_out_void_room_records():
    printed = text(case("r142-measured-again"), "certificate")
    assert "Temperature 20.6 °C" in printed and "16.5" not in printed


def test_a_notice_has_reasons_and_no_validity():
    printed = pdf_text(
        pdf(case("r142-error-over-limit").put(("previous_certificate",), "P-5"), "certificate")
    )
    assert "Water CRM, Error: +0.000202 exceeds the limit (±0.0002). [clause 7.5.9]" in printed
    assert "No. P-5 and the verification mark are annulled" in printed
    assert "Valid until 2027" not in printed and "is fit" not in printed


def test_a_notice_on_sight_states_no_results_from_an_unfit_room():
    printed = text(case("r142-warm-room").put(("checks", "inspection"), False), "certificate")
    assert "Inspection: does not conform" in printed and "+0.0010" not in printed


def test_an_attestation_states_each_volume_and_is_not_called_a_verification():
    session = case("doser-weighing").put(("setup", "use"), "working")
    printed = pdf_text(pdf(session, "certificate"))
    assert len(re.findall(r"V = \(\d\.\d+ ± 0\.\d+\) mm³, P = 0.95", printed)) == 5
    assert "air buoyancy" in printed and "working instrument" in printed
    assert "Registry record" not in printed
    assert "поверк" not in text(session, "certificate", "ru") + text(session, "protocol", "ru")


@pytest.mark.parametrize("name", ["thermometer", "pressure-gauge"])
def test_a_labs_own_procedure_gets_every_paper(name):
    session = lab_session(name)
    content = pdf(session)
    printed = pdf_text(content)
    assert all(str(value) in printed for series in session.series for value in series["readings"])
    assert "Inspection conforms" in printed and "Limit of" in printed
    assert "is fit for use" in text(session, "certificate")
    assert assess(parse_session(embedded_session(content))).verdict == "pass"
    assert "Reading" in pdf_text(render_worksheet(session.profile, "initial", language="en", settings={}))


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("procedure", BUILT_IN)
def test_a_worksheet_asks_for_every_input(procedure, language):
    profile, words = built_in(procedure), Words(language)
    printed = pdf_text(
        render_worksheet(profile, fullest_kind(profile), language=language, settings={})
    ).replace(" ", "")
    fields = [*profile.setup, *profile.checks, *(f for step in profile.steps.values() for f in step.fields)]
    for field in fields:
        labels = [words(label).replace(" ", "") for label in (field.label, field.heading) if label]
        assert field.required is not True or any(label in printed for label in labels), field.key


def test_a_worksheet_has_only_the_operations_of_its_kind():
    profile = built_in("jjg-863")
    printed = {k: pdf_text(render_worksheet(profile, k, language="en", settings={})) for k in profile.kinds}
    assert [kind for kind in profile.kinds if "Backlash" in printed[kind]] == ["initial"]
    assert [kind for kind in profile.kinds if "Parallax" not in printed[kind]] == ["in-service"]


def fullest_kind(profile):
    return "initial" if "initial" in profile.kinds else profile.kinds[0]


def plain_words(printed):
    return set(re.findall(r"(?<![^\W\d])[A-Za-z]{3,}(?![^\W\d])", re.sub(r"_\w+", "", printed)))


@pytest.mark.parametrize("name", [*NAMES, "eventful"])
def test_no_text_bypasses_the_catalogue(name, eventful):
    session = eventful if name == "eventful" else case(name)
    # Users' own text is whatever the file has in quotes.
    own = " ".join(re.findall(r'"[^"\n]*"|(?<=\[standards\.)\w+', session_bytes(session).decode()))
    own = plain_words(own) - {"periodic", "initial", "climate", "correct", "capture", "remove", "index"}
    for paper in ("protocol", "certificate"):
        try:
            lines = preview_paper(assess(session), paper, language="pseudo", settings={}, width=400)
        except NoPaper:
            continue
        assert plain_words(" ".join(lines)) - own == {"poverka"}


@pytest.mark.parametrize("procedure", BUILT_IN)
def test_no_text_of_a_worksheet_bypasses_the_catalogue(procedure):
    profile = built_in(procedure)
    content = render_worksheet(profile, fullest_kind(profile), language="pseudo", settings={})
    symbols = {"III", "IIII", "MPa", "kPa", "bar", "kgf", "psi"}  # choices of a class or a unit
    assert plain_words(pdf_text(content)) - symbols == {"poverka"}


def test_the_pdf_adds_no_text_of_its_own():
    content = render_paper(assess(case("doser-weighing")), "certificate", language="pseudo", settings={})
    own = {
        "Example",
        "Metrology",
        "Lab",
        "Instruments",
        "Works",
        "Verifier",
        "Thermohygrometer",
        "Microbalance",
    }
    assert plain_words(pdf_text(content)) - own == {"poverka"}


@pytest.mark.parametrize("procedure", BUILT_IN)
def test_every_text_of_a_form_has_three_languages(procedure):
    def texts(value):
        if isinstance(value, dict) and value.keys() & set(LANGUAGES):
            yield value
        elif isinstance(value, dict | list):
            for item in value.values() if isinstance(value, dict) else value:
                yield from texts(item)

    form = tomllib.loads((built_in(procedure).folder / "paper.toml").read_text(encoding="utf-8"))
    assert {tuple(entry) for entry in texts(form)} == {LANGUAGES}
