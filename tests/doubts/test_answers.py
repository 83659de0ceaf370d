"""What the commands and the papers do about doubts, and about the defects that a check names."""

from decimal import Decimal
from pathlib import Path

import pytest

from poverka import api
from poverka.engine.assess import assess
from poverka.lab.archive.archive import Archive
from poverka.lab.drafts.new_sessions import correction, verify_again
from poverka.lab.issuing.papers import preview_paper
from poverka.lab.session_files import load
from poverka.model.result import result_of
from poverka.papers.exchange import arshin
from poverka.wording.words import Words
from support.cases import case
from support.drafts import saved
from support.pdf import pdf_pages, pdf_text
from support.records import audit, poverka, sealed

DOUBTED = case("r142-pass").put(("checker",), "Verifier 1")
SAID = "both the verifier and the checker"
FAILED = case("r142-inspection-failed")
OPTICS = "The optics show no chips, scratches or dirt."


@pytest.fixture
def path(tmp_path):
    return saved(DOUBTED, tmp_path)


def text_of(session, paper, language="en"):
    rows = preview_paper(assess(session), paper, language=language, settings={}, width=200)
    return " ".join(" ".join(rows).split())


@pytest.mark.parametrize("command", ["check", "check --json", "export csv -o OUT", "protocol -o OUT"])
def test_commands_name_open_doubts_and_keep_their_exit_code(capsys, path, tmp_path, command):
    words = [tmp_path / "out" if word == "OUT" else word for word in command.split()]
    code, _, err = poverka(capsys, *words, path)
    assert code == 0 and err.count(SAID) == 1 and str(path) in err


@pytest.mark.parametrize("write", [api.write_protocol, api.write_certificate])
def test_every_page_is_marked(tmp_path, write):
    pages = pdf_pages(write(DOUBTED, tmp_path / "out.pdf", language="en"))
    assert pages and all("IN DOUBT" in page for page in pages)


def test_the_protocol_lists_an_open_doubt_once():
    text = text_of(DOUBTED, "protocol")
    assert "Open doubts" in text and text.count(SAID) == 1


def test_issue_refuses_a_blank_reason_and_writes_nothing(capsys, path, tmp_path):
    code, out, err = poverka(capsys, "issue", path, "-o", tmp_path / "out", "--confirm", " ")
    assert (code, out) == (2, "") and SAID in err and "blank" in err
    assert not (tmp_path / "out").exists()


def test_issue_keeps_its_exit_code_and_marks_every_page_for_good(capsys, path, tmp_path, home):
    code, out, err = poverka(capsys, "issue", path, "-o", tmp_path / "out", "--lang", "en")
    copy, *papers = map(Path, out.splitlines())
    assert code == 0 and SAID in err and "--confirm REASON" in err
    assert (audit(load(copy)), load(copy).get("format")) == ([], 2)

    assert poverka(capsys, "certificate", copy, "-o", tmp_path / "again.pdf", "--lang", "en")[0] == 0
    assert all("IN DOUBT" in page for paper in (*papers, tmp_path / "again.pdf") for page in pdf_pages(paper))
    assert assess(correction(load(copy), settings={}, archive=Archive(home))).doubts_to_answer


def test_issue_confirms_under_the_seal(capsys, path, tmp_path, home):
    before = path.read_bytes()
    code, out, _ = poverka(
        capsys, "issue", path, "-o", tmp_path / "out", "--confirm", "Alone", "--lang", "en"
    )
    copy, protocol, certificate = map(Path, out.splitlines())
    session = load(copy)
    assert code == 0 and path.read_bytes() == before
    assert (audit(session), session.get("format"), assess(session).open_doubts) == ([], 2, ())
    assert f"Verifier 1, {session.issue.time:%Y-%m-%d %H:%M} Alone" in pdf_text(protocol)
    assert "IN DOUBT" not in pdf_text(protocol) + pdf_text(certificate)
    assert audit(session.put(("confirmed", 0, "why"), "Another reason"))

    lab = {"settings": {}, "archive": Archive(home)}
    assert verify_again(session, **lab).get("confirmed") is None
    corrected = correction(session, **lab)
    assert assess(corrected).open_doubts == ()
    renamed = corrected.put(("verifier",), "Verifier 2").put(("checker",), "Verifier 2")
    assert len(assess(renamed).open_doubts) == 1


def test_a_session_issued_before_there_were_doubts_has_no_mark_and_no_list():
    session = sealed(DOUBTED)
    assert assess(session).open_doubts and audit(session) == []
    text = text_of(session, "protocol") + text_of(session, "certificate")
    assert "IN DOUBT" not in text and SAID not in text


def with_defect(*items):
    return FAILED.put(("defects", "inspection"), {"items": list(items), "note": "<b>Crack</b> {x}"})


@pytest.mark.parametrize("paper", ["protocol", "certificate"])
def test_the_papers_name_the_defect_in_their_own_language(paper):
    text = text_of(with_defect(OPTICS), paper, "ru")
    assert "Не выполнено: «На оптике нет сколов, царапин и загрязнений.» Дефект: <b>Crack</b> {x}" in text


def test_the_registry_is_told_the_defect():
    session = with_defect(OPTICS).put(
        ("registry",), dict.fromkeys(("temperature", "humidity", "pressure"), Decimal(60))
    )
    xml, _ = arshin.result(session, result_of(assess(session)), {"sign_cipher": "АБ"})
    assert "На оптике нет сколов" in xml.decode() and "&lt;b&gt;Crack" in xml.decode()


def test_an_item_that_was_reworded_since_is_quoted_as_it_was():
    message = assess(with_defect("The lens is whole.")).reasons[0].message
    assert "未满足：“The lens is whole.”" in Words("zh")(message)


def test_a_defect_is_ignored_once_the_check_is_met():
    assert "Crack" not in text_of(with_defect(OPTICS).put(("checks", "inspection"), True), "protocol")


def test_a_defect_of_no_check_is_refused(capsys, tmp_path):
    path = saved(FAILED.put(("defects", "inspektion", "note"), "Crack"), tmp_path)
    code, _, err = poverka(capsys, "check", path)
    assert code == 2 and "inspektion" in err and "inspection" in err
