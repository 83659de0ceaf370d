"""Papers of second-hand limits are marked until the lab records who compared them."""

from datetime import date

import pytest

from poverka.cli.main import main
from poverka.engine.assess import assess
from poverka.engine.catalog import EXAMPLES, checked_profile, lab_profile
from poverka.lab.issuing.issuing import seal
from poverka.lab.issuing.papers import render_worksheet, worded_paper
from poverka.lab.session_files import parse_session
from poverka.lab.settings import load_settings
from poverka.sessions.writing import session_bytes
from support.app import DOWN, ENTER, UP, App, ctrl
from support.papers import lab_session, pdf
from support.pdf import pdf_pages, pdf_text
from support.records import WHEN, store

MARK = "LIMITS NOT COMPARED"
EXAMPLE = (EXAMPLES / "pressure-gauge.toml").read_text(encoding="utf-8")
TEXT = 'second_hand = true\nsources = ["A trade page", "An extract"]\n' + EXAMPLE
ID = "example-pressure-gauge"


@pytest.fixture
def file(home):
    home.profiles.mkdir(parents=True)
    path = home.profiles / "own.toml"
    path.write_text(TEXT, encoding="utf-8")
    return path


def session_of(text):
    return parse_session(session_bytes(lab_session("pressure-gauge").put(("profile", "text"), text)))


def pages(home, paper="protocol", text=TEXT):
    return [" ".join(page.split()) for page in pdf_pages(pdf(session_of(text), paper, **load_settings(home)))]


def test_every_page_of_every_paper_is_marked_until_the_record_is_made(home, file):
    def all_pages():
        blank = render_worksheet(lab_profile(TEXT), "periodic", language="en", settings=load_settings(home))
        return [*pages(home), *pages(home, "certificate"), *pdf_pages(blank)]

    assert all(MARK in page for page in all_pages())
    assert "Sources: A trade page; An extract." in " ".join(pages(home))
    assert main(["profile", "compared", ID, "--by", "A. Petrova", "--text", "Edition 2"]) == 0
    assert not any(MARK in page for page in all_pages())
    assert "(Edition 2) by A. Petrova" in " ".join(pages(home, "certificate"))
    assert main(["profile", "compared", ID, "--withdraw"]) == 0
    assert MARK in pages(home)[0] and load_settings(home) == {}


@pytest.mark.parametrize("at_issue", [True, False])
def test_a_label_is_marked_as_its_papers_were_at_issue(home, file, tmp_path, at_issue):
    record, withdraw = (["profile", "compared", ID, flag] for flag in ("--by=A. Petrova", "--withdraw"))
    main(record if at_issue else withdraw)
    session = seal(session_of(TEXT), settings=load_settings(home), language="en", when=WHEN)
    main(withdraw if at_issue else record)
    assert main(["label", str(store(tmp_path / "a.toml", session)), "-o", str(tmp_path / "label.pdf")]) == 0
    assert ("LIMITS UNCHECKED" in pdf_text(tmp_path / "label.pdf")) != at_issue
    if not at_issue:
        translation = worded_paper(assess(session), "certificate", "ru", load_settings(home))
        assert any("НЕ СВЕРЕНЫ" in mark for mark in translation.marks)


def test_the_verdict_and_the_figures_are_the_same():
    assert assess(session_of(TEXT)).to_json() == assess(session_of(EXAMPLE)).to_json()


def test_the_record_lapses_with_a_limit_and_not_with_wording(home, file, capsys):
    reworded = (
        TEXT.replace("A trade page", "A page").replace("Pressure", "Gauge pressure") + "\n# A remark.\n"
    )
    looser = TEXT.replace("max = 80", "max = 85")
    assert len({TEXT, reworded, looser}) == 3
    main(["profile", "compared", ID, "--by", "A. Petrova"])
    assert MARK not in pages(home, text=reworded)[0]
    assert MARK in pages(home, text=looser)[0]

    file.write_text(looser, encoding="utf-8")
    main(["profile", "compared", ID])
    assert "changed since A. Petrova" in capsys.readouterr().out
    main(["profile", "compared", ID, "--by", "B. Li"])
    assert "A. Petrova" in " ".join(pages(home))  # a session that carries the older limits


def test_other_settings_keep_the_record(home, file):
    main(["profile", "compared", ID, "--by", "A. Petrova"])
    main(["settings", "organization", "Lab"])
    assert load_settings(home)["compared"][0]["date"] == date.today()


@pytest.mark.parametrize(
    "call", [[ID, "--by", " "], [ID, "--text", "Edition 2"], ["mp-042", "--by", "A. Petrova"], ["none"]]
)
def test_a_wrong_call_records_nothing(home, file, call):
    assert main(["profile", "compared", *call]) == 2
    assert load_settings(home) == {}


def test_second_hand_limits_need_their_sources():
    assert "sources" in str(checked_profile("second_hand = true\n" + EXAMPLE)[1][0].message)


def test_the_app_records_it(home, file):
    app = App(home)
    app.press(ctrl("p")).enter("Compare limits").enter("example")
    assert "No one has recorded" in app.screen
    app.press(DOWN, ENTER).enter("A. Petrova", "Edition 2", "")
    assert "by A. Petrova" in app.screen
    assert app.shell.lab.settings == load_settings(home)
    assert MARK not in pages(home)[0]
    app.close()


def test_a_refused_form_comes_back_with_what_was_typed(home, file):
    app = App(home)
    app.press(ctrl("p")).enter("Compare limits").enter("example")
    app.press(DOWN, ENTER, DOWN).enter("Edition 2", "")
    assert "Edition 2" in app.screen and app.shell.top.notice.status == "invalid"
    assert "by A. Petrova" in app.press(UP, UP).enter("A. Petrova", "", "").screen
    app.close()
