"""An issued result stays as it was issued, and its seal covers all that is printed."""

import json
import re
import shutil
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache
from importlib.resources import files

import pytest

from poverka.engine import catalog
from poverka.engine.assess import assess
from poverka.lab.audit import stated_result
from poverka.lab.issuing.papers import preview_paper, worded_paper
from poverka.lab.issuing.review import annulled, registered, reviewed
from poverka.lab.session_files import load, parse_session
from poverka.model.angle import Angle
from poverka.model.edit import Edit, apply
from poverka.model.message import UserError
from poverka.model.result import Result, result_of
from poverka.papers.blocks import Paper
from poverka.papers.plain import paper_text
from poverka.sessions.frozen import freeze, thaw
from poverka.sessions.seal import customer_copy, seal_is_broken
from poverka.sessions.writing import session_bytes
from support.cases import case
from support.pdf import pdf_text
from support.records import WHEN, changed, issued, poverka, store

SAMPLES = sorted(path for path in files("poverka.sample_sessions").iterdir() if path.suffix == ".toml")
R142 = load(files("poverka.sample_sessions") / "r142-pass.toml")
LAB = {"organization": "Lab", "address": "Street 1", "accreditation": "RA.RU.000000", "head": "Head 1"}


def text_of(session, paper="certificate", language="en"):
    return " ".join(
        " ".join(preview_paper(assess(session), paper, language=language, settings={}, width=200)).split()
    )


@cache
def with_everything():
    session = apply(R142, Edit(("place",), "Old place", "Shop 2", why="Misheard"), when=WHEN)
    session = changed(session, x_price=1500, instrument__x_shelf="B7", registry__sticker_number="00000000001")
    for action, who, why in (("returned", "Checker 1", "Sloppy"), ("checked", "Checker 1", "")):
        session = reviewed(session, action, who=who, why=why, when=WHEN, settings={})
    session = reviewed(issued(session, **LAB), "approved", who="Head 1", why="", when=WHEN, settings={})
    return registered(session, {"record_number": "1-000000001"}, when=WHEN)


def leaves(value, address=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from leaves(value[key], (*address, key))
    else:
        yield address, value


def other(value):
    if isinstance(value, bool):
        return not value
    if isinstance(value, date):
        return value + timedelta(days=1)
    return f"{value}1" if isinstance(value, str | Angle) else value + 1


def test_changing_or_removing_any_printed_value_breaks_the_seal():
    session = annulled(with_everything(), who="Head 1", why="Recall", when=WHEN)
    assert not seal_is_broken(session)
    unsealed = {
        address
        for address, value in leaves(session.data)
        for new in (other(value), None)
        if not seal_is_broken(session.put(address, new))
    }
    # These go into the registry's file only.
    assert unsealed == {
        ("registry", key) for key in ("sign_cipher", "mark_in_passport", "mark_on_instrument")
    }
    for index in range(len(session.events)):
        assert seal_is_broken(session.put(("events", index), None))
    assert seal_is_broken(session.put(("events",), None).put(("issued", "events_hash"), None))
    assert seal_is_broken(session.put(("issued", "frozen"), None))


def test_verify_fails_whichever_printed_line_of_the_file_is_changed(tmp_path, capsys):
    """Through the file's text, with the frozen papers' own lines."""
    lines = session_bytes(with_everything()).decode().split("\n")
    numbered = [n for n, line in enumerate(lines) if re.search(r"\d", line) and not line.startswith("#")]
    for number in numbered:
        line = re.sub(r"(\d)(?!.*\d)", lambda digit: str((int(digit[1]) + 1) % 10), lines[number])
        text = "\n".join([*lines[:number], line, *lines[number + 1 :]])
        (tmp_path / f"{number}.toml").write_text(text, encoding="utf-8")
    code, out, _ = poverka(capsys, "verify", tmp_path, "--json")
    states = {json.loads(line)["state"] for line in out.splitlines()}
    assert len(numbered) > 100 and code in (1, 2) and states == {"changed"}


def test_a_registry_number_added_by_hand_is_named_and_not_printed(tmp_path, capsys):
    session = changed(issued(R142), registry__record_number="1-777")
    code, out, _ = poverka(capsys, "verify", store(tmp_path / "a.toml", session))
    assert code == 0 and "neither sealed nor printed: registry.record_number" in out
    assert "1-777" not in text_of(session) + text_of(session, language="ru")
    assert "1-000000001" in text_of(with_everything()) and "1-000000001" in text_of(
        with_everything(), language="ru"
    )


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_a_result_and_its_papers_thaw_as_they_were_frozen(path):
    assessment = assess(load(path))
    result, paper = result_of(assessment), worded_paper(assessment, "protocol", "ru", {})
    again = thaw(Result, freeze(result))
    assert [f.figure for f in again.figures().values()] == [f.figure for f in result.figures().values()]
    assert [str(point.title) for point in again.points] == [str(point.title) for point in result.points]
    assert paper_text(thaw(Paper, freeze(paper)), 100) == paper_text(paper, 100)


@pytest.mark.parametrize("text", ["", "[]", '{"verdict": 1}', '{"verdict": "pass", "new_key": 1}'])
def test_a_frozen_text_that_is_not_understood_is_refused(text):
    with pytest.raises(UserError, match="cannot be read"):
        thaw(Result, text)


@pytest.fixture
def later_release(tmp_path, monkeypatch):
    """Gives МП 042 a limit that its passing case misses."""

    def forget():
        for function in vars(catalog).values():
            getattr(function, "cache_clear", lambda: None)()

    def install():
        folder = shutil.copytree(catalog.PROFILES, tmp_path / "profiles")
        path = folder / "mp-042" / "profile.toml"
        path.write_text(path.read_text("utf-8").replace("max = 0.06", "max = 0.006"), "utf-8")
        monkeypatch.setattr(catalog, "PROFILES", folder)
        forget()

    yield install
    forget()


def test_a_paper_stays_as_issued_when_a_later_release_judges_otherwise(tmp_path, capsys, later_release):
    path, paper = store(tmp_path / "a.toml", issued(case("trm-pass"))), tmp_path / "a.pdf"
    poverka(capsys, "certificate", path, "-o", paper)
    before = paper.read_bytes()
    later_release()
    assert assess(load(path)).verdict == "fail" and stated_result(load(path)).verdict == "pass"
    for language in ("en", "ru"):
        paper.unlink()
        code, _, err = poverka(capsys, "certificate", path, "-o", paper, "--lang", language)
        assert (code, paper.read_bytes()) == (0, before) and "written as it was issued" in err
    assert "in the language that it was issued in" in err
    code, out, _ = poverka(capsys, "verify", path)
    assert code == 1 and "SEAL INTACT, BUT JUDGED OTHERWISE TODAY" in out
    assert "today's verdict is “fail”" in out and "0.006" in out and "procedure's text has changed" in out


def test_the_customers_certificate_can_be_without_what_is_the_labs_own(tmp_path, capsys):
    path, paper = store(tmp_path / "a.toml", with_everything()), tmp_path / "a.pdf"
    poverka(capsys, "settings", "withhold_log", "yes")
    assert poverka(capsys, "certificate", path, "-o", paper)[0] == 0
    inside = load(paper)
    text = session_bytes(inside).decode()
    assert not any(word in text for word in ("Misheard", "Old place", "x_price", "x_shelf", "Sloppy"))
    assert inside.issue.hash == with_everything().issue.hash and "Head 1" in pdf_text(paper)
    code, out, _ = poverka(capsys, "verify", paper)
    assert code == 0 and "customer's copy" in out and poverka(capsys, "check", paper)[0] == 0
    assert "customer's copy" in poverka(capsys, "protocol", paper, "-o", tmp_path / "b.pdf")[2]


def test_the_customers_copy_is_as_well_sealed():
    copy = parse_session(session_bytes(customer_copy(with_everything())))
    assert not seal_is_broken(copy) and text_of(copy) == text_of(with_everything())
    assert all(seal_is_broken(copy.put(address, other(value))) for address, value in leaves(copy.data))
    assert seal_is_broken(copy.put(("x_note",), "added"))
    assert seal_is_broken(copy.put(("log",), [{"time": datetime(2026, 1, 1), "old": Decimal(1)}]))
