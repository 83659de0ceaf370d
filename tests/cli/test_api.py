import re
import shutil
from pathlib import Path

import pytest

from poverka import api
from support.cases import PATHS
from support.drafts import SAMPLES
from support.pdf import pdf_text

MANUAL = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8")


def test_the_manuals_example_runs(tmp_path, monkeypatch, capsys):
    shutil.copytree(SAMPLES, tmp_path / "sample_sessions")
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1], {})
    serial, verdict, _ = capsys.readouterr().out.split("\n")[0].split()
    assert verdict == "pass" and serial in pdf_text(tmp_path / "protocol.pdf")


def test_every_public_name_is_there_and_documented():
    assert all(callable(getattr(api, name)) and f"`{name}" in MANUAL for name in api.__all__)


def test_faults_are_user_errors_in_english(tmp_path):
    with pytest.raises(api.UserError, match="No such file"):
        api.load(tmp_path / "absent.toml")
    with pytest.raises(api.NoPaper):
        api.write_certificate(api.load(PATHS["r142-four-readings"]), tmp_path / "c.pdf")
