"""One misspelt name is mended in many sessions, and a draft is discarded and brought back."""

from datetime import date
from pathlib import Path

import pytest

from poverka.lab import renaming
from poverka.lab.archive.archive import Archive
from poverka.lab.arshin.known import Knowledge
from poverka.lab.drafts.discarding import discard_draft
from poverka.lab.drafts.draft import Draft
from poverka.lab.drafts.new_sessions import propose_number
from poverka.lab.issuing import ledger
from poverka.lab.outputs.gathering import gather_papers
from poverka.lab.session_files import load
from poverka.lab.settings import save_settings
from poverka.lab.visits.visit import Listed, Visit, changing_visit, load_visit
from poverka.model.home import Home
from poverka.model.records import Instrument
from support.cases import case
from support.drafts import sample
from support.pdf import pdf_text
from support.records import audit, changed, issued, poverka, sealed, store

RENAME = ("rename", "customer", "Sugar Wroks", "Sugar Works", "--reason", "Misspelt owner")


def misspelt(number, **more):
    keys = {"instrument__owner": "Sugar Wroks", "instrument__serial": f"S{number}"}
    return changed(case("r142-pass"), number=number, **keys, **more)


def entries(home):
    archive = Archive(home)
    archive.refresh()
    return archive.entries


def standing(home):
    return sorted((e.serial, e.owner, e.issued) for e in entries(home) if e.standing == "stands")


@pytest.fixture
def no_papers(monkeypatch):
    monkeypatch.setattr(ledger, "render_papers", lambda *_, **__: {})


def test_issued_sessions_get_corrections_and_drafts_are_amended(home, capsys):
    old = store(home.sessions / "a.toml", issued(misspelt("A"), language="ru"))
    drafts = [
        store(home.sessions / name, misspelt("B", customer="Sugar Wroks")) for name in ("b.toml", "c.toml")
    ]
    with changing_visit(home, Visit.new(date.today(), "Sugar Wroks")) as visit:
        pass
    before = [path.read_bytes() for path in (old, *drafts)]
    code, out, _ = poverka(capsys, *RENAME)
    assert code == 2 and "a correction is issued" in out
    assert [path.read_bytes() for path in (old, *drafts)] == before

    assert poverka(capsys, *RENAME, "--yes")[0] == 0
    new = load(next(e.instead.path for e in entries(home) if e.superseded))
    assert (new.head.supersedes, new.correction.why, new.issue.language) == ("A", "Misspelt owner", "ru")
    assert new.head.number != "A" and audit(new) == [] and old.read_bytes() == before[0]
    assert "Sugar Works" in pdf_text(next(home.papers.glob("*certificate.pdf")))
    logged = [(entry.at, entry.old, entry.why) for entry in load(drafts[0]).log_entries]
    assert logged == [(at, "Sugar Wroks", "Misspelt owner") for at in (["instrument", "owner"], ["customer"])]
    assert drafts[0].read_bytes() == drafts[1].read_bytes()
    assert load_visit(home, visit.id).customer == "Sugar Works"
    assert "Names like it: Sugar Works" in poverka(capsys, *RENAME, "--yes")[2]


def test_a_copy_of_a_superseded_session_is_history_too(home, capsys, monkeypatch, no_papers, tmp_path):
    monkeypatch.setattr(ledger, "write_papers", lambda *_, **__: [])
    old = sealed(misspelt("A"))
    for name in ("a.toml", "a (conflict).toml"):
        store(home.sessions / name, old)
    assert poverka(capsys, *RENAME, "--yes")[0] == 0
    archive = Archive(home)
    archive.refresh()
    copies = [entry for entry in archive.entries if entry.copy_of]

    assert renaming.tasks_of(renaming.Renaming(*RENAME[1:4], "Misspelt"), copies, archive) == []
    written, left_out = gather_papers(copies, tmp_path / "out", settings={}, archive=archive)
    assert (written, len(left_out)) == ([], 1)


@pytest.mark.parametrize("typed", ['ООО "Ёлка"', "ооо «елка»", "“Ёлка”"])
def test_a_customer_is_found_with_any_quotation_marks(home, capsys, typed):
    store(home.sessions / "a.toml", changed(case("r142-pass"), instrument__owner="ООО «Ёлка»"))

    assert "a.toml" in poverka(capsys, "archive", "--customer", typed)[1]
    assert "a.toml" in poverka(capsys, "archive", typed)[1]


@pytest.mark.parametrize("writes", range(1, 6))
def test_a_run_that_is_killed_is_finished_by_the_next(home, capsys, monkeypatch, no_papers, writes):
    """Each correction is written as a draft, a note, the home's copy and the sealed file."""
    monkeypatch.setattr(ledger, "write_papers", lambda *_, **__: [])
    for name in "AB":
        store(home.sessions / f"{name}.toml", sealed(misspelt(name)))
    replace, count = Path.replace, iter(range(1, 99))

    def dying(source, target):
        replace(source, target)
        if next(count) == writes:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", dying)
        assert poverka(capsys, *RENAME, "--yes")[0] == 130
    assert len(renaming.cut_short(home)) == 1
    assert poverka(capsys, *RENAME, "--yes")[0] == 0 and not renaming.cut_short(home)
    assert standing(home) == [("SA", "Sugar Works", True), ("SB", "Sugar Works", True)]
    assert len(entries(home)) == 4


def test_nothing_but_the_name_is_ever_issued(home, capsys, no_papers):
    store(home.sessions / "a.toml", changed(sealed(misspelt("A")), remarks="added after issue"))
    store(home.sessions / "b.toml", sealed(misspelt("B"), verdict="fail", valid_until=None))
    source = store(home.sessions / "c.toml", sealed(misspelt("C")))
    begun = Path(poverka(capsys, "again", source, "--correction")[1].strip())
    store(begun, changed(load(begun), interval_months=6))
    held = Draft.open(store(home.sessions / "d.toml", misspelt("D")), lambda: None)
    code, _, err = poverka(capsys, *RENAME, "--yes")
    held.close(home)
    assert code == 2 and err.count("NOT CORRECTED") == 4 and not home.issued.exists()
    assert load(begun).instrument.owner == "Sugar Works" != load(held.path).instrument.owner


def test_a_calibration_and_a_model_are_corrected_too(home, capsys, no_papers):
    old = changed(sample("r142-calibration"), instrument__model="RX-4O", registry__modification="RX-4O")
    store(home.sessions / "a.toml", issued(old))
    assert poverka(capsys, "rename", "model", "RX-4O", "RX-40", "--reason", "A letter", "--yes")[0] == 0
    (new,) = (load(entry.path) for entry in entries(home) if entry.standing == "stands")
    assert (new.instrument.model, new.registry.modification, new.issued) == ("RX-40", "RX-40", True)


@pytest.mark.parametrize("what", ["model", "manufacturer"])
def test_a_type_keeps_its_registry_facts_and_a_visit_plans_the_new_name(home, capsys, what):
    names = {"model": "RX-40", "manufacturer": "Optics"}
    wrong = names | {what: "Slip"}
    store(home.sessions / "a.toml", misspelt("A", **{f"instrument__{k}": v for k, v in wrong.items()}))
    for key, value in (("type_number", "12345-20"), ("modification", wrong["model"])):
        Knowledge(home).remember_for_type(Instrument.of(wrong), key, value, old=None)
    with changing_visit(home, Visit.new(date.today())) as visit:
        visit.put(Listed.of({"serial": "7", **wrong}))
    assert poverka(capsys, "rename", what, "Slip", names[what], "--reason", "A slip", "--yes")[0] == 0
    known = [Knowledge(home).of_type(Instrument.of(names), key) for key in ("type_number", "modification")]
    assert known == ["12345-20", "RX-40"]
    assert load_visit(home, visit.id).instruments == [Listed.of({"serial": "7", **names})]


def test_a_type_gets_no_facts_from_a_renaming_of_some_sessions_and_keeps_its_own(home, capsys):
    old = misspelt("A", instrument__model="RX-40")
    store(home.sessions / "a.toml", changed(old, verifier="Petrova"))
    store(home.sessions / "b.toml", misspelt("B", instrument__model="RX-40"))
    other = Instrument(model="RX-50", manufacturer=old.instrument.manufacturer)
    Knowledge(home).remember_for_type(old.instrument, "type_number", "40-20", old=None)
    call = ("rename", "model", "RX-40", "RX-50", "--reason", "Another type", "--yes")
    assert poverka(capsys, *call, "--verifier", "Petrova")[0] == 0
    assert Knowledge(home).of_type(other, "type_number") is None
    Knowledge(home).remember_for_type(other, "type_number", "50-20", old=None)
    assert poverka(capsys, *call)[0] == 0
    assert Knowledge(home).of_type(other, "type_number") == "50-20"


def test_a_lab_that_wants_approval_gets_it_first(home, capsys, no_papers):
    save_settings(home, {"approval": "head"})
    store(home.sessions / "a.toml", sealed(misspelt("A")))
    assert "waits as a draft" in poverka(capsys, *RENAME, "--yes")[2]
    (draft,) = (entry.path for entry in entries(home) if not entry.issued)
    assert poverka(capsys, "review", "approve", draft, "--by", "The Head")[0] == 0
    assert poverka(capsys, *RENAME, "--yes")[0] == 0 and load(draft).issued


def test_a_discarded_draft_leaves_the_lists_keeps_its_number_and_comes_back(home, capsys, tmp_path):
    year = date.today().year
    store(home.sessions / "a.toml", misspelt(f"{year}-001"))
    path = store(home.root / "laptop" / "b.toml", misspelt(f"{year}-002"))
    content = path.read_bytes()
    gone = poverka(capsys, "discard", path)[1].strip()
    assert [entry.number for entry in entries(home)] == [f"{year}-001"]
    poverka(capsys, "export", "csv", home.root, "-o", tmp_path / "j.csv")
    assert f"{year}-002" not in (tmp_path / "j.csv").read_text(encoding="utf-16")
    assert propose_number({}, Archive(home), date.today()) == f"{year}-003"
    assert gone in poverka(capsys, "discard")[1] and poverka(capsys, "discard", gone)[0] == 2
    assert poverka(capsys, "discard", "--restore", gone)[1].strip() == str(path)
    assert path.read_bytes() == content and not Path(gone).exists()


def test_a_draft_discarded_on_another_laptop_keeps_its_number_after_a_merge(home, capsys):
    year, laptop = date.today().year, Home(home.root / "laptop")
    gone = discard_draft(store(laptop.sessions / "a.toml", misspelt(f"{year}-007")), laptop)
    assert propose_number({}, Archive(home), date.today()) == f"{year}-008"
    assert str(gone) in poverka(capsys, "discard")[1]
    assert poverka(capsys, "discard", "--restore", gone)[0] == 0
    assert [entry.number for entry in entries(home)] == [f"{year}-007"]


def test_restoring_replaces_no_other_file(home, capsys, tmp_path):
    gone = poverka(capsys, "discard", store(tmp_path / "stick" / "a.toml", misspelt("A")))[1].strip()
    store(home.sessions / "a.toml", misspelt("B"))
    poverka(capsys, "discard", "--restore", gone)
    assert sorted(entry.number for entry in entries(home)) == ["A", "B"]


def test_what_is_issued_or_open_is_not_discarded(home, capsys):
    done = store(home.sessions / "a.toml", sealed(misspelt("A")))
    held = Draft.open(store(home.sessions / "b.toml", misspelt("B")), lambda: None)
    code, _, err = poverka(capsys, "discard", done, held.path)
    held.close(home)
    assert code == 2 and "cannot be discarded" in err and done.exists() and held.path.exists()
