import hashlib
import json

import pytest

from poverka.cli.main import main
from poverka.devices.spectra.files import read_spectrum, spectrum_files

GREY = "3 0.9712\n20 0.9712\n"


def grey(percent):
    return "um,%R\n" + "".join(f"{step / 5},{percent}\n" for step in range(15, 101))


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.setenv("POVERKA_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("POVERKA_LANG", "en")
    monkeypatch.chdir(tmp_path)


def test_json_names_the_file_and_its_reflectance(tmp_path, capsys):
    (tmp_path / "t1.sp").write_text(grey(97.12))  # told by content, whatever its extension

    assert main(["spectrum", "t1.sp", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {"file": "t1.sp", "reflectance": pytest.approx(0.9712)}


def test_an_open_question_names_its_flags(tmp_path, capsys):
    (tmp_path / "a.txt").write_text(GREY)

    assert main(["spectrum", "a.txt"]) == 2
    assert "--x-unit cm-1|um|nm --y-unit percent|fraction" in capsys.readouterr().err
    assert main(["spectrum", "a.txt", "--x-unit", "um", "--y-unit", "fraction"]) == 0
    assert capsys.readouterr().out == "0.971200  a.txt\n"


def test_a_folder_goes_on_past_a_refusal_and_warns_of_a_copy(tmp_path, capsys):
    for name, text in {
        "T1-10.csv": grey(40),
        "t1-2.csv": grey(40),
        "t1-1.csv": "",
        "t1-3.csv": grey(41),
    }.items():
        (tmp_path / name).write_text(text)

    assert main(["spectrum", "."]) == 2
    out, err = capsys.readouterr()
    assert out.splitlines() == ["0.400000  t1-2.csv", "0.410000  t1-3.csv", "0.400000  T1-10.csv"]
    assert "t1-1.csv: No spectrum" in err
    assert "T1-10.csv has the same content as t1-2.csv" in err


@pytest.mark.parametrize(("name", "cause"), [("gone.sp", "No such file"), (".", "no spectrum files")])
def test_nothing_to_read(name, cause, capsys):
    assert main(["spectrum", name]) == 2
    assert cause in capsys.readouterr().err


def test_listing_knows_signatures_and_skips_litter(tmp_path):
    for name, text in {"scan.001": "##TITLE=x", "notes.doc": "x", "._t1.sp": "x", "t1.SP": "x"}.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "old.sp").mkdir()

    assert [path.name for path in spectrum_files(tmp_path)] == ["scan.001", "t1.SP"]


def test_the_digest_is_of_the_bytes_on_disk(tmp_path):
    content = GREY.encode("utf-16")
    (tmp_path / "a.txt").write_bytes(content)

    assert read_spectrum(tmp_path / "a.txt").sha256 == hashlib.sha256(content).hexdigest()


def test_an_oversized_file_is_refused(tmp_path, capsys):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(20_000_001)

    assert main(["spectrum", "big.csv"]) == 2
    assert "20 MB" in capsys.readouterr().err
