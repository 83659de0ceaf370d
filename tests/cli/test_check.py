import json
import math
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from poverka.engine.catalog import LIBRARY
from poverka.lab.session_paths import session_paths
from support.cases import FOLDERS, NAMES, PATHS
from support.judging import SAMPLES

SCRIPT = shutil.which("poverka", path=Path(sys.executable).parent)
COMMAND = [SCRIPT] if SCRIPT else [sys.executable, "-m", "poverka.cli"]
BY_CODE = {0: "r142-pass", 1: "r142-thermostat", 3: "r142-warm-room", 4: "r142-four-readings", 2: "absent"}


def check(*arguments, cwd=None):
    command = [*COMMAND, "check", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", cwd=cwd, timeout=120)


def results(*arguments):
    return {
        Path(item["file"]).stem: item
        for item in map(json.loads, check(*arguments, "--json").stdout.splitlines())
    }


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("POVERKA_HOME", str(tmp_path_factory.mktemp("home")))
        return results(*FOLDERS)


@pytest.mark.parametrize("name", NAMES)
def test_reference_case(reference, name):
    want, got = json.loads(PATHS[name].with_suffix(".json").read_text(encoding="utf-8")), reference[name]
    assert (got["verdict"], got["valid_until"]) == (want["verdict"], want["valid_until"])
    for status, clauses in ((want["verdict"], want["clauses"]), ("warning", want["warnings"])):
        assert set(clauses) <= {
            finding["clause"] for finding in got["findings"] if finding["status"] == status
        }
    tables = [
        (want["summary"], got["summary"]),
        *((f, got["figures"][key]) for key, f in want["figures"].items()),
    ]
    for wanted, found in tables:
        for key, value in wanted.items():
            tolerance = 2e-3 if key == "k_dof" else 1e-6
            assert found[key] == value or math.isclose(found[key], value, rel_tol=tolerance, abs_tol=1e-12), (
                key
            )


def test_json_shape(reference):
    for result in reference.values():
        assert list(result) == [
            "file",
            "procedure",
            "verdict",
            "valid_until",
            "figures",
            "summary",
            "findings",
            *(["decisions"] if result["procedure"] == "iec-60751" else []),  # it alone has a guard band
        ]
        for finding in result["findings"]:
            of_doubt = ["doubt", "confirmed"] if finding.get("doubt") else []
            assert list(finding) == ["status", "clause", "series", "message", *of_doubt]
            assert finding["status"] in ("pass", "fail", "invalid", "incomplete", "warning")
            assert finding["clause"] or result["procedure"] in LIBRARY  # their official texts were not read
            assert "{" not in finding["message"]
    failed = [f for f in reference["r142-error-over-limit"]["findings"] if f["status"] == "fail"]
    assert [(f["clause"], f["series"]) for f in failed] == [("7.5.9", "water")]


def test_each_sample_has_the_verdict_that_its_name_says():
    verdicts = {name: result["verdict"] for name, result in results(SAMPLES).items()}
    assert len(verdicts) >= 14
    for name, verdict in verdicts.items():
        assert verdict == {"fail": "fail", "draft": "incomplete"}.get(name.rpartition("-")[2], "pass"), name


@pytest.mark.parametrize("codes", [(0,), (0, 4), (4, 3, 0), (3, 1, 4), (1, 2, 0)])
def test_the_exit_code_is_the_first_of_2_1_3_4_0(codes):
    done = check(*(PATHS.get(BY_CODE[code], "absent.toml") for code in codes), "--json")
    assert done.returncode == codes[len(codes) // 2]
    assert len(done.stdout.splitlines()) == len(set(codes) - {2})  # a bad file does not hide the others


def test_an_unreadable_file_gets_one_message_with_file_place_cause_and_mend(tmp_path):
    path = tmp_path / "a.toml"
    path.write_text('procedure = "oiml-r142"\n[setup]\nmpee = 1', encoding="utf-8")
    done = check(path)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, done.stdout) == (2, "")
    assert all(part in line for part in (str(path), "setup.mpee", "not a known key", "“mpe”"))


def test_check_names_the_file_as_given_and_leaves_it_alone(tmp_path):
    content = (PATHS["r142-pass"]).read_bytes()
    (tmp_path / "a.toml").write_bytes(content)
    result = json.loads(check("./a.toml", "--json", "--explain", cwd=tmp_path).stdout)
    assert result["file"] == "./a.toml"
    assert any("u_A" in line for line in result["explain"])
    assert [path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()] == [content]


def test_text_output_gives_the_verdict_and_its_reason():
    lines = check(PATHS["r142-error-over-limit"]).stdout.splitlines()
    assert "FAIL" in lines[0]
    assert "fail [7.5.9]" in lines[1]


def test_a_folder_with_no_sessions_is_a_wrong_call(tmp_path):
    assert check(tmp_path).returncode == 2


def test_a_folder_stands_for_the_sessions_in_it(tmp_path):
    sessions = ["b.TOML", "devices/c.toml", "lab/sessions/2026/a.toml"]
    for name in (*sessions, "lab/settings.toml", "lab/profiles/own.toml", ".git/a.toml", ".a.toml", "a.pdf"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    assert [Path(path) for path in session_paths([tmp_path])] == [tmp_path / name for name in sessions]


def test_a_folder_that_cannot_be_read_is_not_passed_over(tmp_path, monkeypatch):
    (tmp_path / "locked").mkdir()
    scandir = os.scandir

    def refusing(path):
        if str(path).endswith("locked"):
            raise PermissionError(13, "Permission denied", path)
        return scandir(path)

    monkeypatch.setattr(os, "scandir", refusing)
    assert session_paths([tmp_path]) == [str(tmp_path / "locked")]
