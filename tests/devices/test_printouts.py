"""Gross, tare and net, in any label and order, by request, by the print key and by `poverka read`."""

import itertools
import time

import pytest

from poverka.cli.main import main
from poverka.devices.events import Captured, Fault
from poverka.devices.frames import Reading
from poverka.devices.printout import Printout
from poverka.devices.profile import BUILT_IN
from support.devices import ByteReader


def sbi(label, digits, unit="g"):
    return f"{label:<6}+{digits:>9} {unit:<3}\r\n".encode()


def ohaus(label, digits):
    if label.endswith(":"):
        return f"{label:<6}{digits:>11} g\r\n".encode()
    return f"{digits:>11} g   {label}\r\n".encode()


def outcomes(protocol, *lines):
    printout = Printout()
    parsed = ByteReader(BUILT_IN[protocol]).feed(b"".join(lines))
    events = [whole for line in parsed for whole in printout.feed(line, 0, asked=True)]
    events += printout.finish(5, 0)
    return [outcome(event) for event in events]


def outcome(event):
    if isinstance(event, Reading):
        return str(event.values[0].value) if event.stable else "moving"
    return getattr(event, "error", "other")


@pytest.mark.parametrize(
    ("protocol", "line", "labels"),
    [
        *(("sartorius-sbi", sbi, labels) for labels in ("G T N", "G# T1 N1", "B PT2 Net", "Gross Tare NET")),
        *(("ohaus", ohaus, labels) for labels in ("G T N", "B/G PT NET", "Gross: Tare: Net:")),
    ],
)
def test_the_net_is_taken_in_any_order(protocol, line, labels):
    lines = list(map(line, labels.split(), ("15.00", "10.00", "5.00")))
    for order in (*itertools.permutations(lines), *itertools.permutations(lines[::2])):
        assert outcomes(protocol, *order) == ["5.00"]
        assert outcomes(protocol, *order, *order)[0] == "5.00"


GROSS, TARE, NET = sbi("G", "15.00"), sbi("T", "10.00"), sbi("N", "5.00")


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([sbi("G#", "15.00")], ["15.00"]),
        ([b"12.03.2026 09:30\r\n", GROSS], ["unrecognised", "15.00"]),
        ([GROSS, sbi("T", "0.00")], ["15.00"]),
        ([GROSS, sbi("Qnt", "12", "pcs")], ["15.00"]),
        ([NET, GROSS, NET, TARE], ["5.00"]),
        ([GROSS, TARE], ["no-net"]),
        ([GROSS, sbi("Comp1", "5.00")], ["no-net"]),
        ([NET, sbi("N1", "4.00")], ["no-net"]),
        ([GROSS[6:], TARE[6:], NET[6:]], ["no-net"]),
        ([GROSS, TARE, sbi("N", "5.00", "")], ["moving"]),
        ([TARE], ["other"]),
        ([b"N           High    \r\n"], ["overload"]),
    ],
)
def test_the_gross_is_taken_only_if_nothing_speaks_of_a_net(lines, expected):
    assert outcomes("sartorius-sbi", *lines) == expected


@pytest.mark.parametrize("mark", ["?NET", "? NET", "NET ?", "?G", "?"])
def test_ohaus_marks_instability_anywhere_after_the_unit(mark):
    assert outcomes("ohaus", ohaus(mark, "5.00")) == ["moving"]


@pytest.mark.parametrize("lines", [(TARE, GROSS, NET), (GROSS, TARE, NET), (NET, TARE, GROSS)])
@pytest.mark.parametrize("gap", [0.6, 1.3, 2, 2.9])
def test_a_slow_printout_gives_its_net_and_never_its_gross(lines, gap):
    printout, parser, events = Printout(), ByteReader(BUILT_IN["sartorius-sbi"]), []
    for number, line in enumerate(lines):
        now = number * gap
        events += printout.finish(now, now - gap)
        events += printout.feed(parser.feed(line)[0], now, asked=True)
    events += printout.finish(60, 2 * gap)
    assert [outcome(event) for event in events if isinstance(event, Reading)] == ["5.00"]


@pytest.mark.parametrize("earlier", [TARE, NET])
def test_a_lone_gross_is_held_for_the_user_once_a_tare_is_known(earlier):
    printout, parser = Printout(), ByteReader(BUILT_IN["sartorius-sbi"])
    for now, line in ((0, earlier), (100, GROSS)):
        printout.feed(parser.feed(line)[0], now, asked=True)
        (event,) = printout.finish(now + 10, now)
    assert (event.error, outcome(event.held)) == ("gross", "15.00")


@pytest.mark.parametrize("asked", [False, True])
def test_a_net_after_a_gross_that_was_taken_is_told_of(near, connect, asked):
    near.reply(GROSS, TARE + NET)
    link, inbox = connect("sartorius-sbi", near.port)
    link.request("first")
    assert outcome(inbox.next(Captured).reading) == "15.00"
    if asked:
        link.request("second")
    else:
        near.send(TARE + NET)
    fault = inbox.next(Fault)
    assert fault.kind == "after-gross" and "15.00 g" in str(fault.message)


def test_different_weights_without_labels_are_refused(near, capsys):
    near.size = 1  # the request has no line end
    near.reply(b"      62.345 g  \r\n      50.000 g  \r\n      12.345 g  \r\n")
    assert main(["read", "--device", "kern-print", "--port", near.port]) == 2
    assert "plainly the net" in capsys.readouterr().err


def test_a_request_waits_for_a_net_line_that_is_slow_to_come(near, connect):
    def answer(request):
        near.send(GROSS)
        time.sleep(0.2)  # real time: the link must meet a silent port in the middle of the printout
        return TARE + NET

    near.answer = answer
    link, inbox = connect("sartorius-sbi", near.port)
    link.listen()
    for ticket in ("first", "second"):
        link.request(ticket)
        event = inbox.next(Captured)
        assert (event.ticket, outcome(event.reading)) == (ticket, "5.00")


@pytest.mark.parametrize(
    ("protocol", "replies", "printed"),
    [
        ("sartorius-sbi", [GROSS + TARE + NET], "5.00 g"),
        ("sartorius-sbi", [b"G     + 101.2034 !  \r\n", b"G     + 101.2036 g  \r\n"], "101.2036 g"),
        ("ohaus", [b"   0.515 kg   ?G\r\n", b"   0.520 kg    G\r\n"], "0.520 kg"),
    ],
)
def test_the_command_reads_as_the_app_does(near, capsys, protocol, replies, printed):
    near.reply(*replies)
    assert main(["read", "--device", protocol, "--port", near.port, "--timeout", "20"]) == 0
    assert capsys.readouterr().out == printed + "\n"


def test_listening_prints_only_the_nets_of_a_stream(near, capsys):
    near.stream(lambda: GROSS + TARE + NET, every=0.3)
    assert main(["read", "--device", "sartorius-sbi", "--port", near.port, "--listen", "--count", "2"]) == 0
    assert capsys.readouterr().out == "5.00 g\n" * 2


def test_lines_that_were_passed_over_are_shown(near, connect):
    near.reply(sbi("Qnt", "253", "pcs"))
    link, inbox = connect("sartorius-sbi", near.port, timeout=2)
    link.listen()
    near.send(TARE)
    assert "10.00 g" in str(inbox.next(Fault).message)
    link.request("cell")
    message = str(inbox.next(Fault).message)
    assert "253 pcs" in message and "cable" not in message
