"""cmd and PowerShell pass a wildcard on as it was typed."""

import json
import shutil
import sys
from pathlib import Path

import pytest

from poverka.cli.main import main
from support.drafts import SAMPLES


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "цех [2]").mkdir()
    for name in ("b.toml", "a.toml", "c.txt"):
        shutil.copy(SAMPLES / "r142-pass.toml", tmp_path / "цех [2]" / name)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("pattern", ["цех [2]/*.toml", "*/?.toml"])
def test_a_pattern_names_its_files_in_order(pattern, capsys):
    assert main(["check", "--json", pattern]) == 0
    checked = [Path(json.loads(line)["file"]) for line in capsys.readouterr().out.splitlines()]
    assert checked == [Path("цех [2]/a.toml"), Path("цех [2]/b.toml")]


def test_a_pattern_that_matches_nothing_is_an_error(capsys):
    assert main(["check", "*/a.toml", "*.pdf"]) == 2
    assert "*.pdf" in capsys.readouterr().err


def test_a_command_for_one_file_takes_a_pattern_only_if_it_names_one(capsys):
    assert main(["protocol", "*/*.toml", "-o", "p.txt"]) == 2
    assert "2 files" in capsys.readouterr().err
    assert main(["protocol", "*/a*", "-o", "p.pdf"]) == 0


@pytest.mark.skipif(sys.platform == "win32", reason="Windows allows no * in a file's name")
def test_a_file_with_a_star_in_its_name_is_only_itself(capsys):
    shutil.copy(SAMPLES / "r142-pass.toml", "цех [2]/*.toml")
    assert main(["check", "--json", "цех [2]/*.toml"]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 1
