import json
import os
import sys
from functools import partial
from pathlib import Path

import pytest

from poverka.cli.main import main
from poverka.lab import side_by_side as module
from poverka.lab.archive.archive import Archive
from poverka.lab.side_by_side import side_by_side
from poverka.model.home import Home
from support.cases import PATHS
from support.side_work import dying, interrupted, with_process

NAMES = [f"file-{number}" for number in range(45)]


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(module, "_cores", lambda: 2)
    monkeypatch.setattr(module, "FEWEST", 2)
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[1]), prepend=os.pathsep)


def test_results_come_from_other_processes_in_the_order_of_the_files():
    names, processes = zip(*side_by_side(with_process, NAMES), strict=True)

    assert list(names) == NAMES
    assert os.getpid() not in processes


@pytest.mark.parametrize(("weight", "others"), [(1, 0), (30, 2)])
def test_a_few_items_are_spread_only_if_they_are_heavy(weight, others):
    processes = {process for _, process in side_by_side(with_process, NAMES[:3], weight=weight)}

    assert len(processes - {os.getpid()}) == others


def test_no_file_is_lost_or_doubled_when_a_process_dies():
    assert list(side_by_side(partial(dying, os.getpid()), NAMES)) == NAMES


@pytest.mark.skipif(sys.platform == "win32", reason="signal 0 is Ctrl+C there")
def test_an_abandoned_run_leaves_no_process():
    results = side_by_side(with_process, NAMES * 500)
    _, helper = next(results)

    results.close()

    with pytest.raises(ProcessLookupError):
        os.kill(helper, 0)


@pytest.mark.skipif(sys.platform == "win32", reason="no process is suspended there")
def test_a_run_that_is_suspended_and_resumed_loses_no_byte(monkeypatch):
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")

    texts = side_by_side(partial(interrupted, os.getpid()), NAMES)

    assert [name for text, name in zip(texts, NAMES, strict=True) if text != name * 30_000] == []


def test_an_archive_is_indexed_as_it_is_in_one_process(tmp_path, monkeypatch):
    for number, name in enumerate(("r142-pass", "r142-thermostat", "r142-warm-room") * 4):
        (tmp_path / f"{number}.toml").write_bytes(PATHS[name].read_bytes())
    (tmp_path / "damaged.toml").write_text("procedure = ")
    spread, alone = Archive(Home(tmp_path)), Archive(Home(tmp_path))
    with monkeypatch.context() as patch:
        patch.setattr("poverka.lab.archive.archive.load", None)  # only the helpers can read a file
        spread.refresh()
    (tmp_path / "cache" / "archive.sqlite").unlink()
    monkeypatch.setattr(module, "_cores", lambda: 1)
    alone.refresh()

    assert (len(spread.entries), len(spread.damaged)) == (12, 1)
    assert (spread.entries, spread.damaged) == (alone.entries, alone.damaged)


def test_a_system_that_starts_no_process_does_the_work_in_one(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))

    assert list(side_by_side(with_process, NAMES)) == [(name, os.getpid()) for name in NAMES]


def test_check_reports_each_file_of_a_big_folder_as_it_does_alone(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("POVERKA_HOME", str(tmp_path / "home"))
    (tmp_path / "damaged.toml").write_text("procedure = ")
    cases = ("r142-pass", "r142-thermostat", "r142-warm-room", "r142-four-readings")
    files = [str(tmp_path / "damaged.toml"), *(str(PATHS[name]) for name in cases)]
    codes = [main(["check", "--json", file]) for file in files]
    alone = capsys.readouterr()

    code = main(["check", "--json", *files])

    assert (codes, code) == ([2, 0, 1, 3, 4], 2)
    assert capsys.readouterr() == alone
    assert tuple(Path(json.loads(line)["file"]).stem for line in alone.out.splitlines()) == cases
