"""Digital calibration certificates: PTB's schema and reader judge them, beside checks of our own."""

import re
import socket
from decimal import Decimal
from pathlib import Path

import pytest

from poverka.engine.assess import assess
from poverka.lab.archive.archive import Archive
from poverka.lab.drafts.new_sessions import correction
from poverka.lab.issuing.review import annulled
from poverka.lab.session_files import load, parse_session
from poverka.lab.settings import load_settings
from poverka.model.message import UserError
from poverka.sessions.writing import session_bytes
from support.app import App
from support.cases import case
from support.dcc import NS, checked, column, own_column, texts
from support.papers import lab_session
from support.records import WHEN, changed, issued, poverka, store
from support.uncertainty import oven_session, water_meter_session

ROOT = Path(__file__).parents[2]
SCHEMA = ROOT.parent / "shared/schemas/dcc/schema/v3.3.0/dcc.xsd"
SAMPLES = sorted(path for path in ROOT.glob("sample_sessions/*.toml") if "draft" not in path.stem)
OF_1_0 = ROOT / "tests/records/stored-by-1.0/sessions/issued.toml"
WHERE = ("--country", "de", "--site", "laboratory")


def sample(name="r142-pass", **values):
    return changed(load(ROOT / "sample_sessions" / f"{name}.toml"), **values)


def own(name, *swaps):
    """A session under an example procedure, with some of its text replaced."""
    session = lab_session(name)
    text = session.get("profile", "text")
    for old, new in swaps:
        assert old in text
        text = text.replace(old, new)
    return parse_session(session_bytes(changed(session, profile__text=text, country="DE", site="other")))


@pytest.fixture(scope="module")
def reader(tmp_path_factory):
    """PTB's dcc-json-toolkit on the local schema. It cannot open a connection while these tests run."""
    if not SCHEMA.exists():
        yield None
        return
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))  # its import makes a folder
        from dcc_json_toolkit import DccSchema

        patch.setattr(socket, "getaddrinfo", lambda *_, **__: pytest.fail("the reader wants the network"))
        yield DccSchema("3.3.0", no_cache=True, schema_url=str(SCHEMA))


@pytest.fixture
def run(tmp_path, capsys):
    def run(session, *flags):
        path = session if isinstance(session, Path) else store(tmp_path / "session.toml", session)
        out = tmp_path / "out.xml"
        out.unlink(missing_ok=True)
        code, _, err = poverka(capsys, "export", "dcc", path, "-o", out, *flags)
        return code, err, out.read_text(encoding="utf-8") if out.exists() else None

    return run


@pytest.fixture
def export(run, reader):
    def export(session, *flags):
        code, err, content = run(session, *flags)
        assert code == 0, err
        assert reader is None or reader.is_valid(content)
        return checked(content)

    return export


def values_of(tree, key):
    if isinstance(tree, dict):
        for name, inner in tree.items():
            yield from [inner] if name == key else values_of(inner, key)
    elif isinstance(tree, list):
        for inner in tree:
            yield from values_of(inner, key)


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_every_sample_is_valid_and_is_read_back(run, reader, path):
    code, err, content = run(path)
    assert code == 0, err
    checked(content)
    assert ">|" not in content
    if reader is None:
        pytest.skip("the DCC schema is not beside the checkout")
    assert reader.is_valid(content)
    read, assessment = reader.to_dict(content), assess(load(path))
    assert list(values_of(read, "dcc:uniqueIdentifier")) == [assessment.session.head.number]
    verdicts = [] if assessment.session.profile.calibration else [assessment.verdict]
    assert list(values_of(read, "dcc:conformity")) == verdicts
    numbers = {number for numbers in values_of(read, "si:valueXMLList") for number in numbers}
    figures = [figure for point in assessment.points if point.judged for figure in point.figures.values()]
    assert figures
    assert {float(figure.shown.value) for figure in figures if figure.value.is_finite()} <= numbers


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_the_error_is_the_measured_value_less_the_reference(run, path):
    for table in checked(run(path)[2]).iterfind(".//list", NS):
        columns = [
            own_column(table, name) for name in ("measuredValue", "referenceValue", "measurementError")
        ]
        for row in zip(*columns, strict=all(columns)):
            measured, reference, error = numbers = list(map(Decimal, row))
            rounding = sum(Decimal(5).scaleb(number.as_tuple().exponent - 1) for number in numbers)
            assert abs(measured - reference - error) <= rounding


def test_the_refractometer_as_worked_by_hand(export):
    root = export(sample())
    assert own_column(root, "referenceValue")[:3] == ["1.332989", "1.426208", "1.496947"]
    # The sucrose solutions' readings are corrected to 20 °C.
    assert own_column(root, "measuredValue")[2:] == ["1.497014", "15.068", "40.022", "60.068"]
    assert own_column(root, "measurementError", "unitXMLList") == [r"\one", r"\percent"]
    assert column(root, "measurementError", "si:valueExpandedMUXMLList")[3:] == ["0.029", "0.025", "0.027"]
    assert set(column(root, "measurementError", "si:coverageFactorXMLList")) == {"2"}
    assert set(column(root, "measurementError", "si:coverageProbabilityXMLList")) == {"0.9545"}
    assert "-0.0002" in column(root, "toleranceLimitLower")
    assert texts(root, ".//statement[@refType='basic_recalibration']/date") == ["2027-03-09"]
    assert (column(root, "temperatureMin"), column(root, "temperatureMax")) == (["20.2"], ["20.5"])
    assert any("DRAFT" in text for text in texts(root, ".//declaration/content"))


def test_a_calibration_has_students_k_and_claims_nothing(run, export):
    session = issued(sample("euramet-cg-18-calibration", interval_months=12))
    # GUM, table G.2: four degrees of freedom at 95.45 %.
    assert column(export(session), "measurementError", "si:coverageFactorXMLList")[0] == "2.87"
    content = run(session)[2]
    assert not any(word in content for word in ("basic_conformity", "Limit", "recalibration", "DRAFT"))


def test_an_instrument_that_could_not_be_calibrated_gets_no_certificate(run):
    code, err, content = run(sample("euramet-cg-18-calibration", checks__inspection=False))
    assert (code, content) == (2, None)
    assert "could not be calibrated" in err


def test_a_balance_that_repeats_exactly_is_valid_and_each_test_states_its_load(export):
    session = sample("euramet-cg-18-calibration", series__repeatability__readings=[Decimal("100.0004")] * 5)
    assert column(export(session), "referenceValue")[:3] == ["100", "100", "0"]


def test_a_failed_point_is_the_one_that_says_fail(export):
    session = sample("r142-fail")
    expected = [point.figures["error"].within for point in assess(session).points if point.judged]
    said = column(export(session), "measurementError", "conformityXMLList")
    assert "fail" in said and said == ["pass" if within else "fail" for within in expected]


def test_a_guard_band_gives_acceptance_limits_and_a_probability(export):
    root = export(sample("iec-60751-fail"))
    limits = [column(root, f"{kind}LimitUpper")[0] for kind in ("tolerance", "acceptance")]
    assert limits == ["0.150", "0.111"]  # class A at 0 °C, less U = 0.039
    assert "noPass" in column(root, "measurementError", "conformityXMLList")
    assert "Probability of conformity" in texts(root, ".//metaData//name/content")
    assert "guard band" in texts(root, ".//statement[@id]/declaration/content")[0]


def test_procedures_in_the_long_form(export):
    for session in (oven_session(), water_meter_session()):
        assert texts(export(session, *WHERE), ".//si:valueExpandedMUXMLList")


@pytest.mark.parametrize(
    ("states", "said"),
    [
        ('{ error = "eror" }', "eror"),
        ('{ refrence = "load" }', "refrence"),
        ('{ reference = "k", error = "error" }', "same unit"),
    ],
)
def test_wrong_states_are_refused(states, said):
    text = (ROOT / "profiles/euramet-cg-18/profile.toml").read_text(encoding="utf-8")
    text = re.sub("(?m)^states = .*error.*", f"states = {states}", text).replace(
        'id = "euramet-cg-18"', 'id = "own"'
    )
    session = sample("euramet-cg-18-calibration", procedure="own", profile__text=text)
    with pytest.raises(UserError, match=said):
        parse_session(session_bytes(session))


def test_a_failure_on_sight_has_its_reason_and_no_figures(export):
    root = export(changed(sample(), checks__inspection=False, series=None, conditions=None))
    assert texts(root, ".//conformity") == ["fail"]
    assert "Reasons for unsuitability" in texts(root, ".//statement/name/content")
    assert not texts(root, ".//si:valueXMLList")


@pytest.mark.parametrize("void", ["Adjusted", None])
def test_results_before_an_adjustment_stand_apart(export, void):
    session = sample()
    found = {**session.get("series", "water"), "id": "found", "as_found": True}
    found["readings"] = [reading + Decimal("0.0001") for reading in found["readings"]]
    session = session.put(("series", "found"), found).put(("series", "found", "void"), void)
    left, before = export(issued(session)).iterfind(".//measurementResult", NS)
    assert (texts(left, ".//status"), texts(before, ".//status")) == (
        ["afterAdjustment"],
        ["beforeAdjustment"],
    )
    assert (
        own_column(left, "measurementError")[0] == "0.000015" and len(own_column(left, "measuredValue")) == 6
    )
    assert own_column(before, "measurementError") == ["0.000115"]
    assert column(before, "measurementError", "si:valueExpandedMUXMLList")


def test_an_issued_file_keeps_its_dcc_when_judging_changes(run, monkeypatch):
    session = issued(sample())
    then = run(session)[2]
    for name in (
        "lab.outputs.dcc.assess",
        "engine.assess.assess",
        "lab.outputs.dcc.full_result",
        "lab.outputs.dcc.program_version",
    ):
        monkeypatch.setattr(f"poverka.{name}", lambda *_: pytest.fail("it was judged again"))
    assert run(session) == (0, "", then)


@pytest.mark.parametrize("language", ["en", "ru", "zh"])
def test_issuing_changes_no_result(run, language):
    draft, sealed = (run(each, "--lang", language)[2] for each in (sample(), issued(sample())))
    assert draft.partition("<dcc:measurementResults>")[2] == sealed.partition("<dcc:measurementResults>")[2]
    assert f'lang="{language}"' in sealed and "1.332989" in sealed


def test_all_that_is_lacking_is_listed_at_once(run):
    session = sample("r142-fail", country=None, site=None, instrument__manufacturer=None)
    code, err, content = run(session)
    assert (code, content) == (2, None)
    assert all(part in err for part in ("--country", "--site", "Manufacturer"))


def test_a_wrong_country_under_a_seal_gives_way_to_the_flag(run):
    session = issued(sample(country="UK"))
    code, err, _ = run(session)
    assert code == 2 and "ISO 3166" in err and "--country" in err
    assert ">GB<" in run(session, "--country", "gb")[2]


def test_a_file_of_1_0_takes_the_rest_from_flags_and_settings(run, export, capsys):
    assert run(OF_1_0)[0] == 2
    assert poverka(capsys, "settings", "country", "kz")[0] == 0
    root = export(OF_1_0, "--site", "customer-branch")
    assert texts(root, ".//coreData/*")[0] == "KZ" and texts(root, ".//performanceLocation") == [
        "customerBranch"
    ]
    assert texts(root, ".//statement/date") == ["2027-12-24"]
    code, err, _ = run(changed(load(OF_1_0), issued__verdict="fail"), *WHERE)
    assert code == 2 and "fail" in err


def test_the_country_is_kept_at_issue_and_the_sessions_own_word_holds(run, export):
    assert texts(export(issued(sample(country=None), country="FR")), ".//countryCode") == ["FR"]
    _, err, content = run(sample(), "--site", "other")
    assert "other is not used" in err and ">customer<" in content


def test_no_result_no_file(run):
    assert run(sample("r142-draft"))[::2] == (4, None)
    assert run(sample().put(("conditions", 0, "temperature"), Decimal(45)))[::2] == (3, None)


def test_only_what_stands_is_written(run, export, home):
    old = issued(sample())
    assert run(changed(old, verifier="B"))[::2] == (2, None)
    assert run(annulled(old, who="A", why="Wrong bath", when=WHEN))[::2] == (2, None)
    new = issued(changed(correction(old, settings={}, archive=Archive(home)), number="N-2"))
    path = store(home.sessions / "new.toml", new)
    code, err, _ = run(old)
    assert code == 2 and "N-2" in err
    assert texts(export(path), ".//reportAmendedSubstituted/*") == ["substituted", "2026-101"]


def test_users_text_stays_text(export):
    text = "<a b='c'>&amp; ]]> {day} \\ Ёж 中"
    session = sample(instrument__serial=f" {text} ", customer=text, remarks=f"{text}\x1b\n", place="  ")
    session = changed(session, standards__water__name=text, previous_certificate=text, certificate_number=" ")
    root = export(issued(session, address=text, accreditation=text))
    for path in ("item//value", "customer/name/content", "referralID", "calibrationLaboratoryCode"):
        assert texts(root, f".//{path}")[0] == text
    assert f"{text}\ufffd" in texts(root, ".//declaration/content")


@pytest.mark.parametrize("name", ["thermometer", "pressure-gauge"])
def test_a_labs_own_procedure(export, name):
    root = export(issued(own(name)))
    assert own_column(root, "measurementError")[0] == ("0.105" if name == "thermometer" else "0.020")
    assert any("EXAMPLE" in text for text in texts(root, ".//declaration/content"))


def test_units_outside_the_si_are_converted_marked_or_refused(run, export):
    root = export(own("pressure-gauge", ('"MPa"', '"kgf/cm²"')))
    assert own_column(root, "referenceValue")[1] == "196133"  # 2 × 98 066.5
    code, err, content = run(own("pressure-gauge", ('"MPa"', '"NTU"')))
    assert code == 0 and "NTU" in err and ">|NTU<" in content
    code, err, content = run(own("thermometer", ('"°C"', '"°F"')))
    assert (code, content) == (2, None) and "°F" in err


def test_the_app_asks_for_what_is_lacking_and_keeps_the_country(home):
    app = App(home, store(home.sessions / "one.toml", issued(case("r142-measured-again"))))
    app.command("digital certificate").enter("Germany")
    assert "ISO 3166-1" in app.text
    app.press("\x15").enter("de", "2", "")
    (path,) = home.papers.glob("*_dcc.xml")
    assert texts(checked(path.read_bytes()), ".//performanceLocation") == ["customer"]
    assert load_settings(home) == {"country": "DE"}
    app.close()
