"""Optional inputs: judged when they are there, and named in one warning when they are not."""

from datetime import datetime
from decimal import Decimal

import pytest

from poverka.engine.assess import assess
from poverka.engine.catalog import RESERVED
from poverka.lab.session_files import load
from poverka.model.edit import Edit, apply
from poverka.model.file_format import in_oldest_format
from support.cases import NAMES, case
from support.judging import PASSING, SAMPLES, changed, judged, lacking_inputs, outcome, sample, warnings

SAMPLE_FILES = sorted(SAMPLES.glob("*.toml"))
NOW = datetime.fromisoformat("2026-03-12T12:00:00+03:00")


@pytest.mark.parametrize(
    ("name", "key", "inside", "outside", "expected"),
    [
        ("r142-pass", "setup/water_conductivity", "1.1", "1.11", "invalid 7.4.2"),
        ("r142-pass", "setup/low_reading", "1.3866", "1.3867", "incomplete 7.3.2"),  # of 1.33 to 1.50
        ("r142-pass", "setup/high_reading", "1.4434", "1.4433", "incomplete 7.3.2"),
        ("r142-pass", "setup/high_reading", "1.5085", "1.5086", "incomplete 7.3.2"),
        ("jjg-initial", "standards/goniometer/error", "5", "5.1", "invalid 5.1.1.4"),
        ("jjg-periodic", "setup/telescope_magnification", "20", "19.9", "invalid 5.1.1.5"),
        ("jjg-periodic", "setup/telescope_aperture", "40", "39.9", "invalid 5.1.1.5"),
        ("sulfur-initial", "setup/stopwatch_interval", "0.2", "0.21", "invalid 4.1.4"),
        ("sulfur-initial", "setup/stopwatch_valid_until", "2026-03-12", "2026-03-11", "invalid 4.1.4"),
        ("sulfur-initial", "standards/climate/temperature_error", "0.3", "0.31", "invalid 4.1.6"),
        ("sulfur-initial", "standards/climate/humidity_error", "2", "2.1", "invalid 4.1.6"),
        ("sulfur-initial", "standards/balance/error", "0.03", "0.031", "invalid 7.5.3"),
        ("sulfur-initial", "series/diluted/balance_error", "0.03", "0.031", "invalid 7.5.3"),
        ("trm-pass", "standards/primary/spectral_range", "[3, 20]", "[3.1, 20]", "invalid 3.1"),
        ("trm-pass", "standards/primary/spectral_range", "[2, 25]", "[2, 19.9]", "invalid 3.1"),
        ("doser-weighing", "standards/balance/scale_interval", "0.1", "0.11", "invalid 1.1"),
        ("doser-adsorption", "setup/helium_flow", "1.8", "1.79", "invalid 3.3.3"),
        ("doser-adsorption", "setup/helium_flow", "5", "5.01", "invalid 3.3.3"),
        ("doser-adsorption", "setup/thermostat_stability", "0.5", "0.51", "invalid 2.1"),
        ("doser-adsorption", "setup/leak_pressure", "4", "3.9", "invalid 2.1"),
        ("doser-comparison", "setup/drive_leak_pressure", "6", "5.9", "invalid 2.1"),
    ],
)
def test_an_input_is_held_to_the_texts_number(name, key, inside, outside, expected):
    assert outcome(name, f"{key} = {inside}") == "pass"
    assert outcome(name, f"{key} = {outside}") == expected


@pytest.mark.parametrize(
    ("key", "inside", "outside", "expected"),
    [  # from 0 to 75, with an MPE of 0.2
        ("brix_water_reading", "-0.2", "-0.21", "fail 7.3.2"),
        ("brix_water_reading", "0.2", "0.21", "fail 7.3.2"),
        ("brix_low_reading", "24.99", "25", "incomplete 7.3.2"),
        ("brix_high_reading", "50", "49.99", "incomplete 7.3.2"),
    ],
)
def test_the_trial_readings_of_the_brix_scale(key, inside, outside, expected):
    assert outcome(sample("r142-pass"), f"setup/{key} = {inside}") == "pass"
    assert outcome(sample("r142-pass"), f"setup/{key} = {outside}") == expected


@pytest.mark.parametrize(
    ("liquid", "value", "fits"),
    [
        ("bromonaphthalene", "1.65999", True),
        ("bromonaphthalene", "1.66", False),
        ("diiodomethane", "1.73999", True),
        ("diiodomethane", "1.74", False),
        ("diiodomethane-sulfur", "1.8", True),
    ],
)
def test_a_solid_needs_a_liquid_of_a_higher_index(liquid, value, fits):
    lines = ("solid = true", f'immersion_liquid = "{liquid}"', f"value = {value}")
    assessment = judged("r142-pass", *(f"standards/toluene/{line}" for line in lines))
    assert any((f.status, f.clause) == ("invalid", "7.4.1") for f in assessment.findings) != fits
    assert "7.4.1" in str(assessment.notes[0])


def test_a_points_own_mpe_is_stated_with_its_range_and_holds_only_there():
    own = "series/toluene/mpe = 0.0003"
    assessment = judged("r142-pass", own, "series/toluene/mpe_range = [1.49693, 1.7]")
    assert assessment.verdict == "pass"
    assert "MPE ±0.0003 from 1.49693 to 1.7" in " ".join(map(str, assessment.scope))
    assert outcome("r142-pass", own, "series/toluene/mpe_range = [1.49694, 1.7]") == "invalid 5.1"


@pytest.mark.parametrize(("table", "key"), [("standards/F2", "value/D"), ("setup/prisms/K5", "D")])
@pytest.mark.parametrize(
    ("apart", "expected"), [("-0.01", "pass"), ("0.01", "pass"), ("0.010001", "invalid 5.1.1.2")]
)
def test_an_immersion_liquid_matches_its_glass(table, key, apart, expected):
    liquid = case("jjg-periodic").get(*f"{table}/{key}".split("/")) + Decimal(apart)
    assert outcome("jjg-periodic", f"{table}/immersion_index = {liquid}") == expected


@pytest.mark.parametrize(
    ("name", "key", "quiet", "warned", "clause"),
    [
        ("trm-pass", "setup/software_influence", '"allowed-for"', '"adverse"', "8.3.3"),
        ("sulfur-initial", "standards/climate/pressure_error", "0.25", "0.26", "4.1.6"),
    ],
)
def test_an_input_that_the_text_does_not_make_decisive_warns(name, key, quiet, warned, clause):
    assert warnings(name, f"{key} = {quiet}") == set()
    assert warnings(name, f"{key} = {warned}") == {clause}
    assert outcome(name, f"{key} = {warned}") == "pass"


@pytest.mark.parametrize("name", PASSING)
def test_a_file_without_them_gets_one_warning_until_it_is_issued(name):
    assessment = assess(case(name))
    (finding,) = lacking_inputs(assessment)
    assert (assessment.verdict, finding.status) == ("pass", "warning")
    assert "Temperature error (Thermohygrometer)" in str(finding.message)
    assert lacking_inputs(assess(case(name).put(("issued", "time"), NOW))) == []


def test_the_warning_names_only_what_applies_and_is_lacking():
    (finding,) = lacking_inputs(judged(sample("jjg-863-pass"), "checker", "standards/F2/immersion_index"))
    assert "judged: Checked by; Liquid's n(D) (折射率标准块 F2). " in str(finding.message)
    assert "Helium" not in str(lacking_inputs(assess(case("doser-weighing")))[0].message)


@pytest.mark.parametrize("path", SAMPLE_FILES, ids=lambda path: path.stem)
def test_the_samples_have_them_all_and_say_format_2(path):
    session = load(path)
    assert lacking_inputs(assess(session)) == []
    assert session.get("format") == in_oldest_format(session).get("format") == 2


def test_what_release_1_could_read_stays_format_1():
    for session in map(case, NAMES):
        assert in_oldest_format(session).get("format") == (1 if session.profile.id in RESERVED else 2)
    assert in_oldest_format(changed("r142-pass", "x_job = 7", "setup/x_bench = 2")).get("format") == 1


@pytest.mark.parametrize(
    ("name", "address", "value"),
    [
        ("r142-pass", ("setup", "seals"), "None"),
        ("r142-pass", ("standards", "climate", "humidity_error"), Decimal(2)),
        ("r142-pass", ("series", "water", "mpe_range"), [Decimal("1.3"), Decimal("1.4")]),
        ("jjg-periodic", ("setup", "prisms", "K5", "immersion_index"), Decimal("1.51")),
    ],
)
def test_an_edit_sets_the_format_and_its_undoing_sets_it_back(name, address, value):
    edit = Edit(address, None, value)
    session = apply(case(name), edit, when=NOW)
    assert session.get("format") == 2
    assert apply(session, edit.reversed(), when=NOW).get("format") == 1


def test_neither_opening_nor_an_edit_after_issue_changes_the_format():
    session = changed("r142-pass", 'setup/seals = "None"')
    assert session.get("format") == 1
    issued = session.put(("issued", "time"), NOW)
    assert apply(issued, Edit(("registry", "record_number"), None, "7"), when=NOW).get("format") == 1
