"""Real pyserial against a peer on a pseudo-terminal and on a loopback socket."""

import itertools
import queue
import time
from decimal import Decimal

import pytest

from poverka.devices.events import Captured, Connected, Fault, ReceivedLine
from poverka.devices.library import learn_profile
from poverka.devices.monitor import Monitor
from poverka.devices.profile import PortSettings
from poverka.devices.units import cell_value, climate, sample_temperature
from poverka.devices.wire import Wire
from support.devices import WAIT, Inbox, grams, weight


def test_a_request_waits_for_a_stable_reading_and_returns_its_ticket(peer, connect):
    peer.reply(weight("99.87", "D"), b"S I\r\n", weight("100.00"))
    link, inbox = connect("mt-sics", peer.port)
    link.request(("series", 3))
    event = inbox.next(Captured)
    assert (event.ticket, grams(event), event.raw) == (("series", 3), "100.00", "S S     100.00 g")
    assert (event.device, event.simulated) == ("mt-sics", False)
    assert not link.cancel()  # nothing is left waiting
    assert event.time.tzinfo is not None
    assert peer.heard == b"SI\r\n" * 3


def test_lines_from_before_the_request_are_not_its_answer(peer, connect, monkeypatch):
    link, inbox = connect("kern-ew", peer.port)
    fragments, read = queue.SimpleQueue(), Wire.read

    def spy(wire, **options):
        frames = read(wire, **options)
        fragments.put(wire.framer.fragment)
        return frames

    monkeypatch.setattr(Wire, "read", spy)
    peer.send(b"+ 111.11 G S\r\n-")
    assert b"-" in (fragments.get(timeout=WAIT) for _ in range(400))
    link.request("cell")
    for _ in range(fragments.qsize() + 5):  # by the fifth read from now, the link has taken up the request
        fragments.get(timeout=WAIT)
    # Without its sign, the rest of the old line has a valid layout.
    peer.send(b"  222.22 G S\r\n+ 333.33 G S\r\n")
    assert grams(inbox.next(Captured)) == "333.33"


@pytest.mark.parametrize("ending", ["silence", "cancel", "replace"])
def test_a_late_reply_never_answers_the_next_request(peer, connect, ending):
    peer.reply(None, weight("1.00") + weight("2.00"), weight("2.00"))
    link, inbox = connect("mt-sics", peer.port, timeout=1.5 if ending == "silence" else WAIT)
    link.request("first")
    peer.until(lambda: peer.heard)
    if ending == "silence":
        fault = inbox.next(Fault)
        assert (fault.ticket, fault.kind) == ("first", "silence")
        assert "9600 8N1" in str(fault.message)
    elif ending == "cancel":
        assert link.cancel()
    link.request("second")
    event = inbox.next(Captured)
    assert (event.ticket, grams(event)) == ("second", "2.00")


def test_a_device_that_was_off_answers_again(near, connect):
    near.reply(None, weight("2.00"))
    link, inbox = connect("mt-sics", near.port, timeout=1.5)
    link.request("first")
    assert inbox.next(Fault).kind == "silence"
    link.request("second")
    assert grams(inbox.next(Captured)) == "2.00"


def test_a_late_reply_does_not_pass_for_the_print_key(near, connect):
    link, inbox = connect("mt-sics", near.port, timeout=0.2)
    link.listen()
    link.request("cell")
    assert inbox.next(Fault).kind == "silence"
    near.send(weight("1.00"))
    assert inbox.next(Fault).kind == "late"


@pytest.mark.parametrize(
    ("profile", "reply"),
    [("mt-sics", weight("1.00")), ("ohaus", b"   3.00 g G\r\n   2.00 g T\r\n   1.00 g N\r\n")],
)
def test_each_of_several_late_replies_is_dropped(near, connect, monkeypatch, profile, reply):
    monotonic, skipped = time.monotonic, []
    monkeypatch.setattr(time, "monotonic", lambda: monotonic() + sum(skipped))
    link, inbox = connect(profile, near.port, timeout=0.2)
    link.listen()
    for ticket in ("first", "second"):
        link.request(ticket)
        assert inbox.next(Fault).kind == "silence"
    for _ in range(2):
        near.send(reply)
        assert inbox.next(Fault).kind == "late"
        skipped.append(1.6)  # far longer than a reply may take, and long enough for a press of the key
    near.send(reply)
    assert inbox.next(Captured).origin == "print"


def test_an_odd_line_is_asked_for_again_and_then_held_for_the_user(near, connect):
    near.reply(weight("8.93699"), b"S S    893699 g\r\n", weight("8.93698"), weight("108.937"))
    link, inbox = connect("mt-sics", near.port)
    for expected in ("8.93699", "8.93698"):
        link.request("cell")
        assert grams(inbox.next(Captured)) == expected
    link.request("cell")
    fault = inbox.next(Fault)
    assert "108.937" in str(fault.message) and "8.93699" in str(fault.message)
    link.trust(fault.held.reading)
    link.request("cell")
    assert grams(inbox.next(Captured)) == "108.937"


def with_parity(data, odd):
    return bytes(byte | (byte.bit_count() + odd) % 2 << 7 for byte in data)


@pytest.mark.parametrize(
    ("reply", "kind", "mend"),
    [
        (with_parity(weight("100.00"), odd=False), "parity", "Set the port to 7E1"),
        (with_parity(weight("100.00"), odd=True), "parity", "Set the port to 7O1"),
        (b"\x00\xf8\x80\x78\xfe\x00\x98\xe6", "garbled", "same baud rate"),
        (b"S S     100.0", "endless", "CR LF"),
        (b"1234567890" * 200, "endless", "CR LF"),
        (b"ST,+00000.02  g\r\n", "unrecognised", "ST,+00000.02  g"),
        (b"S +\r\n", "overload", "Take off"),
        (weight("1.00", "D"), "not-stable", "draughts"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.islower() and " " not in value else "",
)
def test_each_bad_reply_has_its_own_message(peer, connect, reply, kind, mend):
    peer.reply(reply)
    link, inbox = connect("mt-sics", peer.port, timeout=WAIT if kind in ("overload", "not-stable") else 2)
    link.request("cell", patience=0.3)
    fault = inbox.next(Fault)
    assert (fault.ticket, fault.kind) == ("cell", kind)
    assert mend in str(fault.message)


def test_bytes_that_never_stop_do_not_hold_up_a_request(peer, connect):
    peer.stream(lambda: b"7" * 100)
    link, inbox = connect("kern-ew", peer.port)
    link.request("cell")
    assert inbox.next(Fault).kind == "endless"


def test_the_print_key(peer, connect):
    link, inbox = connect("sartorius-sbi", peer.port)
    link.listen()
    peer.send(b"G     +    15.00 g  \r\nT2    +    20.00 g  \r\nN     -     5.00 g  \r\n")
    event = inbox.next(Captured)
    assert (event.ticket, event.origin, grams(event)) == (None, "print", "-5.00")
    assert peer.heard == b""


def test_a_printouts_heading_is_no_fault_but_an_error_line_is(near, connect):
    link, inbox = connect(learn_profile("x", "S = 12.40 ppm", value=0, unit="ppm"), near.port)
    link.listen()
    near.send(b"Error 12\r\n")
    assert "Error 12" in str(inbox.next(Fault).message)
    near.send(b"RESULT\r\nS = 8.15 ppm\r\n------\r\n")
    assert str(cell_value(inbox.next(Captured).reading, "ppm")) == "8.15"


def test_a_stream_fills_no_series_but_answers_requests(near, connect):
    counter, sent = itertools.count(1), [0]

    def line():
        sent.append(next(counter))
        text = weight(f"{sent[-1]}.00")
        return text[8:] + weight(f"{sent[-1] + 1}.00")[:8]  # always caught in mid-line

    near.stream(line)
    link, inbox = connect("mt-sics", near.port)
    link.listen()
    assert inbox.next(Fault).kind == "streaming"
    before = sent[-1]
    link.request("cell")
    event = inbox.next(Captured)
    assert event.ticket == "cell"
    assert Decimal(grams(event)) >= before


def test_polling_goes_on_through_prompts_and_echoes(near, connect):
    near.end = b"\r"
    near.answer = lambda request: b"\r\n>" if request == b"\r" else b"SEND\r\nRH= 48.4 %RH T= 21.1 'C\r\n>"
    link, inbox = connect("vaisala-ascii", near.port)
    link.poll(0.1)
    for _ in range(3):
        event = inbox.next(Captured)
        assert event.origin == "poll"
        assert climate(event.reading) == {"temperature": Decimal("21.1"), "humidity": Decimal("48.4")}


def test_ivtm_takes_two_requests_and_a_late_humidity_is_no_temperature(near, connect):
    replies = {b"$0001RR000004AD\r": b"!0001RRCED3D1415F\r", b"$0001RR000404B1\r": b"!0001RR309AEB414F\r"}
    held, count = [], itertools.count()

    def answer(request):
        held.append(replies[request])
        if next(count) != 1:  # the first humidity comes only with the next reply
            return b"".join(held.pop(0) for _ in list(held))

    near.end, near.answer = b"\r", answer
    link, inbox = connect("ivtm", near.port)
    link.request("first")
    near.until(lambda: near.heard.count(b"\r") == 2)
    link.request("second")
    event = inbox.next(Captured)
    assert climate(event.reading) == {"temperature": Decimal("26.23"), "humidity": Decimal("29.45")}
    assert event.raw == "!0001RRCED3D1415F !0001RR309AEB414F"


def test_anton_paar_gives_each_result_once(near, connect):
    head, units = b"Refractive Index;Brix;Temperature;Condition\r", b"nD;\xf8Brix;\xf8C;\r"
    near.end = b"\r"
    near.reply(head, units, b"1.347820;10.00;20.01;valid\r", head, units, b"no new data available\r")
    link, inbox = connect("anton-paar", near.port)
    link.request("first")
    reading = inbox.next(Captured).reading
    assert [str(cell_value(reading, unit)) for unit in ("", "% Brix")] == ["1.347820", "10.00"]
    assert sample_temperature(reading) == Decimal("20.01")
    link.request("second")
    assert inbox.next(Fault).kind == "no-value"
    assert near.heard == b"getdatahead\rgetdataunit\rgetdata\r" * 2


def test_a_monitored_line_becomes_a_profile_and_nothing_is_ever_sent(peer, connect):
    peer.stream(lambda: b"RESULT\r\nS = 12.40 ppm\r\n", every=0.3)
    inbox = Inbox()
    monitor = Monitor(peer.port, PortSettings(), inbox)
    inbox.next(Connected)
    lines = {inbox.next(ReceivedLine).text for _ in range(2)}
    monitor.close()
    assert lines == {"RESULT", "S = 12.40 ppm"}
    link, inbox = connect(learn_profile("Sulfur", "S = 12.40 ppm", value=0, unit="ppm"), peer.port)
    link.request("cell")
    assert str(cell_value(inbox.next(Captured).reading, "ppm")) == "12.40"
    assert peer.heard == b""
