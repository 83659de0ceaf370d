"""Every frame of frames.toml gives the result stated there; no damaged frame gives another number."""

import random
import tomllib
from pathlib import Path

import pytest

from poverka.devices.faults import fault_message
from poverka.devices.frames import Other, Reading, Refusal
from poverka.devices.framing import LineFramer
from poverka.devices.profile import BUILT_IN, PortSettings
from support.devices import ByteReader

FRAMES = tomllib.loads(Path(__file__).with_name("frames.toml").read_text(encoding="utf-8"))["frame"]
each_frame = pytest.mark.parametrize("frame", FRAMES, ids=lambda frame: frame["id"])
COLUMNS = (b"Density;Specific Gravity;Density Temperature;Density Condition", b"g/cm\xfc;;\xf8C;")


def parser(frame):
    return ByteReader(BUILT_IN[frame["protocol"]], frame.get("request", "").encode("latin-1"), COLUMNS)


def parse(protocol, line):
    (event,) = ByteReader(BUILT_IN[protocol], columns=COLUMNS).feed(line)
    return event


@each_frame
@pytest.mark.parametrize("size", [1, 1000])
def test_frame(frame, size):
    data, reader = frame["bytes"].encode("latin-1"), parser(frame)
    (event,) = [event for at in range(0, len(data), size) for event in reader.feed(data[at : at + size])]
    assert type(event) is {"reading": Reading, "error": Refusal, "other": Other}[frame["kind"]]
    if frame["kind"] == "error":
        assert event.error == frame["error"]
        assert "{" not in str(fault_message(event, "COM3", PortSettings())[1])
    elif "values" in frame:
        values = [
            {"quantity": one.quantity, "value": str(one.value), "unit": one.unit} for one in event.values
        ]
        assert values == frame["values"]
    elif frame["kind"] == "reading":
        assert [(str(one.value), one.unit) for one in event.values] == [(frame["value"], frame["unit"])]
        assert (event.stable, event.label) == (frame["stable"], frame.get("label", ""))


@each_frame
def test_a_frame_without_its_end_gives_nothing(frame):
    data = frame["bytes"].encode("latin-1")
    assert parser(frame).feed(data[:-1] if "bytes_hex" in frame else data.rstrip(b"\r\n")) == []


@each_frame
def test_the_rest_of_a_line_begun_before_the_request_is_no_reading(frame):
    data = frame["bytes"].encode("latin-1")
    if "bytes_hex" in frame or data.startswith(b">"):
        data = b"N     -   123.56 g  \r\n"
    for cut in range(1, len(data.rstrip(b"\r\n"))):
        framer = LineFramer()
        framer.feed(data[:cut])
        framer.restart()
        assert [type(line) for line in framer.feed(data[cut:])] == [Refusal]


@each_frame
def test_a_damaged_byte_never_raises_and_never_passes_a_checksum(frame):
    chance, data = random.Random(frame["id"]), frame["bytes"].encode("latin-1")
    guarded = frame["protocol"].startswith(("modbus", "ivtm")) and frame["kind"] == "reading"
    for _ in range(100):
        damaged = bytearray(data)
        damaged[chance.randrange(len(data))] ^= chance.randrange(1, 256)
        events = parser(frame).feed(bytes(damaged))
        assert all(
            isinstance(event, Refusal | Other if guarded else Reading | Refusal | Other) for event in events
        )


@pytest.mark.parametrize(
    ("protocol", "line", "value"),
    [
        ("mt-sics", b"S S -1234.56789 g\r\n", "-1234.56789"),
        ("mt-sics", b"S S       12.5 \xb5g\r", "12.5"),
        ("sartorius-sbi", b"-1234.5678 g  \r\n", "-1234.5678"),
        ("sartorius-sbi", b"-   0.0000 g  \r\n", "0.0000"),
        ("and-standard", b"ST,OK,-0001.234 kg\r\n", "-1.234"),
        ("kern-print", b" -1234567.89 g  \r\n", "-1234567.89"),
        ("kern-ew", b"-1234.567 G S\r\n", "-1234.567"),
        ("ohaus", b"-1234.5678 g N\r\n", "-1234.5678"),
        ("radwag", b"    18.343[20] g  \r\n", "18.34320"),
        ("radwag", b"SUI   -1234.5678 g  \r\n", "-1234.5678"),
        ("vaisala-ascii", b"N 0 T= -10.25 'C RH=***.* %RH\r\n", "-10.25"),
    ],
)
def test_full_width_and_variant_lines(protocol, line, value):
    assert [str(one.value) for one in parse(protocol, line).values] == [value]


@pytest.mark.parametrize(
    ("protocol", "line"),
    [
        ("mt-sics", b"T S     100.00 g\r\n"),
        ("mt-sics", b"S S  2\xf80.00 g\r\n"),
        ("sartorius-sbi", b"+ ~~~~~~~~GN  \r\n"),
        ("sartorius-sbi", b"   123.56 g  \r\n"),
        ("sartorius-sbi", b"T2    +   123.56 g  \r\n"),
        ("and-standard", b"ST,+00.1278  g\r\n"),
        ("kern-print", b"      0.52 g  \r\n"),
        ("ohaus", b"      12.00 g T\r\n"),
        ("radwag", b"S S     100.00 g\r\n"),
        ("vaisala-ascii", b"H 0 RH= 10.0 %RH T= 80.0 'C\r\n"),
        ("vaisala-ascii", b"RH= ***.* %RH T= ***.* 'C\r\n"),
        ("vaisala-ascii", b"RH= 4 5.0 %RH T= 20.0 'C\r\n"),
        ("atago-prm", b"33299,00.000,00.000,00.000,000000,020.00,0\r\n"),
        ("anton-paar", b"0.000892;0.000894;20.001;filling warning\r"),
        ("anton-paar", b"0.000894;20.001;valid\r"),
    ],
)
def test_lines_that_hold_digits_but_no_reading(protocol, line):
    assert not isinstance(parse(protocol, line), Reading)


def test_a_rotronic_probe_that_simulates_is_refused():
    body = b"{F00rdd 001; 41.18;%rh;000;-; 21.83;\xb0C;000;=;nc;---.- ;\xb0C;000; ;001;V2;1;HC2;064;"
    assert parse("rotronic-ascii", body + bytes([sum(body) % 64 + 32]) + b"\r").error == "not-measured"


def test_a_modbus_adapters_echo_is_skipped():
    frame = next(frame for frame in FRAMES if frame["id"] == "modbus-comet-02")
    reader, data = parser(frame), (frame["request"] + frame["bytes"]).encode("latin-1")
    (event,) = [event for byte in data for event in reader.feed(bytes([byte]))]
    assert str(event.values[0].value) == "-6.0"
