import concurrent.futures
import json
import os
from functools import partial
from pathlib import Path

import pytest

from poverka.cli import side_by_side as module
from poverka.cli.main import main
from poverka.cli.side_by_side import side_by_side
from support.cases import PATHS

NAMES = [f"file-{number}" for number in range(45)]


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(module, "_cores", lambda: 2)
    monkeypatch.setattr(module, "FEWEST", 2)


def with_process(name):
    return name, os.getpid()


def dying(parent, name):
    if name == "file-25" and os.getpid() != parent:
        os._exit(1)
    return name


def test_results_come_from_other_processes_in_the_order_of_the_files():
    names, processes = zip(*side_by_side(with_process, NAMES), strict=True)

    assert list(names) == NAMES
    assert os.getpid() not in processes


def test_no_file_is_lost_or_doubled_when_a_process_dies():
    assert list(side_by_side(partial(dying, os.getpid()), NAMES)) == NAMES


def test_a_system_without_semaphores_does_the_work_in_one_process(monkeypatch):
    def refuse(*arguments, **options):
        raise OSError("no shared memory")

    monkeypatch.setattr(concurrent.futures, "ProcessPoolExecutor", refuse)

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
