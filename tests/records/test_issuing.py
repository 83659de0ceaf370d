import json
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest

from poverka.lab.issuing.issuing import seal, write_papers
from poverka.lab.session_files import load, parse_session
from poverka.model.message import UserError
from poverka.sessions.seal import content_hash
from poverka.sessions.writing import session_bytes
from support.cases import case
from support.drafts import of_today, sample, saved
from support.records import audit, changed, poverka, sealed, store

WHEN = datetime(2026, 3, 12, 15, 0, tzinfo=UTC)
LAB = {"organization": "Example Metrology Lab", "head": "Head 1"}
PASS = case("r142-pass")


def issue(session):
    return parse_session(session_bytes(seal(session, settings=LAB, language="ru", when=WHEN)))


def test_sealing_records_what_was_issued():
    session = issue(PASS)
    issued = session.get("issued")
    assert (issued["time"], issued["by"], issued["language"]) == (WHEN, "Verifier 1", "ru")
    assert (issued["verdict"], issued["valid_until"]) == ("pass", date(2027, 3, 11))
    assert (issued["hash"], issued["heading"]["head"]) == (content_hash(session), "Head 1")
    assert audit(session) == audit(changed(session, registry__record_number="1")) == []


@pytest.mark.parametrize(
    ("session", "reason"),
    [
        (case("r142-warm-room"), "“invalid”"),
        (case("r142-four-readings"), "4 of 5"),
        (changed(case("r142-inspection-failed"), instrument__owner=" "), "Owner"),
        (sealed(PASS), "already issued"),
    ],
)
def test_only_a_finished_result_is_sealed_and_only_once(session, reason):
    with pytest.raises(UserError, match=reason):
        issue(session)


@pytest.mark.parametrize(
    ("name", "papers"),
    [
        ("r142-pass", ["protocol", "certificate"]),
        ("r142-error-over-limit", ["protocol", "notice"]),
        ("doser-weighing", ["protocol", "attestation"]),
        ("doser-over-limit", ["protocol"]),
        ("jjg-in-service", ["protocol"]),
    ],
)
def test_each_paper_that_exists_is_written(tmp_path, name, papers):
    session = issue(case(name))
    paths = write_papers(session, tmp_path / "papers", settings={})
    assert [path.stem.rpartition("_")[2] for path in paths] == session.get("issued", "papers") == papers
    assert all(load(path).data == session.data for path in paths)


def test_a_different_file_is_never_replaced(tmp_path):
    session, other = issue(PASS), tmp_path / "2026-137_074606_protocol.pdf"
    other.write_bytes(b"another")
    paths = write_papers(session, tmp_path, settings=LAB)
    assert (other.read_bytes(), paths[0].name) == (b"another", "2026-137_074606_protocol-2.pdf")
    assert write_papers(session, tmp_path, settings={}) == paths


def test_a_broken_seal_gets_no_papers(tmp_path):
    with pytest.raises(UserError, match="changed after"):
        write_papers(changed(sealed(PASS), remarks="x"), tmp_path, settings={})
    assert not list(tmp_path.iterdir())


def test_an_audit_shows_edits_and_differences_of_verdict():
    edited = sealed(PASS).put(("series", "water", "readings"), [Decimal("1.33400")] * 5)
    seal_broken, verdict = map(str, audit(edited))
    assert "no longer matches its hash" in seal_broken
    assert "issued as “pass”" in verdict
    assert "today's verdict is “fail”" in verdict
    (validity,) = audit(sealed(PASS, valid_until=date(2030, 1, 1)))
    assert str(validity) == "It was issued as valid until 2030-01-01, and today that date is 2027-03-11."
    assert len(audit(sealed(PASS, verdict="nonsense"))) == 1


def test_issue_leaves_its_input_alone(tmp_path, capsys):
    path = store(tmp_path / "2026-137_074606.toml", PASS)
    before = path.read_bytes()
    code, out, _ = poverka(capsys, "issue", path, "-o", tmp_path)
    assert (code, path.read_bytes(), len(out.splitlines())) == (0, before, 3)
    code, report, _ = poverka(capsys, "verify", *out.splitlines())
    assert (code, report.count("INTACT"), report.count("pages match their digest")) == (0, 3, 2)
    assert poverka(capsys, "issue", out.splitlines()[0], "-o", tmp_path)[0] == 2


@pytest.mark.parametrize(("name", "code"), [("r142-warm-room", 3), ("r142-four-readings", 4)])
def test_issue_writes_nothing_without_a_result(tmp_path, capsys, name, code):
    assert poverka(capsys, "issue", store(tmp_path / "a.toml", case(name)), "-o", tmp_path / "out")[0] == code
    assert not (tmp_path / "out").exists()


def test_verify_exits_with_the_worst_it_finds(tmp_path, capsys):
    for code, name, session in (
        (0, "a", sealed(PASS)),
        (4, "b", PASS),
        (1, "c", changed(sealed(PASS), place="x")),
    ):
        store(tmp_path / f"{name}.toml", session)
        assert poverka(capsys, "verify", tmp_path)[0] == code
    (tmp_path / "d.toml").write_text("[")
    code, out, err = poverka(capsys, "verify", tmp_path, "--json")
    assert [json.loads(line)["state"] for line in out.splitlines()] == ["intact", "not-issued", "changed"]
    assert (code, "d.toml" in err) == (2, True)


@pytest.mark.parametrize("months", [None, 6])
def test_the_command_says_when_a_certificate_will_have_no_end(months, tmp_path, capsys):
    path = saved(sample("jjg-52-pass").put(("interval_months",), months), tmp_path / "in")

    code, _, err = poverka(capsys, "issue", path, "-o", tmp_path / "out")

    assert code == 0 and ("will have no end date" in err) == (months is None)


@pytest.mark.parametrize(
    ("months", "days", "warned"), [(6, 181, False), (6, 182, True), (None, 364, False), (None, 365, True)]
)
def test_the_command_says_when_a_date_is_long_past(months, days, warned, tmp_path, capsys, clock):
    path = saved(of_today(sample("jjg-52-pass")).put(("interval_months",), months), tmp_path / "in")
    clock.shift(timedelta(days=days))  # six months from 25 December are 182 days

    code, _, err = poverka(capsys, "issue", path, "-o", tmp_path / "out")

    assert code == 0 and ("Check its date" in err) == warned
