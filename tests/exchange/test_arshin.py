from dataclasses import replace
from decimal import Decimal
from importlib.resources import files
from pathlib import Path
from xml.etree import ElementTree

import pytest

from poverka.engine.assess import assess
from poverka.engine.catalog import BUILT_IN
from poverka.lab.archive.archive import Archive
from poverka.lab.arshin.refusals import arshin_refusal
from poverka.lab.audit import stated_result
from poverka.lab.outputs.exports import write_arshin
from poverka.lab.session_files import parse_session
from poverka.model.home import Home
from poverka.model.message import UserError
from poverka.model.result import result_of
from poverka.model.session import Session, role_of
from poverka.papers.exchange.arshin import packed, result, upload_file
from poverka.papers.exchange.arshin_facts import gaps as gaps_of
from poverka.papers.exchange.cipher import check_cipher
from poverka.sessions.seal import seal_is_broken
from poverka.sessions.writing import session_bytes
from poverka.wording.words import LANGUAGES, Words
from support.cases import NAMES, case
from support.records import changed, poverka, sealed, store

XSD = Path(__file__).parents[3] / "shared" / "schemas" / "arshin" / "import.2022-12-21.xsd"
# Made up.
ANSWERS = {"type_number": "00000-14", "sign_cipher": "АБВ", "pressure": Decimal("100.1")}
ANSWERS |= {"mark_in_passport": False, "mark_on_instrument": True, "humidity": 50, "temperature": 20}
ANSWERS |= {"registry_number": "00000-20", "year": 2025, "serial": "7"}
KINDS = {
    "reference": "reference-material",
    "primary": "primary-standard",
    "goniometer": "instrument-standard",
}
KINDS |= {"balance": "standard", "climate": "instrument"}


@pytest.fixture(scope="module")
def schema():
    if not XSD.exists():
        pytest.skip("the registry's schema is not in the shared folder")
    import xmlschema

    return xmlschema.XMLSchema(XSD)


def arshin_gaps(session, settings):
    return list(gaps_of(session, stated_result(session), settings))


def filled(session):
    """Answer each gap at its address, as a user with an editor does."""
    while gaps := arshin_gaps(session, {}):
        for gap in gaps:
            assert gap.address[0] == "registry"
            if gap.field.key == "registry_kind":
                answer = KINDS[role_of(session.get(*gap.address[1:3]) or {"role": "climate"})]
            else:
                answer = ANSWERS[gap.field.key]
            session = session.put(gap.address, answer)
    return parse_session(session_bytes(changed(session, registry__sticker_number="00000000000")))


PASS = filled(case("r142-pass"))


@pytest.fixture
def export(tmp_path):
    def export(*sessions):
        paths = [store(tmp_path / "in" / f"{n}.toml", session) for n, session in enumerate(sessions)]
        return write_arshin(paths, tmp_path / "out.xml", settings={}, archive=Archive(Home.default()))

    return export


def texts(report, tag):
    return [element.text for element in ElementTree.parse(report.written[0]).iterfind(f".//{{*}}{tag}")]


def test_every_case_that_the_registry_takes_is_valid(export, schema):
    sessions = [filled(changed(case(name), number=name)) for name in NAMES if not arshin_refusal(case(name))]
    assert {session.profile.id for session in sessions} == set(BUILT_IN) - {"mi-206", "euramet-cg-18"}
    report = export(*sessions)
    schema.validate(report.written[0])
    assert report.count == len(texts(report, "result")) == len(sessions)
    assert all(
        texts(report, tag) for tag in ("npe", "uve", "ses", "mieta", "mis", "reasons", "characteristics")
    )


def test_the_samples_go_to_the_registry_as_they_are(tmp_path, schema):
    report = write_arshin(
        [str(files("poverka.sample_sessions"))],
        tmp_path / "out.xml",
        settings={},
        archive=Archive(Home.default()),
    )
    assert report.problems == []
    assert texts(report, "applicable") and texts(report, "inapplicable")
    schema.validate(report.written[0])


def test_the_record_says_what_the_session_does(export):
    report = export(PASS)
    expected = {
        **{"mitypeNumber": "00000-14", "modification": "RX-100", "miOwner": "Example Works", "type": "2"},
        **{"vrfDate": "2026-03-12", "validDate": "2027-03-11", "signPass": "false", "signMi": "true"},
        **{"temperature": "20,3…20,6 °C", "pressure": "101,1 кПа", "hymidity": "48 %"},
    }
    assert {tag: texts(report, tag) for tag in expected} == {tag: [text] for tag, text in expected.items()}
    assert texts(report, "singleMI/{*}manufactureNum") == ["074606"]
    assert report.warnings == []


def test_a_failure_has_reasons_in_russian_and_no_validity(export):
    report = export(
        filled(changed(case("r142-inspection-failed"), kind="initial", conditions=PASS.conditions))
    )
    assert "не соответствует" in texts(report, "reasons")[0]
    assert (texts(report, "validDate"), texts(report, "applicable"), texts(report, "type")) == ([], [], ["1"])


def test_a_failure_on_sight_still_needs_a_room_and_a_means(export, schema):
    bare = changed(case("r142-inspection-failed"), standards=None)
    assert "Temperature" in " ".join(map(str, export(bare).problems))
    schema.validate(export(filled(bare)).written[0])


def test_a_citation_too_long_for_the_registry_keeps_its_edition(export):
    assert texts(export(filled(case("sulfur-initial"))), "docTitle") == ["МП 17-223-2014 (с изменением № 1)"]


def test_void_records_of_the_room_are_not_sent(export):
    cold = {**PASS.conditions[0], "temperature": Decimal(5), "void": "On arrival"}
    assert texts(export(PASS.put(("conditions", 2), cold)), "temperature") == ["20,3…20,6 °C"]


def test_users_text_stays_text(export, schema):
    report = export(changed(PASS, instrument__owner='</a>&amp; "Рога" ]]>\x1b\uffff'))
    schema.validate(report.written[0])
    assert texts(report, "miOwner") == ['</a>&amp; "Рога" ]]>\ufffd\ufffd']


def test_long_reasons_are_cut_with_a_warning(export, schema):
    report = export(filled(changed(case("r142-error-over-limit"), standards__water__name="Вода " * 300)))
    schema.validate(report.written[0])
    assert "cut" in str(report.warnings[0])


def test_a_missing_sticker_is_left_out_and_never_invented(export):
    report = export(changed(PASS, registry__sticker_number=None))
    assert texts(report, "stickerNum") == []
    assert not any("sticker number" in str(warning) for warning in report.warnings)


def test_all_that_is_lacking_is_listed_before_anything_is_written(export, tmp_path):
    report = export(PASS, case("jjg-periodic"))
    assert (report.written, (tmp_path / "out.xml").exists()) == ([], False)
    assert {path.name for path, _ in report.gaps} == {"1.toml"}
    lacking = {gap.address[1:] for _, gap in report.gaps}
    assert {
        ("type_number",),
        ("sign_cipher",),
        ("pressure",),
        ("standards", "K9", "registry_number"),
    } < lacking
    assert len(report.problems) == len(report.gaps)


@pytest.mark.parametrize(
    ("key", "value"),
    [("sign_cipher", "ABC"), ("sticker_number", "123"), ("type_number", "1" * 33), ("type_number", " ")],
)
def test_what_the_schema_would_reject_is_a_gap(key, value):
    assert [gap.address for gap in arshin_gaps(PASS.put(("registry", key), value), {})] == [("registry", key)]


def test_gaps_are_filled_without_breaking_the_seal(export):
    session = filled(sealed(case("r142-pass")))
    assert (seal_is_broken(session), export(session).count) == (False, 1)


def test_the_sessions_own_keys_and_the_settings_serve_unless_overridden(export):
    own = changed(PASS, instrument__registry_number="11111-11", registry__type_number=None)
    assert texts(export(own), "mitypeNumber") == ["11111-11"]
    assert texts(export(changed(own, registry__type_number="2")), "mitypeNumber") == ["2"]
    assert arshin_gaps(changed(PASS, registry__sign_cipher=None), {"sign_cipher": "Я"}) == []


@pytest.mark.parametrize(
    ("session", "reason"),
    [
        (PASS.put(("series", "water", "simulated"), True), "simulated device"),
        (changed(sealed(PASS), remarks="x"), "changed after"),
        (case("doser-weighing"), "attestation"),
        (case("jjg-in-service"), "in-service"),
        (case("r142-warm-room"), "“invalid”"),
        (case("r142-four-readings"), "“incomplete”"),
        (changed(case("r142-inspection-failed"), date=None), "Date"),
        (changed(PASS, instrument__serial="1" * 129), "at most 128"),
    ],
)
def test_what_is_not_for_the_registry_is_refused_with_its_reason(export, session, reason):
    report = export(PASS, session)
    assert report.written == []
    assert reason in str(report.problems[0])
    assert reason in str(arshin_refusal(session))


def test_an_example_procedure_is_refused():
    assert "example" in str(
        arshin_refusal(Session(replace(PASS.profile, example=True, for_kind=None), PASS.data))
    )


def test_copies_and_superseded_sessions_are_sent_once(export):
    new = changed(PASS, number="2026-138", supersedes="2026-137")
    report = export(case("r142-pass"), PASS, new, new)
    assert texts(report, "additional_info") == ["Протокол поверки № 2026-138"]
    assert len(report.warnings) == 3 and "two records" in str(report.warnings[-1])


def test_a_large_batch_is_split_at_5_mb(schema):
    record, _ = result(PASS, result_of(assess(PASS)), {})
    count = 5_000_000 // len(record) + 5
    first, second = map(upload_file, packed([record] * count))
    assert 5_000_000 - len(record) < len(first) <= 5_000_000
    assert len(ElementTree.fromstring(first)) + len(ElementTree.fromstring(second)) == count
    schema.validate(second.decode())


def test_the_command_takes_a_folder_and_keeps_an_earlier_file(tmp_path, capsys):
    store(tmp_path / "a.toml", PASS)
    draft, out = store(tmp_path / "b.toml", case("r142-four-readings")), tmp_path / "out.xml"
    out.write_text("earlier")
    assert poverka(capsys, "export", "arshin", draft, "-o", out)[0] == 2
    assert out.read_text() == "earlier"
    code, said, warned = poverka(capsys, "export", "arshin", tmp_path, "-o", out)
    assert (code, (tmp_path / "out.old.xml").read_text()) == (0, "earlier")
    assert "out.old.xml" in said
    assert "b.toml: Left out" in warned
    assert "one of the sessions" in poverka(capsys, "export", "arshin", tmp_path, "-o", draft)[2]


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_apps_help_names_no_key_of_the_file(language):
    wrong = {"sign_cipher": "ABC", "sticker_number": "1", "type_number": "1" * 33}
    words, gaps = Words(language), arshin_gaps(case("r142-pass").put(("registry",), wrong), {})
    assert {gap.field.key for gap in gaps} >= {*wrong, "registry_kind"}
    for gap in gaps:
        assert ".".join(gap.address) in words(gap.message)
        assert words(gap.help) and "_" not in words(gap.help)


@pytest.mark.parametrize("cipher", ["ABC", "абв", "АБВГ", "А Б", "1"])
def test_a_cipher_is_cyrillic_capitals(cipher):
    for sound in ("Я", " АБВ ", ""):
        check_cipher(sound)
    with pytest.raises(UserError, match="Cyrillic capitals"):
        check_cipher(cipher)
