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


@pytest.mark.parametrize(
    "address",
    [
        ("conditions", "temperature"),
        ("conditions", -1),
        ("conditions", -99),
        ("conditions", 99, "temperature"),
        ("conditions", True),
        ("conditions", 0.0),
        ("conditions", None),
        ("instrument", ["serial"]),
        ("instrument", 0),
        ("instrument", "serial", 0),
        ("series", "no-such-series", "readings"),
        ("series", 0, "readings", "first"),
        ("series", 0, "readings", 0, 0),
    ],
    ids=str,
)
def test_an_address_that_leads_nowhere_gives_none(address):
    session = api.load(Path(__file__).parents[2] / "sample_sessions" / "r142-pass.toml")
    assert session.get("conditions", 0, "temperature") and session.get("series", 0, "readings", 0)
    assert session.get(*address) is None


def test_a_series_without_an_id_hides_no_other():
    session = api.load(Path(__file__).parents[2] / "sample_sessions" / "r142-pass.toml")
    first, second = session.get("series", 0, "id"), session.get("series", 1)
    nameless = session.put(("series", 0, "id"), None)
    assert nameless.get("series", first) is None and nameless.get("series", second["id"]) == second
