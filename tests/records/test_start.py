import uuid
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from poverka.engine.assess import assess
from poverka.engine.catalog import built_in
from poverka.lab.archive import archive as archive_module
from poverka.lab.archive.archive import Archive
from poverka.lab.drafts.new_sessions import correction, new_path, new_session, verify_again
from poverka.lab.numbering import next_number
from poverka.lab.register.register import remember_standards
from poverka.lab.session_files import load, parse_session
from poverka.lab.session_paths import session_paths
from poverka.model.message import UserError
from poverka.sessions.writing import session_bytes
from support.cases import NAMES, case
from support.records import changed, poverka, sealed, store

TODAY = date(2026, 12, 1)
LAB = {"verifiers": "Verifier 2; Verifier 3", "organization": "Other Lab", "prefix": "A-"}


def start(home, settings=LAB, profile=None):
    profile = profile or built_in("oiml-r142")
    return new_session(profile, "initial", settings=settings, archive=Archive(home), today=TODAY)


def again(home, session):
    return verify_again(session, settings=LAB, archive=Archive(home), today=TODAY)


@pytest.mark.parametrize(
    ("pattern", "prefix", "taken", "expected"),
    [
        ("{prefix}{year}-{n:03}", "", [], "2026-001"),
        ("{prefix}{year}-{n:03}", "A-", ["A-2026-007", "B-2026-050", "A-2025-090", "2026-099"], "A-2026-008"),
        ("{prefix}{year}-{n:03}", "A-", [" a-2026-999 "], "A-2026-1000"),
        ("П.{n}/{month}.{yy}", "", ["П.9/12.26", "Пx50/12.26"], "П.10/12.26"),
        ("{n:04}", "B", ["B0041", "0090"], "B0042"),
        ("{prefix}{n}", "({n})", ["({n})4"], "({n})5"),
    ],
)
def test_numbers_follow_the_pattern(pattern, prefix, taken, expected):
    assert next_number(pattern, prefix=prefix, today=TODAY, taken=taken) == expected


@pytest.mark.parametrize("pattern", ["{year}", "{n}{n}", "{n.real}", "{n:999}", "{n}{day}", "{n"])
def test_a_pattern_that_cannot_count_is_refused(pattern):
    with pytest.raises(UserError, match="one counter"):
        next_number(pattern, prefix="", today=TODAY, taken=[])


def test_a_new_session_has_its_head_filled(home):
    data = dict(parse_session(session_bytes(start(home))).data)
    assert uuid.UUID(data.pop("id")).version == 4
    assert data == {
        **{"format": 1, "procedure": "oiml-r142", "kind": "initial", "number": "A-2026-001", "date": TODAY},
        **{"verifier": "Verifier 2", "organization": "Other Lab"},
    }


def test_without_settings_the_last_session_names_the_people(home):
    store(home.sessions / "b.toml", case("r142-pass"))
    store(home.sessions / "a.toml", changed(case("r142-pass"), verifier="Verifier 9"), saved=1)
    (home.sessions / "damaged.toml").write_text("[")
    session = start(home, {"organization": "Other Lab"})
    assert (session.get("verifier"), session.get("organization")) == ("Verifier 9", "Other Lab")


def test_a_labs_own_profile_goes_into_its_session(home):
    profile = replace(built_in("oiml-r142"), source='id = "own"\n')
    assert start(home, profile=profile).get("profile") == {"text": 'id = "own"\n'}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
@pytest.mark.parametrize(
    "text",
    [
        'number = "Ноутбук-2026-041"\r\nprocedure = "oiml-r142"\r\n',
        "# note\n" * 2000 + "  'number'='Ноутбук-2026-041' # checked\n",
        'number = "Ноутбук\\u002d2026-041"\n[damaged',
    ],
    ids=["plain", "late", "damaged"],
)
def test_a_taken_number_is_seen_without_judging_its_file(home, monkeypatch, text, encoding):
    monkeypatch.delattr(archive_module, "row_of")
    home.sessions.mkdir(parents=True)
    (home.sessions / "a.toml").write_bytes(text.encode(encoding))
    assert start(home, LAB | {"prefix": "Ноутбук-"}).get("number") == "Ноутбук-2026-042"


def test_a_number_taken_since_the_last_refresh_is_seen(home):
    path, archive = store(home.sessions / "a.toml", case("r142-pass")), Archive(home)
    archive.refresh()
    store(path, changed(case("r142-pass"), number="2026-138"), saved=1)
    assert archive.numbers() == {"2026-138"}


@pytest.mark.parametrize("name", NAMES)
def test_verifying_again_carries_no_observation(home, name):
    old = changed(sealed(case(name)), remarks="Cold", started=date(2026, 3, 11), registry__sticker_number="1")
    new = parse_session(session_bytes(again(home, old)))
    assert set(new.data) <= {
        *("format", "procedure", "kind", "id", "number", "date", "verifier", "organization"),
        *("interval_months", "previous_certificate", "instrument", "setup", "standards"),
    }
    observed = {
        "warm_up_minutes",
        "acclimatised_hours",
        "thermostat_reading",
        "software_version",
        "software_name",
    }
    assert observed.isdisjoint(new.get("setup") or {})
    assert (new.get("instrument"), new.standards) == (old.get("instrument"), old.standards)
    kind = "calibration" if new.profile.calibration else "periodic"
    assert (new.get("kind"), new.get("date"), new.comment) == (kind, TODAY, "")
    assert assess(new).verdict in ("incomplete", "invalid")


def test_verifying_again_keeps_the_instruments_setup(home):
    assert set(again(home, case("r142-pass")).get("setup")) == {
        "mpe",
        "range",
        "resolution",
        "temperature_error",
    }
    assert again(home, case("jjg-periodic")).get("setup", "prisms", "K5", "D") == Decimal("1.509999")


@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [
        ("r142-pass", {}, "2026-137"),
        ("r142-pass", {"certificate_number": "C-7"}, "C-7"),
        ("r142-error-over-limit", {"previous_certificate": "C-1"}, None),
        ("jjg-in-service", {"previous_certificate": "C-1"}, "C-1"),
    ],
)
def test_the_previous_certificate_is_the_one_in_force(home, name, values, expected):
    assert again(home, changed(case(name), **values)).get("previous_certificate") == expected


def test_standards_are_refreshed_only_from_the_same_item(home):
    later = {"certificate": "C-2", "valid_until": date(2030, 1, 1)}
    water = {"name": "Water CRM", **later, "value": Decimal("1.33300")}
    other = {"name": "Another liquid", **later, "value": Decimal("1.5")}
    remember_standards(home, changed(case("r142-pass"), standards__water=water, standards__toluene=other))
    new = again(home, case("r142-pass"))
    assert new.get("standards", "water") == water  # the old certificate's uncertainty is gone
    assert new.get("standards", "toluene", "value") == Decimal("1.49693")


def test_a_correction_is_a_whole_unsealed_copy(home):
    old = changed(case("r142-pass"), id="old", certificate_number="C-7", registry__record_number="R")
    new = correction(sealed(old), settings={}, archive=Archive(home), today=TODAY)
    assert (new.get("number"), new.get("supersedes"), new.get("supersedes_id")) == (
        "2026-138",
        "2026-137",
        "old",
    )
    assert new.get("id") != "old"
    assert (new.issued, new.get("certificate_number"), new.get("registry", "record_number")) == (
        False,
        None,
        None,
    )
    assert (new.series, new.get("date"), assess(new).verdict) == (old.series, old.get("date"), "pass")


@pytest.mark.parametrize("number", ["../../x", "settings", "\x1b[2J", "CON", "a" * 500, ".hidden"], ids=ascii)
def test_a_new_path_is_harmless_free_and_found_again(home, number):
    session = changed(start(home), number=number)
    paths = [store(new_path(home, session), session) for _ in range(2)]
    assert {path.parent for path in paths} == {home.sessions}
    assert len(session_paths([home.root])) == 2


def test_again_from_the_command_line(home, capsys):
    old = store(home.sessions / "old.toml", case("r142-pass"))
    before = old.read_bytes()
    drafts = [load(poverka(capsys, "again", source)[1].strip()) for source in ("074606", old, "074606")]
    assert [draft.get("previous_certificate") for draft in drafts] == ["2026-137"] * 3
    assert len({draft.get("number") for draft in drafts}) == 3
    assert load(poverka(capsys, "again", old, "--correction")[1].strip()).get("supersedes") == "2026-137"
    assert old.read_bytes() == before


def test_again_never_guesses_the_instrument(home, capsys):
    store(home.sessions / "a.toml", case("r142-pass"))
    store(home.sessions / "b.toml", changed(case("trm-pass"), instrument__serial="074606"))
    assert "Several instruments" in poverka(capsys, "again", "074606")[2]
    assert poverka(capsys, "again", "0746")[0] == 2


def test_settings_are_entered_once(capsys):
    assert poverka(capsys, "settings", "organization", "ООО «Пример»")[0] == 0
    assert poverka(capsys, "settings", "organization")[1] == "ООО «Пример»\n"
    assert "room_interval = 15" in poverka(capsys, "settings")[1]
    assert "“organization”" in poverka(capsys, "settings", "organisation", "x")[2]
    for key, value in (("language", "fr"), ("number-pattern", "{year}"), ("room_interval", "0")):
        assert poverka(capsys, "settings", key, value)[0] == 2
    assert poverka(capsys, "settings", "organization", "", "--json")[1] == '{"organization": null}\n'
