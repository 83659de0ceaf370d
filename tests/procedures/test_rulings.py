"""Each ruling just inside and just outside its border."""

from decimal import Decimal

import pytest

from poverka.engine.plan import propose
from poverka.model.message import UserError
from support.judging import changed, figures, judged, outcome, point, same, statuses, warnings


def forecasts(session, *changes):
    return {finding.clause for finding in judged(session, *changes).findings if finding.forecast}


def times(day):
    return f"series/toluene/times = [{', '.join(f'{day}T10:0{2 * n}:00+03:00' for n in range(5))}]"


TWO_DAYS = ("started = 2026-03-12", "date = 2026-03-13")
NEXT_DAY = "conditions/1 = { time = 2026-03-13T00:00:00+03:00, temperature = 20.1 }"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ([times("2026-03-12")], "pass"),
        ([times("2026-03-13")], "incomplete 4.2"),
        ([times("2026-03-13"), NEXT_DAY], "pass"),
        ([times("2026-03-13"), NEXT_DAY, 'conditions/1/void = "Door open"'], "incomplete 4.2"),
        ([times("2026-03-13"), NEXT_DAY, "conditions/1/temperature"], "incomplete 4.2"),
        ([times("2026-03-14")], "pass"),  # not one of the session's days
    ],
)
def test_each_day_of_timed_readings_needs_a_room_record(changes, expected):
    assert outcome("r142-pass", *TWO_DAYS, *changes) == expected


@pytest.mark.parametrize(
    ("name", "series"),
    [
        ("r142-pass", "toluene"),
        ("jjg-initial", "F2-C"),
        ("jjg-initial", "run-5"),
        ("jjg-periodic", "repeatability"),
        ("sulfur-initial", "ULSD-10"),
        ("trm-pass", "E-3"),
        ("doser-weighing", "dose-0.4"),
        ("doser-comparison", "dose"),
    ],
)
def test_a_series_as_found_leaves_its_point_due(name, series):
    session = changed(name, f"series/{series}/as_found = true")
    assert judged(session).verdict == "incomplete"
    assert outcome(name, f"series/{series}/as_found = false") == "pass"
    as_left = {**session.get("series", series), "id": "as-left", "as_found": False}
    assert outcome(session.put(("series", "as-left"), as_left)) == "pass"


def test_a_live_series_as_found_can_still_fail():
    wrong = f"series/toluene/readings = {same('1.49800', 5)}"
    assert outcome("r142-pass", "series/toluene/as_found = true", wrong) == "fail 7.5.9"


@pytest.mark.parametrize(
    ("span", "expected"),
    [  # the standards are 1.33299, 1.39145 and 1.49693; 5 % of a span of 0.16 is 0.008
        ("[1.34099, 1.50099]", "incomplete 7.4.2"),  # isooctane is in the lowest third too
        ("[1.32893, 1.48893]", "pass"),
        ("[1.32892, 1.48892]", "incomplete 7.4.2"),
    ],
)
def test_a_standard_counts_up_to_five_per_cent_above_the_range(span, expected):
    assert outcome("r142-pass", f"setup/range = {span}") == expected


@pytest.mark.parametrize(("value", "expected"), [("7", "pass"), ("6.99", "incomplete 7.4.2")])
def test_a_standard_counts_down_to_five_per_cent_below_the_range(value, expected):
    changes = "setup/brix_range = [10, 70]", "setup/brix_mpe = 9", f"standards/sucrose-10/value = {value}"
    assert outcome("r142-brix", *changes) == expected


@pytest.mark.parametrize(
    ("wavelength", "value", "is_water"),
    [
        ("589.3", "1.33304", True),
        ("589.3", "1.33305", False),
        ("587", "1.33294", True),
        ("592", "1.33293", False),
        ("546.1", "1.33452", True),
        ("545", "1.33453", False),
        ("547", "1.33299", False),
        ("592.1", "1.34499", True),
        ("656.3", "1.345", False),
    ],
)
def test_a_range_from_water_needs_water(wavelength, value, is_water):
    changes = (
        f"setup/wavelength = {wavelength}",
        f"standards/water/value = {value}",
        f"series/water/readings = {same(value, 5)}",
    )
    assert outcome("r142-pass", *changes) == ("pass" if is_water else "incomplete 7.4.2")
    assert forecasts("r142-pass", *changes, "series") == (set() if is_water else {"7.4.2"})


@pytest.mark.parametrize(("low", "expected"), [("1.333", "incomplete 7.4.2"), ("1.3331", "pass")])
def test_a_range_above_water_needs_none(low, expected):
    other = "standards/water/value = 1.35", f"series/water/readings = {same('1.35000', 5)}"
    assert outcome("r142-pass", f"setup/range = [{low}, 1.50]", *other) == expected


@pytest.mark.parametrize(
    ("name", "wider"), [("r142-pass", "range = [1.33, 1.8]"), ("r142-brix", "brix_range = [0, 95]")]
)
def test_a_third_with_no_listed_standard_is_told_before_the_readings(name, wider):
    assert forecasts(name, "series") == set()
    assert forecasts(name, "series", f"setup/{wider}") == {"7.4.2"}


@pytest.mark.parametrize(("day", "expected"), [("2026-02-26", "pass"), ("2026-02-25", "invalid 7.4.4")])
def test_a_sucrose_solution_keeps_for_14_days(day, expected):
    prepared = f"standards/sucrose-10/prepared = {day}"
    assert outcome("r142-brix", prepared) == expected
    assert bool(forecasts("r142-brix", prepared, "series")) == (expected != "pass")


@pytest.mark.parametrize(("apart", "is_another"), [("0.005", True), ("0.004999", False)])
def test_blocks_of_one_glass_count_once(apart, is_another):
    value = changed("jjg-periodic").get("standards", "QK1", "value", "d") + Decimal(apart)
    near = f"standards/K9/value/d = {value}"
    due = [
        f for f in judged("jjg-periodic", near).findings if (f.status, f.clause) == ("incomplete", "5.3.10.6")
    ]
    assert bool(due) != is_another
    assert ("5.3.10.6" in forecasts("jjg-periodic", near, "series")) != is_another


@pytest.mark.parametrize(
    ("value", "status"), [("1.51005", "pass"), ("1.50995", "pass"), ("1.510051", "fail")]
)
def test_the_repeatability_series_measures_its_block(value, status):
    """With no deflection, the index that is read is the prism's."""
    zeros = same('"0°"', 10)
    changes = (
        f"standards/K9/value/d = {value}",
        "setup/prisms/K5/d = 1.51",
        'series/repeatability/standard = "K9"',
        'series/repeatability/prism = "K5"',
        f"series/repeatability/zero = {zeros}",
        f"series/repeatability/readings = {zeros}",
    )
    assert statuses(judged("jjg-periodic", *changes), "repeatability", "3.5") == {status}


@pytest.mark.parametrize(
    ("series", "value", "expected", "limit"),
    [
        ("ULSD-5", "5.25", "pass", 40),
        ("ULSD-5", "5.26", "incomplete 7.6", 20),
        ("ULSD-60", "63", "pass", 20),
        ("ULSD-60", "63.1", "incomplete 7.6", 10),
        ("SMO-500", "450", "pass", 10),
        ("SMO-500", "449", "incomplete 7.6", 10),
    ],
)
def test_a_material_beyond_its_point_is_judged_but_is_not_that_point(series, value, expected, limit):
    name = changed("sulfur-initial").get("series", series, "standard")
    material = f"standards/{name}/value = {value}"
    changes = material, f"series/{series}/readings = {same(value, 10)}"
    assert outcome("sulfur-initial", *changes) == expected
    found = figures(judged("sulfur-initial", *changes), series)
    assert found["error_limit"] == limit
    assert (found["repeatability_limit"] == 4) == (limit == 10)
    planned = judged("sulfur-initial", material, "series")
    offered = [p.table.get("standard") for p in planned.points if p.table["nominal"] != 1]
    assert (name in offered) == (expected == "pass")
    assert bool(forecasts("sulfur-initial", material, "series")) == (expected != "pass")


@pytest.mark.parametrize(("mass", "expected"), [("11", "pass"), ("11.01", "incomplete 7.6")])
def test_a_dilution_above_1_1_is_not_the_point_1(mass, expected):
    masses = f"series/diluted/standard_mass = {mass}", "series/diluted/solution_mass = 50"
    assert outcome("sulfur-initial", *masses) == expected


def test_only_the_lowest_point_is_diluted():
    diluted = ('standard = "ULSD-60"', "standard_mass = 10", "solution_mass = 60")
    assert outcome("sulfur-initial", *(f"series/ULSD-10/{line}" for line in diluted)) == "invalid 7.5.1"


@pytest.mark.parametrize(("mass", "expected"), [("10.01", "pass"), ("10", "invalid 7.5.1")])
def test_the_solution_outweighs_its_material(mass, expected):
    own = 'name = "1 ppm", certificate = "C", valid_until = 2027-01-01, value = 1, relative_error = 5'
    lines = ('standard = "one"', "standard_mass = 10", f"solution_mass = {mass}")
    changes = f"standards/one = {{ {own} }}", *(f"series/diluted/{line}" for line in lines)
    assert outcome("sulfur-initial", *changes) == expected
    assert bool(forecasts("sulfur-initial", *changes, "series/diluted/readings")) == (expected != "pass")


@pytest.mark.parametrize(("below", "expected"), [("0.001", "pass"), ("0", "invalid 8.4.3.20")])
def test_the_reflectance_standards_fall_from_t1_to_t5(below, expected):
    value = changed("trm-pass").get("standards", "E-2", "value") - Decimal(below)
    standard = f"standards/E-3/value = {value}"
    assert outcome("trm-pass", standard, f"series/E-3/readings = {same(value, 5)}") == expected
    assert bool(forecasts("trm-pass", standard, "series")) == (expected != "pass")


def test_a_primary_standard_of_too_short_a_range_is_told_before_the_readings():
    assert forecasts("trm-pass", "standards/primary/spectral_range = [3, 20]", "series") == set()
    assert forecasts("trm-pass", "standards/primary/spectral_range = [3, 15]", "series") == {"3.1"}


def test_a_crossed_pair_is_told_before_its_readings_and_voids_no_other_point():
    changes = 'series/E-3/standard = "E-1"', "series/E-3/readings"
    assert forecasts("trm-pass", *changes) == {"8.4.3.20"}
    assert judged("trm-pass", *changes).verdict == "incomplete"


@pytest.mark.parametrize(
    ("nominal", "expected"),
    [("0.404", "pass"), ("0.396", "pass"), ("0.4041", "incomplete 3.4.2"), ("0.3959", "incomplete 3.4.2")],
)
def test_the_five_stops_are_fifths_of_the_largest(nominal, expected):
    assert outcome("doser-weighing", f"series/dose-0.4/nominal = {nominal}") == expected


def test_the_first_absent_stop_is_proposed():
    session = changed("doser-weighing", "series/dose-0.6", "series/dose-0.2")
    step = session.profile.steps["weighing"]
    assert propose(session, step, {"step": "weighing"}, step.field("nominal")) == Decimal("0.6")


@pytest.mark.parametrize(
    ("nominal", "doses", "enough"),
    [
        ("1", 10, True),
        ("1", 9, False),
        ("1.01", 1, True),
        ("0.8", 10, True),
        ("0.79", 19, False),
        ("0.79", 20, True),
    ],
)
def test_small_doses_are_gathered(nominal, doses, enough):
    changes = (
        'setup/reduced_scope = "x"',
        f"series/dose-0.8/nominal = {nominal}",
        f"series/dose-0.8/doses = {doses}",
    )
    assert outcome("doser-weighing", *changes) == ("pass" if enough else "invalid 3.4.3")
    assert bool(forecasts("doser-weighing", *changes, "series/dose-0.8/after")) != enough


def test_adsorption_has_no_least_number_of_doses():
    assert outcome("doser-adsorption", "series/dose-5.0/nominal = 0.5") == "pass"


@pytest.mark.parametrize(("peak", "tenfold"), [(101, False), (100, True), (9999, False), (10000, True)])
def test_a_tenfold_ratio_needs_mixtures_unless_a_liquid_is_dosed(peak, tenfold):
    changes = f"series/dose/reference_readings = {same(1000, 10)}", f"series/dose/readings = {same(peak, 10)}"
    assert outcome("doser-comparison", *changes) == ("invalid 3.6.5" if tenfold else "pass")
    liquid = *changes, 'setup/medium = "liquid"'
    assert outcome("doser-comparison", *liquid) == "pass"
    assert ("3.6.5" in warnings("doser-comparison", *liquid)) == tenfold


@pytest.mark.parametrize(("nominal", "told"), [("0.5013", False), ("0.5012", True)])
def test_a_tenfold_nominal_is_told_before_the_readings(nominal, told):
    assessment = judged("doser-comparison", f"series/dose/nominal = {nominal}", "series/dose/readings")
    assert any(finding.forecast for finding in point(assessment, "dose").findings) == told


@pytest.mark.parametrize("key", ["fraction", "reference_fraction"])
def test_a_mole_fraction_above_1_is_refused(key):
    assert changed("doser-mixtures-99", f"series/dose/{key} = 1").get("series", "dose", key) == 1
    with pytest.raises(UserError):
        changed("doser-mixtures-99", f"series/dose/{key} = 1.001")


@pytest.mark.parametrize("key", ["fraction", "reference_fraction"])
def test_a_session_that_the_app_saved_with_one_opens_and_is_invalid(key):
    assert (
        outcome("doser-mixtures-99", 'id = "0123456789abcdef"', f"series/dose/{key} = 50") == "invalid 3.6.5"
    )


def test_comparison_admits_only_a_working_doser():
    assert outcome("doser-comparison", 'setup/use = "working"') == "pass"
    assert outcome("doser-comparison", 'setup/use = "reference"') == "invalid 1.1"
    assert outcome("doser-weighing", 'setup/use = "reference"') == "pass"
