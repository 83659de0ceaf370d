"""The decision rules of ILAC-G8, at their borders, with SciPy's normal distribution as the oracle."""

from decimal import Decimal as D

import pytest
from scipy.stats import norm

from poverka.engine.assess import assess
from poverka.wording.words import LANGUAGES
from support.judging import changed
from support.lab import lab_session, numbers
from support.language import faults, figure, judged, protocol, said, shown
from support.papers import text

U = figure("0.2 V", name="expanded")


def decided(decision, value, limit="1", uncertainty=U):
    body = figure("first(readings)", more=f'style = "error", limit = {limit}, decision = {decision}')
    return judged(body + uncertainty, f'{{ step = "a", readings = [{value}, 0, 0] }}')


def only_decision(assessment):
    (decision,) = assessment.to_json()["decisions"]
    return decision


@pytest.mark.parametrize("sign", ["", "-"])
@pytest.mark.parametrize(
    ("value", "simple", "guarded", "four_way"),
    [
        ("0.8", "pass", "pass", "pass"),
        ("0.8000001", "pass", "not-shown", "conditional-pass"),
        ("1", "pass", "not-shown", "conditional-pass"),
        ("1.0000001", "fail", "fail", "conditional-fail"),
        ("1.2", "fail", "fail", "conditional-fail"),
        ("1.2000001", "fail", "fail", "fail"),
    ],
)
def test_each_rule_at_each_border(sign, value, simple, guarded, four_way):
    y = float(sign + value)
    for rule, outcome in (("simple", simple), ("guard-band", guarded), ("four-way", four_way)):
        assessment = decided(f'"{rule}"', sign + value)
        decision = only_decision(assessment)
        assert decision["outcome"] == outcome
        assert assessment.verdict == ("pass" if outcome.endswith("pass") else "fail")
        assert assessment.conformity_not_shown == (outcome in ("not-shown", "conditional-fail"))
        assert decision["probability"] == pytest.approx(norm.cdf(1, y, 0.1) - norm.cdf(-1, y, 0.1))


@pytest.mark.parametrize(("r", "risk"), [("3", 1e-6), ("1.5", 0.0016), ("1", 0.025), ("0.83", 0.05)])
def test_a_result_on_the_acceptance_limit_has_the_risk_of_table_1(r, risk):
    at_limit = 1 - D(r) * D("0.2")
    decision = only_decision(decided(f'{{ rule = "guard-band", r = {r} }}', at_limit, "{ max = 1 }"))
    assert decision["outcome"] == "pass" and 1 - decision["probability"] < risk
    assert 1 - decision["probability"] == pytest.approx(norm.sf(2 * float(r)), rel=1e-5)


def test_a_band_wider_than_the_limit_accepts_nothing():
    assessment = decided('{ rule = "guard-band", r = 6 }', "0")
    assert assessment.conformity_not_shown and "leaves nothing" in shown(assessment)


def test_printed_digits_show_on_which_side_of_the_acceptance_limit_it_is():
    held = decided('"guard-band"', "0.8004").points[0].figures["f"]
    assert (str(held.shown.value), str(held.shown_acceptance.high)) == ("0.8004", "0.8000")


@pytest.mark.parametrize(
    ("formula", "verdict"), [("0 V - mean(readings)", "invalid"), ("setup.u", "incomplete")]
)
def test_without_a_usable_uncertainty_nothing_passes(formula, verdict):
    setup = '[setup.u]\nlabel = "U"\nunit = "V"\nrequired = false\n'
    assert (
        decided('"guard-band"', "0.3", uncertainty=figure(formula, name="expanded") + setup).verdict
        == verdict
    )


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ('decision = "guard-band"', "limit"),
        ('limit = 1, decision = "guardband"', "guard-band"),
        ('limit = 1, decision = { rule = "simple", r = 1 }', "decision.r"),
        ('limit = 1, decision = { rule = "four-way", r = -1 }', "decision.r"),
        ('limit = 1, decision = { rule = "four-way", k = 0 }', "decision.k"),
        ('limit = 1, decision = { rule = "four-way", expanded = "1 g" }', "decision.expanded"),
        ('limit = 1, decision = { rule = "four-way", band = 1 }', "band"),
        ("limit = 1, decision = 3", "decision"),
    ],
)
def test_mistakes_are_named(more, words):
    found = faults(figure("mean(readings)", more=more) + U)
    assert found and words in found[0]


def test_a_rule_with_no_uncertainty_is_refused():
    assert "decision.expanded" in faults(figure("mean(readings)", more='limit = 1, decision = "simple"'))[0]


def test_explain_and_the_papers_name_the_rule():
    assessment = decided('{ rule = "guard-band", r = 1.5 }', "0.9")
    notice = text(assessment.session, "certificate")
    for words in (shown(assessment), notice, text(assessment.session)):
        assert "w = 1.5·U" in words and "84.1 %" in words and "±0.70" in words
    assert "was not shown" in notice and "does not meet" not in notice and "simple acceptance" not in notice
    assert "does not meet" in text(decided('"guard-band"', "1.1").session, "certificate")


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_conditional_pass_is_stated_and_is_no_departure(language):
    assessment = decided('"four-way"', "0.9")
    assert "conditional pass" in said(assessment) and not any(f.is_departure for f in assessment.findings)
    stated = {"en": "The pass is conditional", "ru": "Соответствие условное", "zh": "此为有条件合格"}
    assert stated[language] in text(assessment.session, "certificate", language)


def test_the_short_form_takes_u_in_the_terms_of_its_limit():
    source = """
id = "own"
title = "Own"
[steps.a]
title = "A"
unit = "V"
points = [10]
readings = 2
error = { type = "relative", limit = 1, decision = "guard-band" }
uncertainty = { resolution = 0, k = 3 }
"""
    series = [{"step": "a", "nominal": 10, "standard": "ref", "readings": numbers("10.08 10.08")}]
    assessment = assess(lab_session(source, series, standards={"ref": {"uncertainty": D("0.02"), "k": 2}}))
    decision = assessment.to_json()["decisions"][0]
    assert (decision["guard_band"], decision["outcome"]) == (pytest.approx(0.3), "not-shown")
    assert decision["probability"] == pytest.approx(norm.cdf(2))
    assert assessment.session.profile.format == 2


@pytest.mark.parametrize(("r", "marks"), [(1, 2), (0, 0), (20, 0)])
def test_a_chart_draws_the_acceptance_limits_where_a_guard_band_leaves_any(r, marks):
    assessment = assess(changed("pt100-pass", f"setup/guard_band = {r}", "setup/bath_error = 0.05"))
    last_scale = [line for line in protocol(assessment) if "●" in line][-1]
    assert last_scale.count(":") == marks
    assert ("acceptance limits dotted" in text(assessment.session)) == bool(marks)
