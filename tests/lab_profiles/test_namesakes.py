"""A lab's file from release 1.0 may have the id or the name of a library procedure."""

from decimal import Decimal as D

import pytest

from poverka.cli.main import main
from poverka.engine.assess import assess
from poverka.engine.catalog import LIBRARY, built_in, find_offer, lab_profile, offered
from poverka.lab.archive.archive import Archive
from poverka.lab.drafts.new_sessions import verify_again
from poverka.lab.register.register import for_profile, load_register, remember_standards
from poverka.lab.session_files import parse_session
from poverka.sessions.lines import replaced
from poverka.sessions.writing import session_bytes
from support.app import App
from support.cases import case
from support.lab import example_text, gauge_session
from support.papers import text
from support.pdf import pdf_text


def namesake(procedure, name):
    return replaced(example_text("pressure-gauge"), {"id": procedure, "name": name, "document": name})


def session_of(source):
    session = gauge_session().put(("procedure",), lab_profile(source).id).put(("profile", "text"), source)
    return parse_session(session_bytes(session))


def install(home, source):
    home.profiles.mkdir(parents=True)
    (home.profiles / f"{lab_profile(source).id}.toml").write_text(source, encoding="utf-8")


@pytest.mark.parametrize("procedure", LIBRARY)
def test_its_sessions_are_judged_and_repeated_by_their_own_copy(home, procedure):
    source = namesake(procedure, str(built_in(procedure).name))
    session = session_of(source)
    assert assess(session).to_json() == assess(gauge_session()).to_json() | {"procedure": procedure}
    assert "lab's own procedure file" in text(session) and "NOT COMPARED" not in text(session)
    again = verify_again(session, settings={}, archive=Archive(home))
    assert (again.get("format"), again.get("profile", "text")) == (1, source)


def test_the_id_means_the_labs_and_the_prefix_the_built_in_one(home, tmp_path, capsys):
    install(home, namesake("jjg-52", "JJG 52"))
    for key, is_own in (("jjg-52", True), ("built-in:jjg-52", False)):
        assert main(["profile", "show", key]) == 0
        assert ("second-hand" not in capsys.readouterr().out) == is_own
        assert main(["worksheet", key, "-o", str(tmp_path / "w.pdf"), "--lang", "en"]) == 0
        assert ("EXAMPLE" in pdf_text(tmp_path / "w.pdf")) == is_own
    assert main(["profile", "list"]) == main(["profile", "check", "jjg-52"]) == 0
    assert "The procedure is on the home screen" in capsys.readouterr().out
    assert main(["profile", "new", "mine", "--from", "jjg-52"]) == 0
    assert main(["profile", "compared", "built-in:jjg-52", "--by", "A. Li"]) == 0


def test_a_like_name_alone_leaves_the_id_to_the_built_in_one(home):
    install(home, namesake("gauges", "JJG 52-2013"))
    offers, faults = offered(home)
    assert not faults and find_offer(offers, "jjg-52").path is None


def test_a_mistake_in_the_labs_file_does_not_lead_to_the_built_in_one(home, tmp_path):
    install(home, namesake("jjg-52", "JJG 52"))
    (home.profiles / "jjg-52.toml").write_text("id = ", encoding="utf-8")
    assert main(["worksheet", "jjg-52", "-o", str(tmp_path / "w.pdf")]) == 2
    assert main(["profile", "show", "jjg-52"]) == 2


def test_a_new_file_may_take_such_an_id_as_it_could_in_1_0(capsys):
    assert main(["profile", "new", "jjg-52"]) == 0
    assert "built-in:jjg-52" in capsys.readouterr().err
    assert main(["profile", "new", "jjg-52"]) == main(["profile", "new", "jjg-863"]) == 2


def test_the_home_screen_offers_the_labs_first(home):
    install(home, namesake("jjg-52", "JJG 52"))
    for typed, is_own in (("JJG 52", True), ("JJG 52 (built", False)):
        app = App(home).enter(typed, "")
        assert (app.session.profile.source is not None) == is_own
        app.close()


def test_each_keeps_its_own_standards_in_the_register(home):
    own, library = session_of(namesake("jjg-52", "JJG 52")), case("gauge-pass")
    name = next(name for name, table in own.standards.items() if "error" in table)
    same_item = {**own.standards[name], "error": D("0.8")}
    library = library.put(("setup", "unit"), "kPa").put(("standards", "calibrator"), same_item)
    remember_standards(home, own)
    remember_standards(home, library)

    def errors(profile):
        return [
            table["error"] for table in for_profile(load_register(home), profile).values() if "error" in table
        ]

    assert errors(own.profile) == [own.standards[name]["error"]]
    assert errors(library.profile) == [D("0.8")]
