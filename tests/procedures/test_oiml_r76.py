"""OIML R 76 at the borders of its rules. All readings are synthetic, and results are worked out by hand."""

from decimal import Decimal as D

import pytest

from poverka.engine.assess import assess
from poverka.engine.plan import planned
from poverka.model.explain import explain_point
from poverka.model.message import UserError
from poverka.wording.words import ENGLISH
from support.judging import changed, figures, judged, outcome, point, same, sample
from support.papers import text

# 15 kg by 5 g in class III, with E₀ = +0.5 g: the mpe is 2.5 g to 2.5 kg, 5 g to 10 kg, and 7.5 g above.
PASS = "r76-pass"
RANGES = "r76-multi-interval"  # 2000, 5000 and 15000 g by 1, 2 and 10 g


def scale(grade, top, e, *more):
    """An instrument in grams with nothing measured."""
    setup = (f'setup/class = "{grade}"', f"setup/max = {top}", f"setup/e = {e}")
    return changed(RANGES, "series", "standards/weights/relative_error = 1e-6", *setup, *more)


def weighed(session, load, reading, added=None, step="weighing", name="x"):
    table = {"id": name, "step": step, "standard": "weights", "load": D(load), "readings": [D(reading)]}
    table |= {"direction": "up"} if step == "weighing" else {}
    return session.put(("series", name), table | ({"added": [D(added)]} if added else {}))


def loads(session, step="weighing", direction="up"):
    points = planned(session, session.profile.steps[step])
    return [each["load"] for each in points if each.get("direction", direction) == direction]


@pytest.mark.parametrize(
    ("grade", "first", "second"),
    [("I", 50000, 200000), ("II", 5000, 20000), ("III", 500, 2000), ("IIII", 50, 200)],
)
@pytest.mark.parametrize(("kind", "times"), [("initial", 1), ("periodic", 1), ("in-service", 2)])
def test_table_6_includes_its_upper_ends(grade, first, second, kind, times):
    session = scale(grade, [5 * second], [1], f'kind = "{kind}"')
    for load, mpe in (
        (0, 0.5),
        (first, 0.5),
        (first + 1, 1),
        (second, 1),
        (second + 1, 1.5),
        (5 * second, 1.5),
    ):
        assert figures(assess(weighed(session, load, load, "0.5")), "x")["mpe"] == times * mpe


def test_the_worked_example_of_a443():
    session = weighed(scale("III", [15000], [5]), 50, 50, 2, "zero", "z")
    found = point(assess(weighed(session, 1000, 1000, "1.5")), "x")
    assert (found.rows["each_error"][0].value, found.figures["corrected"].value) == (1, D("0.5"))
    assert "table_6(class = 'III'; L/e ≤ 500)" in [ENGLISH(line)[4:] for _, line in explain_point(found)]


@pytest.mark.parametrize(
    ("load", "reading", "mpe", "error"),
    [
        (2000, 1999, 1, -1),  # the display's next step is 1
        (2000, 2000, 1, 0.5),  # and from 2000 on, 2
        (2002, 2002, 2, 0.5),
        (5000, 5000, 3, 4.5),
        (15000, 15000, 10, 4.5),  # above the last Max there is no other step
    ],
)
def test_e_is_that_of_the_load_and_the_step_that_of_the_indication(load, reading, mpe, error):
    found = figures(assess(weighed(changed(RANGES), load, reading, "0.5")), "x")
    assert (found["mpe"], found["corrected"]) == (mpe, error)


def test_a_fine_display_needs_no_changeover():
    def error(d, added=None):
        session = weighed(scale("II", [600], "[0.1]", f"setup/d = {d}"), 1, "1.02", added, "zero")
        return assess(session).to_json()["figures"].get("x")

    assert error("0.02") == {"error": 0.02}
    assert error("0.02", "0.004") == {"error": 0.026}
    assert error("0.021") is None
    assert error("0.05", "0.02") == {"error": 0.025}


def test_a_whole_verification_without_changeover_weights():
    session = changed(PASS, "setup/d = 0.001")
    for table in session.series:
        session = session.put(("series", table["id"], "added"), None)
    assert outcome(session) == "pass"
    assert "Added" not in text(session)
    assert outcome(session, "series/repeat/added = [0.0005]").startswith("incomplete")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (["series/zero/added = [0.00125]"], "pass"),
        (["series/zero/added = [0.00124]"], "fail 4.5.2"),
        (["series/zero/added = [0.00376]", 'kind = "in-service"'], "fail 4.5.2"),
        (["series/up-2.5/added = [0.0045]"], "pass"),
        (["series/up-2.5/added = [0.0046]"], "fail 3.5.1"),
        (["series/up-2.5/added = [0.0046]", 'kind = "in-service"'], "pass"),
        (["series/corner-2/readings = [5.015]"], "fail 3.5.1"),
        (["standards/weights/relative_error = 0.0166"], "pass"),  # 10 kg: a third of 5 g is 0.01667 %
        (["standards/weights/relative_error = 0.0167"], "invalid 3.7.1"),
        (["standards/weights/relative_error = 0.0167", 'kind = "in-service"'], "invalid 3.7.1"),
        (["conditions/0/temperature = -10", "conditions/1/temperature = 40"], "pass"),
        (["conditions/1/temperature = 40.1"], "invalid"),
        (["conditions/1/temperature = 45", "setup/temperature_limits = [0, 45]"], "pass"),
        (["conditions/1/temperature = 9.9", "setup/temperature_limits = [10, 30]"], "invalid"),
        (["checks/inspection = false", "conditions/1/temperature = 50"], "fail 8.3.3"),
        (["series/corner-1/load = 4.499"], "invalid 3.6.2"),
        (["series/corner-1/load = 4.499", "setup/supports = 3"], "invalid 3.6.2"),
        (["series/corner-1/load = 4.5", "series/corner-1/readings = [4.5]"], "pass"),
        (["series/corner-1/load = 1.35", "series/corner-1/readings = [1.35]", "setup/hopper = true"], "pass"),
        (["series/corner-1/load = 1.349", "setup/hopper = true"], "invalid 3.6.2"),
        (["setup/supports = 1"], "pass"),
        (["setup/supports = 5"], "incomplete 3.6.2"),
        (["series/repeat/load = 7.499"], "invalid A.4.10"),
        (["series/repeat/load = 7.5", f"series/repeat/readings = {same(7.5, 3)}"], "pass"),
        (["series/repeat/added = [0.002, 0.002]"], "incomplete 3.6.1"),
        (["setup/tare = true"], "incomplete A.4.6"),
        (["series/down-5"], "incomplete A.4.4"),
        (["series/down-5", "series/up-5"], "incomplete A.4.4"),
        (["setup/max = [15.789]"], "pass"),  # 15 kg is 0.95 of 15.7895
        (["setup/max = [15.79]"], "incomplete A.4.4"),
    ],
)
def test_limits_at_their_borders(changes, expected):
    assert outcome(PASS, *changes).strip() == expected


def test_the_range_of_repeated_weighings_has_a_limit_of_its_own():
    keys = ("series/repeat/load = 10", "series/repeat/readings = [10, 10, 10.005]")
    assert outcome(PASS, *keys, f"series/repeat/added = {same(0.0035, 3)}") == "pass"
    assert outcome(PASS, *keys, "series/repeat/added = [0.0036, 0.0035, 0.0035]") == "fail 3.6.1"


def test_classes_i_and_ii_repeat_six_times():
    for grade, count in (("I", 6), ("II", 6), ("III", 3), ("IIII", 3)):
        found = point(assess(scale(grade, [1000], [1])), "repeatability")
        assert [column.count for column in found.step.columns] == [count, count]


def moved(name, load):
    keys = (f"load = {load}", f"readings = [{load}]")
    return [f"series/{way}-{name}/{key}" for way in ("up", "down") for key in keys]


def test_the_light_load_and_one_under_each_mpe():
    assert outcome(PASS, *moved("0.1", "0.75")) == "pass"
    assert outcome(PASS, *moved("0.1", "0.755")) == "incomplete A.4.4"
    assert outcome(RANGES, *moved("4500", "4002")) == "pass"
    assert outcome(RANGES, *moved("4500", "4000")) == "incomplete A.4.4"  # nothing is left under 3 g


@pytest.mark.parametrize(
    ("grade", "e", "d", "least"),
    [
        ("I", "1", "", 100),
        ("II", "0.05", "", 1),
        ("II", "0.1", "", 5),
        ("II", "0.1", "0.05", "2.5"),
        ("III", "1", "", 20),
        ("IIII", "1", "", 10),
    ],
)
def test_min_is_light_enough_if_above_a_twentieth_of_max(grade, e, d, least):
    session = scale(grade, f"[{10 * D(least)}]", f"[{e}]", *([f"setup/d = {d}"] if d else []))
    for load, is_lacking in ((D(least), False), (D(least) + D("0.01"), True)):
        said = [str(f.message) for f in assess(weighed(session, load, load, "0.01")).findings]
        assert any("a load of at most" in each for each in said) == is_lacking


def test_of_two_zero_settings_the_worse_counts():
    session = weighed(changed(PASS), "0.05", "0.05", "0.0015", "zero")  # E₀ = +1 g, beside +0.5 g
    assert figures(assess(session), "up-2.5")["corrected"] == -0.001
    session = session.put(("series", "up-5", "added"), [D("0.0005")])  # E = +2 g
    assert figures(assess(session), "up-5")["corrected"] == 0.0015


@pytest.mark.parametrize(
    "change", ["setup/e = [1, 2]", "setup/max = [5000, 2000, 15000]", "setup/e = [0.1, 2, 10]"]
)
def test_a_set_up_that_table_6_cannot_judge_is_invalid(change):
    assert judged(RANGES, change).verdict == "invalid"


@pytest.mark.parametrize("change", ["setup/e = []", "setup/e = [0]", "setup/max = 15", "setup/d = 0"])
def test_what_the_formulas_cannot_take_is_refused(change):
    with pytest.raises(UserError, match="setup"):
        changed(PASS, change)


def test_the_loads_are_proposed_from_the_set_up():
    assert loads(scale("III", [15000], [5])) == [100, 2500, 7500, 10000, 15000]
    session = scale("III", [2000, 5000, 15000], [1, 2, 10])
    assert loads(session) == [20, 500, 2000, 4000, 5000, 15000]
    assert loads(session, direction="down") == [5000, 4000, 2000, 500, 20]
    assert loads(weighed(session, 3900, 3900, 1)) == [20, 500, 2000, 3900, 5000, 15000]
    assert loads(weighed(session, 4100, 4100, 1)) == [20, 500, 2000, 4000, 4100, 5000, 15000]


@pytest.mark.parametrize(
    ("grade", "top", "e"),
    [("I", [220], "[0.001]"), ("I", [20], "[0.001]"), ("II", [6200], "[0.1]"), ("III", [500], [1]),
     ("III", [3000, 6000], [1, 2]), ("III", [60000000], [20000]), ("IIII", [120000], [1000])],
)  # fmt: skip
def test_the_proposed_loads_are_always_enough(grade, top, e):
    session = scale(grade, top, e)
    for number, table in enumerate(planned(session, session.profile.steps["weighing"])):
        session = weighed(session, table["load"], table["load"], "0.0005", name=f"s{number}")
        session = session.put(("series", f"s{number}", "direction"), table["direction"])
    assert [f.message for f in assess(session).findings if "Weighing needs" in str(f.message)] == []
    assert all(each.started for each in assess(session).points if each.step.id == "weighing")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (["series/tare/tare = 2"], "incomplete A.4.6"),  # 12 kg is no longer near what is left
        (["series/tare/tare = 4"], "pass"),
        (["series/tare/tare = 1.99"], "invalid A.4.6"),
        (["series/tare/tare = 4.01"], "invalid A.4.6"),
        (["series/tare/added = [0.0005]"], "pass"),
        (["series/tare/added = [0.0004]"], "fail A.4.6"),
        (["series/net-1/readings = [1.002]"], "fail 3.5.1"),  # the net load's 1 g, not the gross load's 2 g
        (["series/net-1", "series/net-4"], "incomplete A.4.6"),
        (["series/tare"], "incomplete A.4.6"),
    ],
)
def test_the_tare_test(changes, expected):
    assert outcome(sample("oiml-r76-pass"), *changes) == expected


def test_an_additive_tare_is_tried_twice_and_adds_to_the_corner_load():
    session = changed(sample("oiml-r76-pass"), "setup/additive_tare = true")
    assert loads(session, "full-net")[-1] == 15
    assert outcome(session) == "invalid 3.6.2"  # 5 kg is short of 0.9 · 21 kg / 3


def test_the_papers_state_the_limits_that_the_set_up_gives():
    protocol = text(sample("oiml-r76-fail"))
    assert "0…40" in protocol and "Load, kg (≥ 4.5)" in protocol
    assert "−10…40" in text(changed(PASS))


def test_a_class_too_coarse_for_its_intervals_is_said_once():
    findings = judged(PASS, 'setup/class = "IIII"').findings
    (message,) = (str(finding.message) for finding in findings if finding.status == "invalid")
    assert "Table 6 ends at 1000" in message
