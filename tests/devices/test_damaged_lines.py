"""One byte lost or added anywhere gives no wrong value unflagged, but where docs/devices.md says it can."""

import random
from decimal import Decimal
from pathlib import Path

import pytest

from poverka.devices import printout
from poverka.devices.frames import Reading
from poverka.devices.layouts import Layouts
from poverka.devices.library import learn_profile
from poverka.devices.modbus import crc
from poverka.devices.profile import BUILT_IN
from poverka.devices.sensors import rotronic_checksum
from poverka.devices.units import cell_value, climate, sample_temperature, without_faults
from poverka.model.message import UserError
from support.devices import ByteReader

COLUMNS = (b"Refractive Index;Temperature;Condition", b"nD;\xf8C;")
ROTRONIC = (
    b"{F00rdd 001; 41.18;%rh;000;-; 21.83;\xb0C;000;=;nc;---.- ;\xb0C;000; ;001;V2.0-2;61114634;HC2;000;"
)
REQUESTS = {
    "ivtm": b"$0001RR000004AD\r",
    "modbus-comet": bytes.fromhex("010300300004"),
    "modbus-vaisala": bytes.fromhex("F00300000004"),
    "modbus-vaisala-ptu": bytes.fromhex("F003002A0002"),
}
LEARNT = {
    "padded": learn_profile("x", "ST     12.340 g", value=0, unit="g"),
    "unpadded": learn_profile("x", "S=12.40 ppm", value=0, unit="ppm"),
}


def modbus(text):
    frame = bytes.fromhex(text)
    return frame + crc(frame)


def row(protocol, line, first="", later=""):
    """`first` and `later` name what damage cannot be seen in a device's first line, and in its others."""
    return pytest.param(protocol, line, set(first.split()), set(later.split()), id=f"{protocol} {line[:24]}")


ROWS = [
    row("mt-sics", b"S S    8.93699 g\r\n", first="unit"),
    row("mt-sics", b"S S -1234.5678 g\r\n", first="unit"),
    row("mt-sics", b"S S     -12.50 mg\r\n", first="unit"),
    row("mt-sics", b"S D    8.93699 g\r\n"),
    row("mt-sics", b"S S 18.93 g\r\n", first="number unit", later="number"),
    row("kern-kcp", b"S S    -18.937 kg\r\n", first="unit"),
    row("sartorius-sbi", b"-   123.56 g  \r\n"),
    row("sartorius-sbi", b"N1    -  12.3[6] mg \r\n"),
    row("sartorius-sbi", b"G     + 101.2034 !  \r\n"),
    row("sartorius-sbi", b"G#    +    15.00 g  \r\nT1    +    20.00 g  \r\nN     -     5.00 g  \r\n"),
    row("sartorius-sbi", b"N     +     5.00 g  \r\nG     +    15.00 g  \r\n"),
    row("and-standard", b"ST,-012.1278  g\r\n"),
    row("and-standard", b"ST,+012.1278, kg\r\n"),
    row("and-standard", b"US,+012.1278  g\r\n"),
    row("kern-print", b" -     10.52 g  \r\n"),
    row("kern-print", b" -     10.52    \r\n"),
    row("kern-ew", b"- 123.45 G S\r\n", first="number"),
    row("kern-ew", b"-  12.520 G S\r\n", first="number"),
    row("kern-ew", b"-  12.520 G U\r\n"),
    row("ohaus", b"    -192.21 g\r\n", first="number unit"),
    row("ohaus", b"       0.01 g ?\r\n", first="mark"),
    row("ohaus", b"   0.515 kg   ?G\r\n", first="mark"),
    row("ohaus", b"   15.00 g    G\r\n    5.00 g    N\r\n   10.00 g    T\r\n", first="number unit"),
    row("radwag", b"SI   -     18.5 kg \r\n"),
    row("radwag", b"SI ?       18.5 g  \r\n"),
    row("radwag", b"  -   18.343 g  \r\n"),
    row("radwag", b"SI    -     18.5 g  \r\n", first="number"),
    row("vaisala-ascii", b"P= 1013.2 hPa Td= 10.9 'C T= 21.1 'C RH= 38.3 %RH\r\n", first="number label"),
    row("rotronic-ascii", ROTRONIC + rotronic_checksum(ROTRONIC) + b"\r"),
    row("ivtm", b"!0001RRCED3D1415F\r"),
    row("modbus-comet", modbus("01030800F4016C005527A3")),
    row("modbus-vaisala", modbus("F003087AE141F40000C120")),
    row("modbus-vaisala-ptu", modbus("F003045000447D")),
    row("atago-prm", b"1.33299,00.000,00.000,00.000,000000,020.00,0\r\n", first="number"),
    row("anton-paar", b"1.347820;20.01;valid\r", first="number", later="number"),
    row("padded", b"ST    -18.937 g\r\n"),
    row("unpadded", b"S=18.15 ppm\r\n", first="number", later="number"),
]


def taken(protocol, *replies):
    """Return the stable readings that the last reply gives without a refusal or a question."""
    profile = LEARNT.get(protocol) or BUILT_IN[protocol]
    layouts, events = Layouts(unattended=profile.measures == "climate"), []
    for reply in replies:
        events = ByteReader(profile, REQUESTS.get(protocol, b""), COLUMNS).feed(reply)
        if protocol in printout.PROTOCOLS:
            lines = printout.Printout()
            events = [whole for event in events for whole in lines.feed(event, 0, asked=True)]
            events += lines.finish(10, 0)
        events = [layouts.check(event) for event in events]
    if profile.measures == "climate":
        events = [without_faults(event) for event in events if isinstance(event, Reading)]
    return [event for event in events if isinstance(event, Reading) and event.stable]


def recorded(protocol, reading):
    try:
        if protocol in BUILT_IN and BUILT_IN[protocol].measures == "climate":
            return climate(reading)
        unit = {"unpadded": "ppm", "atago-prm": "", "anton-paar": ""}.get(protocol, "g")
        values = {"value": cell_value(reading, unit), "temperature": sample_temperature(reading)}
    except UserError:
        return {}
    return {name: value for name, value in values.items() if value is not None}


def damaged(line, chance):
    for at in range(len(line)):
        yield line[:at] + line[at + 1 :]
        for byte in (*b"07.,- \nmk?NG\x00@", *chance.randbytes(6)):
            yield line[:at] + bytes([byte]) + line[at:]


def harm(protocol, true, reading):
    """Name what is wrong with a reading that was taken, if anything is."""
    values = recorded(protocol, reading)
    if true is None:
        return "mark" if values else None
    if values.items() <= recorded(protocol, true).items():
        return None
    if not {value.value for value in reading.values} <= {value.value for value in true.values}:
        return "number"
    return "unit" if len(true.values) == 1 else "label"


@pytest.mark.parametrize(("protocol", "line", "first", "later"), ROWS)
def test_one_byte_lost_or_added(protocol, line, first, later):
    true = next(iter(taken(protocol, line, line)), None)
    settled = line.replace(b" ?\r", b"\r").replace(b"?", b" ").replace(b"S D", b"S S")
    for earlier, unseen in (((), first), ((settled, settled), later)):
        found = {
            harm(protocol, true, reading): reply
            for reply in damaged(line, random.Random(line))
            for reading in taken(protocol, *earlier, reply)
        }
        assert found.keys() - {None} == unseen, found


def test_every_protocol_is_tried_and_the_manual_names_the_same_exceptions():
    manual = (Path(__file__).parents[2] / "docs" / "devices.md").read_text(encoding="utf-8")
    table = manual.partition("## Damaged lines")[2].partition("\n## ")[0].splitlines()
    for protocol in BUILT_IN:
        rows = [one.values for one in ROWS if one.values[0] == protocol]
        assert any(taken(protocol, line, line) for _, line, _, _ in rows)
        (stated,) = [line.split("|") for line in table if line.startswith("|") and f"`{protocol}`" in line]
        for cell, column in ((stated[2], 2), (stated[3], 3)):
            unseen = set().union(*(values[column] for values in rows))
            assert all(word in cell for word in unseen) and (cell.strip() == "nothing") == (not unseen)


@pytest.mark.parametrize(("protocol", "line", "first", "later"), ROWS)
def test_flow_control_bytes_are_ignored(protocol, line, first, later):
    places = (0, len(line)) if protocol.startswith("modbus") else range(len(line) + 1)
    for at in places:
        for byte in (b"\x11", b"\x13"):
            assert taken(protocol, line, line[:at] + byte + line[at:]) == taken(protocol, line, line)


@pytest.mark.parametrize(
    ("protocol", "lines", "value"),
    [
        ("mt-sics", ["S S    8.93699 g", "S S -118.93699 g"], "-118.93699"),
        ("mt-sics", ["S S    8.93699 g", "S S    8936.99 mg"], "8936.99"),
        ("mt-sics", ["S S 9.99 g", "S S 10.01 g"], "10.01"),
        ("mt-sics", ["S S     8.93699 g"] * 2, "8.93699"),
        ("mt-sics", ["S S    893699 g"] * 2, None),
        ("mt-sics", ["S S    8.93699 g", "S S      8.937 g", "S S      8.937 g"], None),
        ("ohaus", ["     192.21 g", "     -12.21 g NET"], "-12.21"),
        ("ohaus", ["        192 g"] * 2, "192"),
        ("radwag", ["SI         18.5 g  ", "        19.5 g  "], "19.5"),
        ("vaisala-ascii", ["T= 9.9 'C", "T= 10.0 'C", "T= 10.0 'C"], "10.0"),
        ("vaisala-ascii", ["T= 9.9 'C", "T= 99 'C", "T= 99 'C"], None),
    ],
)
def test_which_changes_of_layout_are_taken_unasked(protocol, lines, value):
    readings = taken(protocol, *(f"{line}\r\n".encode() for line in lines))
    assert [reading.values[0].value for reading in readings] == ([Decimal(value)] if value else [])
