"""`poverka protocol`, `certificate` and `worksheet`, and the public functions."""

import pytest

from poverka.cli.main import main
from poverka.engine.catalog import EXAMPLES
from poverka.lab.issuing.papers import write_certificate, write_protocol
from poverka.lab.settings import save_settings
from poverka.model.message import UserError
from poverka.papers.kinds import NoPaper
from poverka.sessions.writing import session_bytes
from support.cases import PATHS, case
from support.pdf import pdf_text


def run(*arguments):
    return main([str(argument) for argument in arguments])


@pytest.mark.parametrize(
    ("name", "check", "certificate", "said"),
    [
        ("r142-pass", 0, 0, ""),
        ("r142-error-over-limit", 1, 0, ""),
        ("r142-warm-room", 3, 3, "is invalid"),
        ("r142-four-readings", 4, 4, "4 of 5 recorded"),
        ("jjg-in-service", 0, 2, "in-service check has no certificate"),
        ("doser-over-limit", 1, 2, "no notice of unsuitability"),
    ],
)
def test_exit_codes(tmp_path, capsys, name, check, certificate, said):
    source = PATHS[name]
    before = source.read_bytes()
    assert run("protocol", source, "-o", tmp_path / "p.pdf", "--lang", "en") == 0
    assert run("check", tmp_path / "p.pdf") == check
    assert run("certificate", source, "-o", tmp_path / "c.pdf") == certificate
    assert (tmp_path / "c.pdf").exists() == (certificate == 0)
    assert said in capsys.readouterr().err
    assert source.read_bytes() == before


def test_a_notice_needs_the_required_keys(tmp_path, capsys):
    session = case("r142-inspection-failed").put(("instrument", "serial"), None).put(("verifier",), " ")
    (tmp_path / "a.toml").write_bytes(session_bytes(session))
    assert run("certificate", tmp_path / "a.toml", "-o", tmp_path / "c.pdf") == 4
    assert "Verifier, Serial number" in capsys.readouterr().err


def test_another_file_of_that_name_is_kept(tmp_path, capsys):
    (tmp_path / "p.pdf").write_bytes(b"earlier")
    for _ in range(2):
        assert run("protocol", PATHS["r142-pass"], "-o", tmp_path / "p.pdf") == 0
    assert sorted(path.name for path in tmp_path.glob("*.pdf")) == ["p.old.pdf", "p.pdf"]
    assert (tmp_path / "p.old.pdf").read_bytes() == b"earlier"
    assert capsys.readouterr().err.count("p.old.pdf") == 1


@pytest.mark.parametrize(
    ("output", "said"), [("a.pdf", "is the input"), ("b.TOML", ".toml"), (".", "folder")]
)
def test_an_output_that_would_do_harm_is_refused(tmp_path, capsys, output, said):
    source = write_protocol(case("r142-pass"), tmp_path / "a.pdf")
    before = source.read_bytes()
    assert run("certificate", source, "-o", tmp_path / output) == 2
    assert said in capsys.readouterr().err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_a_missing_glyph_writes_nothing(tmp_path, capsys):
    (tmp_path / "a.toml").write_bytes(session_bytes(case("r142-pass").put(("verifier",), "ก")))
    assert run("protocol", tmp_path / "a.toml", "-o", tmp_path / "p.pdf") == 2
    assert "a.toml: Verifier: No font" in capsys.readouterr().err
    assert not (tmp_path / "p.pdf").exists()


def test_the_public_functions_use_the_labs_settings(tmp_path, home):
    save_settings(home, {"paper_language": "ru", "address": "1 Example Street"})
    printed = pdf_text(write_certificate(case("r142-pass"), str(tmp_path / "c.pdf")))
    assert "1 Example Street Свидетельство о поверке" in printed
    assert "Verification protocol" in pdf_text(
        write_protocol(case("r142-pass"), tmp_path / "p.pdf", language="en")
    )
    with pytest.raises(NoPaper):
        write_certificate(case("r142-warm-room"), tmp_path / "n.pdf")
    with pytest.raises(UserError, match="toml"):
        write_protocol(case("r142-pass"), tmp_path / "a.toml")


def test_worksheet(tmp_path, home, capsys):
    output = tmp_path / "w.pdf"
    assert run("worksheet", "mp-042", "-o", output) == 0
    assert "Вид поверки периодическая" in pdf_text(output)
    assert run("worksheet", "mp-042", "--kind", "in-service", "-o", output) == 2
    assert run("worksheet", "mp-42", "-o", output) == 2
    assert "“mp-042”" in capsys.readouterr().err
    home.profiles.mkdir(parents=True)
    (home.profiles / "own.toml").write_bytes((EXAMPLES / "thermometer.toml").read_bytes())
    assert run("worksheet", "example-thermometer", "--lang", "en", "-o", output) == 0
    assert pdf_text(output).startswith("EXAMPLE")
