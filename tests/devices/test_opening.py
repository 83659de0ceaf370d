"""Ports that move, are busy, hang or lie behind a server."""

import errno
import os
import socket
import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest
import serial
import serial.rfc2217

from poverka.devices import ports
from poverka.devices.connections import remember, remembered
from poverka.devices.events import Captured, Connected, Fault
from poverka.devices.faults import opening_fault
from support.devices import WAIT, grams, weight


def test_a_replugged_adapter_is_found_by_its_serial_number(peers, connect, monkeypatch):
    old, new, stranger = peers("pty"), peers("pty"), peers("pty")
    present = [ports.Port(old.port, usb_serial="A1")]
    monkeypatch.setattr(ports, "list_ports", lambda: list(present))
    link, inbox = connect("mt-sics", old.port)
    link.request("first")
    old.until(lambda: old.heard)
    present[:] = [ports.Port(stranger.port, usb_serial="B2")]
    old.close()
    fault = inbox.next(Fault)
    assert (fault.ticket, fault.kind) == ("first", "unplugged")
    link.request("second")
    fault = inbox.next(Fault)
    assert (fault.ticket, fault.kind) == ("second", "unplugged")
    new.reply(weight("5.00"))
    present.append(ports.Port(new.port, usb_serial="A1"))
    assert inbox.next(Connected) == Connected(new.port, "A1")
    link.request("third")
    assert grams(inbox.next(Captured)) == "5.00"
    assert (link.connection.port, stranger.heard) == (new.port, b"")


@pytest.mark.parametrize(
    ("number", "twin_comes"), [("0001", "first"), ("A1", "first"), ("A1", "later"), ("0001", "last")]
)
def test_a_serial_number_that_is_not_unique_is_never_followed(
    peers, connect, monkeypatch, home, number, twin_comes
):
    own, other, again = peers("pty"), peers("pty"), peers("pty")
    twin = ports.Port(other.port, usb_serial=number, location="1-2")
    present = [ports.Port(own.port, usb_serial=number, location="1-1")]
    monkeypatch.setattr(ports, "list_ports", lambda: list(present))
    present += [twin] if twin_comes == "first" else []
    link, inbox = connect("mt-sics", own.port)
    present[:] = [] if twin_comes == "last" else [twin]
    own.close()
    assert inbox.next(Fault).kind == "unplugged"
    present[:] = [twin]
    link.request("cell")
    assert inbox.next(Fault).ticket == "cell"

    remember(link.connection, home)
    (kept,), _ = remembered(home)
    present[:] = [ports.Port(own.port, usb_serial=number, location="1-2")]  # the twin, under our name
    assert ports.locate(kept.port, kept.usb_serial, kept.usb_socket) is None

    present[:] = [twin, ports.Port(again.port, usb_serial=number, location="1-1")]
    assert inbox.next(Connected).port == again.port
    assert other.heard == b""


def test_another_adapter_under_the_remembered_name_is_left_alone(peers, connect, monkeypatch):
    stranger = peers("pty")
    monkeypatch.setattr(ports, "list_ports", lambda: [ports.Port(stranger.port, usb_serial="B2")])
    link, inbox = connect("mt-sics", stranger.port, usb_serial="A1", opens=False)
    assert inbox.next(Fault).kind == "missing"
    link.request("cell")
    assert (inbox.next(Fault).ticket, stranger.heard) == ("cell", b"")


def test_polling_resumes_when_a_tunnel_comes_back(peers, connect):
    peer = peers("socket")
    peer.reply(weight("5.00"))
    link, inbox = connect("mt-sics", peer.port)
    peer.hang_up()
    assert inbox.next(Fault).kind == "disconnected"
    link.poll(60)
    peer.accepting = True
    inbox.next(Connected)
    assert grams(inbox.next(Captured)) == "5.00"


def test_a_busy_port_is_taken_once_it_is_free(peers, connect):
    peer = peers("pty")
    with serial.Serial(peer.port, exclusive=True):
        _, inbox = connect("mt-sics", peer.port, opens=False)
        assert inbox.next(Fault).kind == "port-busy"
    inbox.next(Connected)


def test_no_permission(peers):
    peer = peers("pty")
    os.chmod(peer.port, 0)  # noqa: PTH101
    # Root may open anything, so the command runs as a plain user, once its modules are loaded.
    script = f"""
import os, sys, serial.tools.list_ports
from poverka.cli.main import main
main(["read", "--device", "mt-sics", "--port", "sim://"])
main(["read", "--device", "none", "--port", "sim://"])
if os.geteuid() == 0:
    os.seteuid(65534)
sys.exit(main(["read", "--device", "mt-sics", "--port", {peer.port!r}]))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert done.returncode == 2
    assert "dialout" in done.stderr


def test_ports_that_cannot_be_opened(connect, tmp_path):
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))  # ours, and not listening
        _, inbox = connect("mt-sics", f"socket://127.0.0.1:{bound.getsockname()[1]}", opens=False)
        assert inbox.next(Fault).kind == "unreachable"
    for port, kind in ((str(tmp_path / "none"), "missing"), ("what://", "cannot-open")):
        _, inbox = connect("mt-sics", port, opens=False)
        assert inbox.next(Fault).kind == kind


@pytest.mark.parametrize(
    ("error", "platform", "kind"),
    [
        (
            "could not open port 'COM3': PermissionError(13, 'Access is denied.', None, 5)",
            "win32",
            "port-busy",
        ),
        ("could not open port 'COM3': FileNotFoundError(2, 'Not found.', None, 2)", "win32", "missing"),
        ("Cannot configure port, something went wrong. Original message: OSError(22)", "win32", "settings"),
        (errno.EINVAL, "linux", "settings"),
        (errno.EBUSY, "darwin", "port-busy"),
    ],
)
def test_other_systems_errors(monkeypatch, error, platform, kind):
    monkeypatch.setattr("poverka.devices.faults.sys", SimpleNamespace(platform=platform))
    assert opening_fault(Exception(error), "COM3").kind == kind


def test_no_call_waits_on_a_port_that_hangs(connect, monkeypatch, tmp_path):
    entered, released = threading.Event(), threading.Event()

    def hang(*arguments, **options):
        entered.set()
        released.wait(WAIT)
        raise OSError(errno.ENOENT, "gone")

    monkeypatch.setattr(serial, "serial_for_url", hang)
    link, inbox = connect("mt-sics", str(tmp_path / "port"), opens=False)
    assert entered.wait(WAIT)
    link.request("cell")
    link.listen()
    link.poll(1)
    link.close()
    assert not link.join(0)
    released.set()
    assert link.join(WAIT)
    assert inbox.empty()


@pytest.mark.filterwarnings("ignore:set(Daemon|Name):DeprecationWarning")
def test_rfc2217_sets_the_far_port_and_reads(connect):
    far = serial.serial_for_url("loop://")

    def serve(server):
        with server.accept()[0] as client, client.makefile("wb", buffering=0) as writer:
            manager = serial.rfc2217.PortManager(far, writer)
            while data := client.recv(1024):
                if b"\n" in b"".join(manager.filter(data)):
                    writer.write(b"ST,+000.1278  g\r\n")

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, args=(server,), daemon=True).start()
        link, inbox = connect("and-standard", f"rfc2217://127.0.0.1:{server.getsockname()[1]}")
        link.request("cell")
        assert grams(inbox.next(Captured)) == "0.1278"
    assert (far.baudrate, far.bytesize, far.parity) == (2400, 7, "E")
