"""Withdrawn standards, duplicates, and which standards become points."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from poverka.engine.assess import assess
from poverka.lab.issuing import ledger
from poverka.lab.register.fitting import misfits
from poverka.lab.register.keeping import duplicates, renew_standard, uses_of
from poverka.lab.register.register import expiring, for_profile, load_register, remember_standards
from poverka.lab.register.used import UsedStandard
from poverka.lab.register.withdrawn import withdrawal_warnings
from poverka.lab.session_files import load
from poverka.lab.visits.survey import obstacle
from poverka.lab.visits.visit import Visit
from poverka.model.message import UserError
from poverka.wording.words import Words
from support.cases import case
from support.records import changed, poverka, store

RENEWED = {"name": "x", "certificate": "C-NEW", "valid_until": date(2099, 1, 1), "value": Decimal("1.33301")}


@pytest.fixture
def path(home, capsys):
    """Of a draft whose water has been withdrawn."""
    path = store(home.sessions / "a.toml", case("r142-pass"))
    remember_standards(home, load(path))
    code, out, _ = poverka(capsys, "standards", "withdraw", "water", "--reason", "Contaminated")
    assert code == 0 and str(path) in out
    return path


def test_a_withdrawn_standard_is_neither_offered_nor_due(home, path):
    register = load_register(home)
    assert "water" not in for_profile(register, load(path).profile)
    assert len(expiring(register, date(2099, 1, 1))) == len(register) - 1


@pytest.mark.parametrize("call", [("again",), ("next", "--serial", "2")])
def test_it_is_not_carried_over_and_that_is_said(path, capsys, call):
    _, out, err = poverka(capsys, *call, path)
    assert set(load(path).standards) - set(load(Path(out.strip())).standards) == {"water"}
    assert "Contaminated" in err


def test_a_draft_that_uses_it_is_warned_at_issue(path, capsys, tmp_path, monkeypatch):
    monkeypatch.setattr(ledger, "render_papers", lambda *_, **__: {})
    code, _, err = poverka(capsys, "issue", path, "-o", tmp_path / "out")
    assert code == 0 and "WITHDRAWN" in err


def test_a_visit_does_not_issue_it_with_the_others(home, path):
    assert "WITHDRAWN" in Words("en")(obstacle(assess(load(path)), Visit.new(date.today()), {}, home))


def test_a_new_certificate_is_in_use_and_the_old_stays_withdrawn(home, path, capsys):
    old = load(path).standards["water"]
    with pytest.raises(UserError):
        renew_standard(home, "water", RENEWED | {"certificate": old["certificate"]})
    renew_standard(home, "water", RENEWED | {"name": old["name"]})
    assert "uncertainty" not in load_register(home)["water"]
    assert len(withdrawal_warnings(assess(load(path)), home)) == 1
    assert load(poverka(capsys, "again", path)[1].strip()).standard("water").certificate == "C-NEW"


def test_a_recall_takes_in_earlier_certificates_but_not_the_next_entrys():
    register = {
        n: {"name": "Probe", "serial": "5", "certificate": c} for n, c in (("old", "C-2"), ("new", "C-3"))
    }
    used = [UsedStandard("p", "Probe", certificate, "5") for certificate in ("C-1", "C-2", "C-3")]
    assert uses_of("old", register, [*used, UsedStandard("p", "Probe", "C-2", "6")]) == set(used[:2])


def test_a_session_does_not_reinstate_it_and_the_command_does(home, path, capsys):
    remember_standards(home, load(path))
    assert "Contaminated" in poverka(capsys, "standards")[1]
    assert poverka(capsys, "standards", "withdraw", "toluene")[0] == 2
    assert poverka(capsys, "standards", "reinstate", "water")[0] == 0
    assert withdrawal_warnings(assess(load(path)), home) == []


@pytest.mark.parametrize(
    ("one", "other", "are_duplicates"),
    [
        ({"name": "Water CRM"}, {"name": "water-crm"}, True),
        ({"name": "Water", "value": 1}, {"name": "Distilled water", "value": 1}, True),
        ({"name": "ИВТМ-7", "serial": "5"}, {"name": "ИВТМ 7", "serial": "5", "certificate": "C-2"}, True),
        ({"name": "1.0 kg", "value": 1}, {"name": "10 kg", "value": 10}, False),
        ({"name": "20 g", "serial": "1"}, {"name": "20 g", "serial": "2"}, False),
        ({"name": "Water"}, {"name": "Water", "certificate": "C-2"}, False),
        ({"name": "Water"}, {"name": "Water", "withdrawn": date(2026, 1, 1)}, False),
    ],
)
def test_duplicates(one, other, are_duplicates):
    register = {"a": {"certificate": "C-1", **one}, "b": {"certificate": "C-1", **other}}
    assert duplicates(register) == ({"a": ["b"], "b": ["a"]} if are_duplicates else {})


def test_only_a_standard_of_the_scale_and_its_range_is_a_point():
    """The range is 1.33 to 1.50, and 5 % of it beyond an end still counts: up to 1.5085."""
    session = changed(case("r142-pass"), series=None)
    for name, value in {"sucrose": "20.0", "edge": "1.5085", "beyond": "1.5086"}.items():
        session = session.put(("standards", name), {**session.standards["water"], "value": Decimal(value)})
    assert [point.id for point in assess(session).points] == ["water", "isooctane", "toluene", "edge"]
    assert misfits(session) == ["sucrose", "beyond"]
    brix = changed(session, setup={"brix_mpe": Decimal("0.2"), "brix_range": [Decimal(0), Decimal(50)]})
    assert [point.id for point in assess(brix).points] == ["sucrose"]
