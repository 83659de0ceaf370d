"""A calibration: the same work as a verification, with no limit on the instrument and no claim of fitness."""

import re
from datetime import date

import pytest

from poverka.engine.assess import assess
from poverka.engine.catalog import checked_profile
from poverka.engine.rules import rules_of
from poverka.lab.archive.archive import Archive
from poverka.lab.arshin.refusals import arshin_refusal
from poverka.lab.audit import differences
from poverka.lab.drafts.new_sessions import correction, verify_again
from poverka.lab.session_files import load
from poverka.model.file_format import in_oldest_format
from poverka.papers.kinds import NoPaper, certificate_kind
from poverka.wording.words import LANGUAGES, PLACEHOLDER, catalogue
from support.app import DOWN, ENTER, PAGE_DOWN, App
from support.drafts import of_today, saved
from support.judging import SAMPLES, changed, figures, judged, outcome, sample
from support.lab import example_text, lab_session, numbers
from support.language import said
from support.papers import text

CALIBRATED = 'kind = "calibration"'
CLAIMS = {
    "en": r"verif(?!ier 1|ication$)|\bfit\b|unfit|conforms|valid until|\bpass\b|MPE ±",
    "ru": r"повер[ки]|годен|пригод|соответствует|действительно до",
    "zh": r"检定|合格|有效期至 2027",
}


def without_titles(shown):
    """The document's own name, and the standards' validity, are not claims about the instrument."""
    return re.sub(
        r"means of verification|средства поверки»|检定方法和设备|Valid until|Действительно до", "", shown
    )


def test_what_cannot_be_verified_can_be_calibrated_and_the_finding_says_so():
    stuck = judged("r142-cannot-decide")
    assert stuck.verdict == "invalid" and "can still be calibrated" in said(stuck)
    calibrated = judged(stuck.session, CALIBRATED, "interval_months = 12")
    assert (calibrated.verdict, calibrated.valid_until) == ("pass", None)
    assert calibrated.to_json()["figures"] == stuck.to_json()["figures"]
    assert judged(calibrated.session, 'kind = "periodic"').verdict == "invalid"


def test_the_dead_end_is_told_before_any_reading():
    early = judged(sample("r142-calibration"), 'kind = "periodic"', "setup/mpe = 0.0001", "series")
    assert any(f.forecast and "can still be calibrated" in str(f.message) for f in early.findings)
    assert not any(f.clause == "7.5.10" for f in judged(early.session, CALIBRATED).findings)


@pytest.mark.parametrize(
    ("name", "changes", "verdict"),
    [
        ("r142-error-over-limit", (), "pass"),
        ("r142-scatter", (), "pass"),
        ("r142-thermostat", (), "pass"),
        ("r142-cannot-decide", (), "pass"),
        ("r142-pass", ("setup/resolution = 0.001",), "pass"),
        ("r142-pass", ("setup/mpe",), "pass"),
        ("r142-brix", ("setup/brix_mpe",), "pass"),
        ("r142-pass", ("setup/mpe", "setup/range"), "incomplete"),
        ("r142-pass", ("setup/mpe", "series/toluene"), "incomplete"),
        ("r142-four-readings", (), "incomplete"),
        ("r142-warm-room", (), "invalid"),
        ("r142-expired-standard", (), "invalid"),
        ("r142-inspection-failed", (), "fail"),
    ],
)
def test_the_lab_answers_as_ever_and_the_instrument_has_no_limits(name, changes, verdict):
    assert outcome(name, CALIBRATED, *changes).split()[0] == verdict


def test_an_instrument_that_is_not_in_order_gets_no_notice():
    assessment = judged("r142-inspection-failed", CALIBRATED)
    with pytest.raises(NoPaper) as refusal:
        certificate_kind(assessment)
    assert refusal.value.exit_code == 2
    assert "could not be calibrated" in text(assessment.session)


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("paper", ["protocol", "certificate"])
def test_its_papers_claim_nothing(paper, language):
    shown = text(changed("r142-error-over-limit", CALIBRATED), paper, language)
    assert re.findall(CLAIMS[language], without_titles(shown), re.IGNORECASE) == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_its_screens_claim_nothing(language, home, tmp_path):
    app = App(home, saved(of_today(sample("r142-calibration")), tmp_path), language=language, size=(160, 50))
    for page in list(app.work.pages):
        app.work.open_page(page.id)
        assert re.findall(CLAIMS[language], without_titles(app.screen), re.IGNORECASE) == [], app.screen
    app.press(PAGE_DOWN).close()


def test_the_certificate_has_what_iso_17025_asks():
    shown = text(sample("r142-calibration"), "certificate").lower()
    for stated in (
        *("calibration certificate", "2026-161", "example metrology lab", "quality lab", "4 orchard road"),
        *("oiml r 142:2008", "011472", "date of calibration", "20.2", "traceable", "c-26/9567"),
        *("k = 2.", "about 95 %", "only to the instrument named", "only in full", "authorised by"),
    ):
        assert stated in shown


def test_it_is_format_2_and_is_followed_by_another_calibration(home):
    session = changed("r142-pass", CALIBRATED)
    assert in_oldest_format(session).get("format") == 2
    again = verify_again(session, settings={}, archive=Archive(home), today=date(2027, 3, 1))
    assert again.head.kind == "calibration"


def test_each_text_of_a_calibration_stands_for_one_with_the_same_values():
    for key, texts in catalogue("calibration").items():
        area, _, name = key.partition("-")
        assert set(PLACEHOLDER.findall(texts["en"])) == set(PLACEHOLDER.findall(catalogue(area)[name]["en"]))


SHORT = """
id = "own"
title = "Own"
kinds = {kinds}
[steps.a]
title = "A"
unit = "V"
points = [10]
readings = 3
{rules}
"""
UNCERTAIN = "uncertainty = { resolution = 0.01 }\n"


def short_session(kinds, rules, kind):
    series = [{"step": "a", "nominal": 10, "standard": "ref", "readings": numbers("10.50 10.52 10.54")}]
    standard = dict(zip(("uncertainty", "k", "error"), numbers("0.02 2 0.5"), strict=True))
    if "standard_ratio" not in rules:
        del standard["error"]
    return lab_session(SHORT.format(kinds=kinds, rules=rules), series, kind=kind, standards={"ref": standard})


def test_a_short_form_that_only_calibrates_needs_no_limit():
    session = short_session('["calibration"]', "error = {}\n" + UNCERTAIN, "calibration")
    assessment = assess(session)
    assert assessment.verdict == "pass" and session.profile.format == 2
    assert rules_of(session.profile).warnings == ()
    expanded = 2 * (0.02**2 / 3 + 0.01**2 + 0.01**2 / 12) ** 0.5
    assert figures(assessment, "s1")["expanded"] == pytest.approx(expanded)
    assert all(part in text(session, "certificate") for part in ("+0.520", "0.031", "k = 2."))


def test_what_serves_a_short_forms_limit_goes_with_it():
    rules = "error = { limit = { a = 0.01, b = 0.001 }, standard_ratio = 3 }\n"
    rules += "uncertainty = { resolution = 0.01, ratio = 3 }"
    kinds = '["periodic", "calibration"]'
    assert assess(short_session(kinds, rules, "periodic")).verdict == "invalid"
    calibrated = assess(short_session(kinds, rules, "calibration"))
    assert calibrated.verdict == "pass" and "error_limit" not in figures(calibrated, "s1")


def test_the_author_hears_of_an_idle_limit_and_of_a_missing_uncertainty():
    source = re.sub(r"(?m)^kinds = .*\n", "", example_text("pressure-gauge"))
    profile, _ = checked_profile('kinds = ["calibration"]\n' + source)
    warned = {warning.source for warning in rules_of(profile).warnings}
    assert {"profile.idle-limit", "profile.no-uncertainty"} <= warned


def test_the_certificate_states_students_k_of_each_point_in_any_unit():
    source = """
id = "own"
title = "Own"
kinds = ["calibration"]
[steps.a]
title = "A"
least_points = 2
coverage.probability = 0.95
budget = [{ label = "Scatter", readings = "readings" }]
fields.readings = { label = "Reading", unit = "V", count = 3 }
figures.mean = { label = "Mean", formula = "mean(readings)" }
figures.expanded = { label = "U", unit = "mV", formula = "budget.expanded", style = "error" }
"""
    series = [{"step": "a", "readings": numbers(each)} for each in ("1.01 1.02 1.04", "2.01 2.02 2.04 2.05")]
    shown = text(lab_session(source, series, kind="calibration"), "certificate")
    # GUM table G.2, for 2 and 3 degrees of freedom.
    assert "k = 4.30 (A 1); 3.18 (A 2). The coverage probability is 95 %." in shown


@pytest.mark.parametrize("name", ["r142-calibration", "euramet-cg-18-calibration", "iec-60751-fail"])
def test_it_is_issued_audited_and_corrected(name, home):
    app = App(home, saved(sample(name), home.sessions))
    app.command("Issue the papers").press(DOWN, ENTER).settle()
    issued = load(app.work.draft.path)
    app.close()
    assert issued.issued and issued.issue.valid_until is None and differences(assess(issued)) == []
    assert len(list(home.papers.glob("*.pdf"))) == 2
    assert ("calibration" in str(arshin_refusal(issued))) == issued.profile.calibration
    mended = correction(issued, settings={}, archive=Archive(home))
    assert "2026-1" in text(mended, "certificate") and assess(mended).verdict == assess(issued).verdict


def test_no_sample_takes_the_number_of_another():
    taken = [load(path).head.number for path in SAMPLES.glob("*.toml")]
    assert len(set(taken)) == len(taken)
