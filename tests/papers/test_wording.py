"""A paper claims no more than was done, and says it in the reader's terms."""

from datetime import date
from decimal import Decimal

import pytest

from poverka.engine.assess import assess
from poverka.model.angle import parse_angle
from poverka.papers.blocks import symbol
from poverka.wording.wrapping import words_of
from support import lab
from support.cases import case
from support.papers import lab_session, pages, text
from support.records import sealed

WATER = ("series", "water", "readings")
UNDO = {"source": "undo"}


@pytest.mark.parametrize("paper", ["protocol", "certificate"])
@pytest.mark.parametrize(
    ("name", "clause"), [("sulfur-stopped-early", "3.2"), ("r142-inspection-failed", "7.2.1")]
)
def test_a_stopped_verification_says_so_once(name, clause, paper):
    printed = text(case(name), paper)
    assert printed.count(f"not performed: the verification was stopped (clause {clause}).") == 1
    assert "Scope requested" in printed and "Scope of verification" not in printed
    assert " yet" not in printed and "no standard has been measured" not in printed


def test_only_a_pass_has_its_scope_verified_and_only_a_fail_is_stopped():
    assert "Scope of verification" in text(case("r142-pass"))
    for name in ("r142-error-over-limit", "r142-warm-room", "r142-four-readings"):
        printed = text(case(name))
        assert "Scope requested" in printed and "was stopped" not in printed


def test_a_series_left_short_is_still_named_in_a_failed_protocol():
    session = case("r142-error-over-limit")
    column = ("series", "toluene", "readings")
    session = session.put(column, session.get(*column)[:2])
    (short,) = (finding for finding in assess(session).findings if finding.series == "toluene")
    assert str(short.message) in text(session)


def test_a_labs_requested_scope_has_the_points_never_reached():
    session = lab_session("pressure-gauge").put(("series", "s0", "readings"), [Decimal(1)])
    printed = text(session.put(("series",), session.series[:1]), "certificate")
    assert "Scope requested Pressure: 0 to 10 MPa" in printed
    assert "the verification was stopped." in printed


@pytest.mark.parametrize("paper", ["protocol", "certificate"])
def test_an_unsealed_paper_says_so(paper):
    assert "not sealed" in text(case("r142-pass"), paper)
    assert "not sealed" not in text(sealed(case("r142-pass")), paper)


@pytest.mark.parametrize(
    ("name", "given", "use"),
    [
        ("doser-weighing", None, "reference"),
        ("doser-adsorption", None, "reference"),
        ("doser-comparison", None, "working"),
        ("doser-weighing", "working", "working"),
    ],
)
def test_the_use_follows_the_method_unless_it_is_given(name, given, use):
    assert f"for use as a {use} instrument" in text(case(name).put(("setup", "use"), given), "certificate")


def test_an_undone_paste_is_one_row_with_every_reading(change):
    values = [Decimal(f"1.3340{n}") for n in range(10)]
    session = case("r142-pass")
    session = session.put(WATER, [*session.get(*WATER), *values])
    printed = text(change(session, *(((*WATER, n), None, UNDO) for n in range(14, 4, -1))))
    assert f"Water CRM, Reading 6–15 {'; '.join(map(str, values))} removed" in printed
    assert printed.count("change undone") == 1


def test_other_columns_and_a_reading_undone_twice_keep_their_rows(change):
    edits = [(WATER, Decimal("1.33377")), (WATER, None), (("series", "toluene", "readings"), None)]
    printed = text(change(case("r142-pass"), *(((*column, 4), new, UNDO) for column, new in edits)))
    assert printed.count("change undone") == 3 and "Reading 5 1.33377 removed" in printed


def test_a_removed_standard_is_named_and_a_replaced_one_shows_what_differs(change):
    session = case("r142-pass")
    water = session.get("standards", "water")
    session = session.put(("standards", "spare"), {"role": "climate", "name": "Spare meter"})
    edits = (
        (("standards", "spare"), None, {}),
        (("standards", "water"), {**water, "certificate": "N-1"}, {}),
    )
    printed = text(change(session, *edits))
    assert "Spare meter Spare meter removed" in printed
    assert f"Water CRM Certificate: {water['certificate']} Certificate: N-1 Verifier" in printed


@pytest.mark.parametrize(
    ("day", "why", "moved"), [(12, "", True), (11, "", False), (12, "Wrong day typed", False)]
)
def test_the_automatic_move_of_the_date_is_explained(change, day, why, moved):
    session = case("r142-pass").put(("date",), date(2026, 3, 10))
    session = change(session, (("date",), date(2026, 3, day), {"why": why}))
    assert ("moved automatically" in text(session)) == moved


def test_a_corrected_certificate_replaces_a_certificate():
    session = case("r142-pass").put(("supersedes",), "7")
    assert "Взамен свидетельства или извещения, выданного по протоколу № 7" in text(
        session, "certificate", "ru"
    )
    assert "Взамен протокола 7" in text(session, "protocol", "ru")


@pytest.mark.parametrize("paper", ["protocol", "certificate"])
def test_the_type_number_may_come_from_the_registry_data(paper):
    session = case("r142-pass").put(("registry", "type_number"), "00000-14")
    assert "Type approval number 00000-14" in text(session, paper)


@pytest.mark.parametrize(
    ("zero", "reading", "theta"),
    [
        ("0°00.10′", "355°30.61′", "−4°29.49′"),
        ("0°00.1′", "2°05.1′", "+2°05.0′"),
        ("0°00.10′", "1°00.10′", "+1°00.00′"),
        ("0°00.10′", "0°12.35′", "+12.25′"),
        ("0°00.10′", "0°00.10′", "0.00′"),
        ("0°00′05″", "2°03′12″", "+2°03′07″"),
        ("0°00.01′", "2°03′12″", "+2°03′11.4″"),
        ("0.001°", "2.503°", "+2°30.12′"),
    ],
)
def test_a_deflection_is_written_as_its_readings_are(zero, reading, theta):
    session = case("jjg-periodic")
    for key, angle in (("zero", zero), ("readings", reading)):
        session = session.put(("series", "QK1-F", key), [parse_angle(angle)] * 4)
    assert f"θ {' '.join([theta] * 4)} " in text(session)


def test_backlash_differences_have_no_false_digits():
    session = case("jjg-initial")
    name = next(series["id"] for series in session.series if series["step"] == "backlash")
    for key, minutes in (("forward", "10 14 10 10 10 10"), ("reverse", "15 10 10 10 10 10")):
        session = session.put(("series", name, key), [parse_angle(f"0°00.{m}′") for m in minutes.split()])
    assert "−3.0″ 2.4″ 0.0″" in text(session)


def test_a_sign_is_explained_on_its_own_page(change):
    zero = ("series", "QK1-F", "zero")
    session = case("jjg-periodic")
    session = change(session.put(zero, None), (zero, session.get(*zero), {"source": "copied"}))
    (page,) = (page for page in pages(session) if "′‡" in page)
    assert "‡ Taken over from an earlier series" in page


def test_chinese_terms():
    printed = " ".join(pages(case("jjg-initial"), language="zh"))
    assert "测量项目" in printed and "测量 项目" not in printed
    assert "最大允许误差 Δ" in printed and "限值 Δ" not in printed
    assert "限值 r" in text(case("sulfur-initial"), language="zh")


@pytest.mark.parametrize(("language", "mean"), [("en", "X_av"), ("ru", "X_ср"), ("zh", "X_平均")])
def test_subscripts_are_translated_and_never_split(language, mean):
    assert mean in text(case("sulfur-initial"), language=language)
    assert words_of(symbol(mean)) == [symbol(mean)]


@pytest.mark.parametrize("name", ["jjg-periodic", "sulfur-initial", "trm-pass", "doser-weighing"])
def test_russian_papers_have_no_calques(name):
    printed = text(case(name), language="ru")
    assert not any(words in printed for words in ("защитной полос", "простая приёмка", "_av", "_max"))


def own(step, **columns):
    series = {"step": "a", "nominal": 100, "standard": "ref"}
    series |= {key: lab.numbers(values) for key, values in columns.items()}
    head = 'id = "own"\ntitle = "Own"\n[steps.a]\ntitle = "A"\nunit = "V"\n'
    source = f'{head}clause = "5.3"\npoints = [100]\nreadings = 3\n{step}'
    return lab.lab_session(source, [series], standards={"ref": {}}, setup={})


@pytest.mark.parametrize("paper", ["protocol", "certificate"])
def test_the_worst_reading_stands_before_its_error(paper):
    session = own('error = { of = "worst", limit = 1 }', readings="100.01 100.03 100.02")
    (point,) = assess(session).points
    assert point.figures["worst_reading"].spec.live and str(point.figures["worst_reading"].value) == "100.03"
    printed = text(session, paper)
    assert printed.index("Worst reading x_w") < printed.index("Worst reading's error E")
    assert "+0.030" in printed


def test_the_worst_reading_comes_with_the_standards_own():
    step = 'true_value = "read"\nerror = { of = "worst", limit = 1 }'
    session = own(step, readings="100.11 100.33 100.22", reference_readings="100.10 100.31 100.15")
    figures = assess(session).points[0].figures
    shown = [str(figures[name].shown.value) for name in ("worst_reading", "worst_reference", "error")]
    assert shown == ["100.22", "100.15", "0.070"]


def test_a_lone_reading_is_not_called_the_worst():
    assert "Worst reading" not in text(lab_session("pressure-gauge"))


def test_checks_of_one_clause_are_told_apart_and_one_point_has_no_chart():
    session = own("error.limit = 1\nspread.limit = 1", readings="100.01 100.03 100.02")
    for paper in ("protocol", "certificate"):
        assert all(f"Check of clause 5.3 ({sign})" in text(session, paper) for sign in "Es")
    assert "●" not in text(session) and "●" in text(case("r142-pass"))
