from decimal import Decimal

import pytest

from poverka.devices.connections import Connection, forget, remember, remembered
from poverka.devices.frames import Reading
from poverka.devices.library import all_profiles, find_profile, learn_profile, save_profile
from poverka.devices.profile import BUILT_IN, PortSettings
from poverka.devices.shape import tokens
from poverka.devices.units import climate, sample_temperature
from poverka.model.message import UserError
from support.devices import ByteReader


def read(profile, line):
    (event,) = ByteReader(profile).feed(line.encode("latin-1") + b"\r\n")
    return event


@pytest.mark.parametrize(
    ("line", "numbers"),
    [
        ("2026-03-12 09:30:05 nD=1.33300 T= 20.0C", ["1.33300", "20.0"]),
        ("12.03.2026;1,33299;20,00", ["1.33299", "20.00"]),
        ("7,1.33299,020.00,0", ["7", "1.33299", "20.00", "0"]),
        ("N  -   0.520 g", ["-0.520"]),
        ("RX-5000 S 1.25E-03", ["-5000", "0.00125"]),
        ("+  123.5[6]g", ["123.56"]),
        ("No.12 -.50", ["12", "-0.50"]),
        ("Ready", []),
    ],
)
def test_tokens(line, numbers):
    found = tokens(line)
    assert [str(token.value) for token in found] == numbers
    assert all(line[token.start : token.end] == token.text for token in found)


@pytest.mark.parametrize(
    ("sample", "index", "line", "value"),
    [
        ("ST     12.340 g", 0, "ST -    0.520 g", "-0.520"),
        ("ST     12.340 g", 0, "ST -1234.5200 g", None),
        ("ST     12.340 g", 0, "ST-123456.520 g", "-123456.520"),
        ("ST     12.340 g", 0, "US     12.340 g", None),
        ("ST     12.340 g", 0, "ST     12.340 g ?", None),
        ("ST     12.340 g", 0, "ST     12.340", None),
        ("ST     12.340 g", 0, "ST     12.340 kg", None),
        ("ST     12.340 g", 0, "ST    12.340- g", None),
        ("ST     12.340 g", 0, "ST   --12.340 g", None),
        ("ST     12.340 g", 0, "ST   9999.999 g", None),
        ("ST    100.002 g", 0, "ST     99.999 g", "99.999"),
        ("ST     12.340 g", 0, "ST   1 12.340 g", None),
        ("1.33299", 0, "1.3329", None),
        ("1.33299", 0, "33299", None),
        ("1.33299", 0, "Err 10", None),
        ("1.33299", 0, "9.99999E+19", None),
        ("    12.340 g", 0, "   12.340 g", None),
        ("+12.340", 0, "2.340", None),
        ("0012.340", 0, "2.340", None),
        ("12.5;0", 0, "13.5;0", "13.5"),
        ("12.5;0", 0, "13.5;4", None),
        ("12.5;1", 0, "12.5;0", None),
        ("12.5 No. 1", 0, "12.6 No. 2", "12.6"),
        ("1;12.5", 1, "2;12.6", "12.6"),
        ("CH1 12.5", 1, "CH2 12.5", None),
        ("No. 9 9:59 AM 12.5", 1, "No. 10 1:05 PM 8.0", "8.0"),
        ("nD 1,33299 °C", 0, "\x02nD 1,49690 °C\x03", "1.49690"),
    ],
)
def test_only_lines_of_the_same_shape_are_read(sample, index, line, value):
    event = read(learn_profile("x", sample, value=index), line)
    assert (str(event.values[0].value) if isinstance(event, Reading) else None) == value


def test_no_piece_of_a_labelled_line_is_read():
    line = "nD= 1.33299  T= 20.00"
    profile = learn_profile("x", line, value=0, temperature=1)
    pieces = [line[at:] for at in range(1, len(line))] + [line[:at] for at in range(1, len(line))]
    assert not any(isinstance(read(profile, piece), Reading) for piece in pieces)


def test_a_saved_profile_reads_the_same_and_overwrites_none(home):
    sample = 'No 7 "a\\b"\tnD 1.33299 68.0°F 0'
    learnt = learn_profile(
        "../Рефрактометр", sample, value=1, temperature=2, settings=PortSettings(1200, "7E1")
    )
    first, second = save_profile(learnt, home), save_profile(learnt, home)
    assert (first.id, second.id) == ("Рефрактометр", "Рефрактометр-2")
    loaded = find_profile(first.id, home)
    assert (loaded.shape, loaded.settings, loaded.asks) == (learnt.shape, learnt.settings, False)
    assert sample_temperature(read(loaded, sample)) == Decimal("20.0")
    assert save_profile(learn_profile("ohaus", "1.0", value=0), home).id not in BUILT_IN


def test_a_climate_sensor_can_be_described_by_a_line(home, tmp_path):
    line = 'line = { sample = "21.5 40 1002.3", temperature = 1, humidity = 2, pressure = 3 }'
    (tmp_path / "sensor.toml").write_text(f'measures = "climate"\n{line}')
    profile = find_profile(str(tmp_path / "sensor.toml"), home)
    assert list(map(str, climate(read(profile, "19.5 41 998.0")).values())) == ["19.5", "41", "99.80"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("protocol = ", "not valid TOML"),
        ('title = "x"', "either protocol or a [line]"),
        ('protocol = "sics"', "protocol: “sics” is not among"),
        ("protocol = [1]", "Write text in quotes"),
        ('protocol = "ohaus"\ntitel = "x"', "nearest is “title”"),
        ('protocol = "ohaus"\naddress = 3', "“address” is not a known key"),
        ('protocol = "modbus-comet"\naddress = 0', "address: Give a number from 1 to 255"),
        ('protocol = "ohaus"\ntimeout = nan', "timeout: This number is too large"),
        ('protocol = "ohaus"\ntimeout = 0', "timeout: Give a number"),
        ('protocol = "ohaus"\nrequest = "П"', "request: A request is made of single bytes"),
        ('protocol = "ohaus"\nport.baud = "9600"', "port.baud: This value is of the wrong kind"),
        ('protocol = "ohaus"\nport.framing = "9X1"', "such as 8N1"),
        ("line.value = 1", "line.sample: This key is missing"),
        ('line.sample = "1.0"', "No number of the line is picked"),
        ('line = { sample = "1.0", value = 0 }', "has no number 0"),
        ('line = { sample = "1.0", value = 1, temperature = 1 }', "two purposes"),
        ('line = { sample = "1.0- g", value = 1 }', "A minus follows"),
        ('line = { sample = "1.0", value = 1, fixed = ["a"] }', "a list of whole numbers"),
    ],
)
def test_a_mistake_in_a_profile_names_file_place_and_mend(home, text, words):
    home.devices.mkdir(parents=True)
    (home.devices / "mine.toml").write_text(text, encoding="utf-8")
    profiles, (problem,) = all_profiles(home)
    assert "mine.toml" in str(problem)
    assert words in str(problem)
    assert len(profiles) == len(BUILT_IN)


def test_connections_are_remembered(home, tmp_path):
    (tmp_path / "scout.toml").write_text('protocol = "ohaus"\nrequest = "P\\r\\n"')
    scout = Connection(
        find_profile(str(tmp_path / "scout.toml"), home), "COM3", "A1", PortSettings(2400, "7N2")
    )
    sensor = Connection(BUILT_IN["ivtm"], "COM4", "B2")
    moved = Connection(BUILT_IN["ivtm"], "COM3", "B2")
    for connection in (scout, sensor, moved, Connection(BUILT_IN["ohaus"], "sim://")):
        remember(connection, home)
    assert remembered(home) == ([moved, scout], [])
    assert scout.profile.request == b"P\r\n"
    forget(moved, home)
    (tmp_path / "scout.toml").unlink()
    connections, (problem,) = remembered(home)
    assert connections == []
    assert "scout.toml" in str(problem)


def test_a_damaged_list_of_connections_is_not_overwritten(home):
    home.root.mkdir()
    (home.root / "connections.toml").write_text("connection = [1]")
    with pytest.raises(UserError, match=r"connections\.toml"):
        remember(Connection(BUILT_IN["ohaus"], "COM3"), home)
    assert (home.root / "connections.toml").read_text() == "connection = [1]"
