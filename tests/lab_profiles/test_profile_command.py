"""`poverka profile`, and the tutorial as a new user follows it."""

import re
from decimal import Decimal as D
from pathlib import Path

import pytest
from pypdf import PdfReader

from poverka.cli.main import main
from poverka.engine.assess import assess
from poverka.engine.catalog import lab_file, lab_profile
from poverka.lab.session_files import load
from poverka.sessions.writing import session_bytes
from support.lab import gauge_session, lab_session, numbers, thermometer_session

TUTORIAL = (Path(__file__).parents[2] / "docs" / "own-procedures.md").read_text(encoding="utf-8")
SHORT_FORM = TUTORIAL.partition("## 3.")[0]
VOLTMETER = re.search(r"```toml\n(.*?)```", TUTORIAL, re.S)[1]


def test_the_tutorial_from_new_to_a_verdict(home, capsys):
    assert main(["profile", "new", "mp-12"]) == 0
    Path(capsys.readouterr().out.splitlines()[0]).write_text(VOLTMETER, encoding="utf-8")
    assert main(["profile", "check", "mp-12"]) == main(["profile", "list"]) == 0
    said = capsys.readouterr().out
    assert "Points: 1 V; 5 V; 10 V" in said
    assert "Limit: |E| ≤ mpe; else the instrument fails (clause 5.3)" in said
    assert "MP 12 · Bench voltmeters · mp-12.toml" in said
    series = [
        {"step": "voltage", "nominal": n, "standard": "ref", "readings": numbers(f"{n}.002 {n}.004 {n}.003")}
        for n in (1, 5, 10)
    ]
    for mpe, verdict in (("0.003", "pass"), ("0.0029", "fail"), ("0.001", "invalid")):
        session = lab_session(
            VOLTMETER, series, setup={"mpe": D(mpe)}, standards={"ref": {"error": D("0.0005")}}
        )
        assert assess(session).verdict == verdict


@pytest.mark.parametrize("row", [line for line in SHORT_FORM.splitlines() if re.match(r"\|.*` \|$", line)])
def test_each_recipe_of_the_tutorial_loads(row):
    added = re.findall(r"`([^`]+)`", row)
    keys = {line.partition(" ")[0] for line in added}
    kept = [line for line in VOLTMETER.splitlines() if line.partition(" ")[0] not in keys]

    assert lab_profile("\n".join([*kept, *(line for line in added if "=" in line)])).id == "mp-12"


@pytest.mark.parametrize("text", re.findall(r"```toml\n(.*?)```", TUTORIAL, re.S), ids=lambda text: text[:20])
def test_each_procedure_of_the_tutorial_loads_with_no_warning(text):
    assert lab_profile(text).rules.warnings == ()


@pytest.mark.parametrize("language", ["en", "ru", "zh"])
@pytest.mark.parametrize("starter", ["pressure-gauge", "thermometer"])
def test_a_new_file_is_a_marked_example_in_one_language(home, monkeypatch, starter, language):
    monkeypatch.setenv("POVERKA_LANG", language)

    assert main(["profile", "new", "own", "--from", starter]) == main(["profile", "check", "own"]) == 0
    profile = lab_file(home.profiles / "own.toml")
    assert (profile.id, profile.example, profile.language) == ("own", True, language)
    assert not re.search(r"\b(en|ru|zh) =", profile.source)


@pytest.mark.parametrize(
    ("name", "words"),
    [("own", "also that of"), ("OWN", "also that of"), ("../up", "cannot be an id"), ("MI-206", "built-in")],
)
def test_new_refuses_and_overwrites_nothing(home, capsys, name, words):
    home.profiles.mkdir(parents=True)
    (home.profiles / "first.toml").write_text(VOLTMETER.replace('"mp-12"', '"own"'), encoding="utf-8")

    assert main(["profile", "new", name]) == 2
    assert words in capsys.readouterr().err
    assert [path.name for path in home.root.rglob("*.toml")] == ["first.toml"]


def test_a_broken_file_is_named_by_check_and_list(home, capsys):
    home.profiles.mkdir(parents=True)
    (home.profiles / "mp-12.toml").write_text(VOLTMETER.replace("readings =", "reading ="), encoding="utf-8")
    for arguments in (["check", "mp-12"], ["list"]):
        assert main(["profile", *arguments]) == 2
        assert "mp-12.toml: line 29: steps.voltage.reading: " in capsys.readouterr().err


@pytest.mark.parametrize(("build", "figure"), [(gauge_session, "+0.75"), (thermometer_session, "+0.216")])
def test_an_example_reaches_its_papers_and_comes_back_from_them(tmp_path, build, figure):
    path = tmp_path / "session.toml"
    path.write_bytes(session_bytes(build()))
    for paper in ("protocol", "certificate"):
        output = tmp_path / f"{paper}.pdf"

        assert main([paper, str(path), "-o", str(output)]) == 0
        assert figure in "".join(page.extract_text() for page in PdfReader(output).pages)
        assert assess(load(output)).verdict == "pass"
