import json
import re
from pathlib import Path

import pytest
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from poverka.cli.main import main
from poverka.devices.connections import Connection, remember
from poverka.devices.library import load_profile
from poverka.devices.profile import BUILT_IN


@pytest.fixture
def run(capsys):
    def run(*arguments):
        code = main(arguments)
        printed = capsys.readouterr()
        lines = printed.out.splitlines()
        return code, list(map(json.loads, lines)) if "--json" in arguments else lines, printed.err

    return run


def test_read_prints_stable_readings_as_json(run, peer):
    peer.reply(b"S D    12.3000 g\r\n", b"S S    12.3450 g\r\n")
    result = run(
        "read", "--device", "mt-sics", "--port", peer.port, "--count", "2", "--timeout", "20", "--json"
    )
    assert result == (0, [{"value": "12.3450", "unit": "g", "stable": True}] * 2, "")


def test_unstable_readings_only_on_demand(run, near):
    near.stream(lambda: b"-   0.520 G U\r\n")
    call = ("read", "--device", "kern-ew", "--port", near.port, "--json")
    code, lines, error = run(*call, "--timeout", "1")
    assert (code, lines) == (2, [])
    assert "not stable" in error
    assert run(*call, "--unstable")[1] == [{"value": "-0.520", "unit": "G", "stable": False}]


def test_a_damaged_line_is_named_and_never_printed(run, near):
    near.reply(b"S S    8.93699 g\r\n", b"S S    893699 g\r\n")
    code, lines, error = run("read", "--device", "mt-sics", "--port", near.port, "--count", "2")
    assert (code, lines) == (0, ["8.93699 g"]) and "893699" in error
    assert run("read", "--device", "mt-sics", "--port", near.port)[:2] == (2, [])


@pytest.mark.parametrize("pressure", ["-999.9", "****.*", "0.0"])
def test_a_sensors_fault_is_named_and_the_rest_is_printed(run, near, pressure):
    near.end = b"\r"
    line = f"P= {pressure} hPa T= 21.1 'C RH= 38.3 %RH\r\n".encode()
    near.answer = lambda request: request.strip() and line
    code, lines, error = run("read", "--device", "vaisala-ascii", "--port", near.port)
    assert (code, lines) == (0, ["T 21.1 °C  RH 38.3 %"]) and "no true value for P" in error


def test_silence_names_the_settings_in_use(run, near):
    flags = ("--timeout", "0.2", "--baud", "2400", "--framing", "7n2")
    code, lines, error = run("read", "--device", "ohaus", "--port", near.port, *flags)
    assert (code, lines) == (2, [])
    assert "2400 7N2" in error


def test_a_profile_file_and_the_monitor(run, near, tmp_path):
    (tmp_path / "x.toml").write_text('[line]\nsample = "nD 1.33299 T 20.0"\nvalue = 1\ntemperature = 2')
    near.stream(lambda: b"Err 12\r\nnD 1.49690 T 19.9\r\n")
    assert run("read", "--device", str(tmp_path / "x.toml"), "--port", near.port)[1] == [
        "value 1.49690  T 19.9 °C"
    ]
    assert set(run("read", "--monitor", "--port", near.port, "--count", "2")[1]) == {
        "Err 12",
        "nD 1.49690 T 19.9",
    }
    assert near.heard == b""


def test_a_simulated_reading_says_so(run):
    call = ("read", "--device", "mt-sics", "--port", "sim://")
    assert run(*call)[1][0].endswith(" g  (simulated)")
    assert run(*call, "--json")[1][0]["simulated"] is True


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--device sics", "mt-sics"),
        ("--device none.toml", "No such file"),
        ("--device ohaus --count 0", "--count"),
        ("--device ohaus --timeout nan", "--timeout"),
        ("--device ohaus --baud 0", "baud rate"),
        ("--device ohaus --address 2", "no bus address"),
        ("--device ivtm --listen", "only answers"),
    ],
)
def test_wrong_calls(run, flags, words):
    code, lines, error = run("read", "--port", "sim://", *flags.split())
    assert (code, lines) == (2, [])
    assert words in error


def test_ports_shows_the_device_remembered_under_an_older_name(run, home, monkeypatch):
    port = ListPortInfo("COM7", skip_link_detection=True)
    port.description, port.vid, port.pid, port.serial_number = "FT232R", 0x403, 0x6001, "A1"
    monkeypatch.setattr(list_ports, "comports", lambda: [port])
    remember(Connection(BUILT_IN["ohaus"], "COM3", "A1"), home)
    assert run("ports")[1] == ["COM7  FT232R  0403:6001  serial number A1  remembered for ohaus"]
    assert run("ports", "--json")[1][0]["device"] == "ohaus"
    assert [line["device"] for line in run("ports", "--devices", "--json")[1]] == list(BUILT_IN)


def test_the_manual_lists_every_profile_and_its_examples_load(tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "devices.md").read_text(encoding="utf-8")
    for name, profile in BUILT_IN.items():
        assert re.search(rf"^\| `{name}` \|[^|]+\| {profile.settings} \|", manual, re.MULTILINE)
    examples = re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)
    assert examples
    for example in examples:
        (tmp_path / "x.toml").write_text(example, encoding="utf-8")
        assert load_profile(tmp_path / "x.toml").title != "x"
