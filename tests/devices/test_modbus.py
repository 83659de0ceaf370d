"""pymodbus is the independent peer, in RTU framing, on a loopback socket and behind a pseudo-terminal."""

import asyncio
import socket
import threading
from decimal import Decimal

import pytest
from pymodbus import FramerType
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from poverka.devices.events import Captured, Fault
from poverka.devices.units import climate
from support.devices import WAIT


@pytest.fixture(params=["pty", "socket"])
def sensor(request, peers):
    bridge = peers("pty") if request.param == "pty" else None
    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    servers = []

    async def start(address, first, words):
        device = SimDevice(address, simdata=[SimData(first, values=words, datatype=DataType.REGISTERS)])
        servers.append(ModbusTcpServer(device, framer=FramerType.RTU, address=("127.0.0.1", 0)))
        await servers[0].serve_forever(background=True)
        return servers[0].transport.sockets[0].getsockname()

    def serve(*arguments):
        host, port = asyncio.run_coroutine_threadsafe(start(*arguments), loop).result(WAIT)
        if bridge is None:
            return f"socket://{host}:{port}"

        def relay(request):
            with socket.create_connection((host, port), WAIT) as client:
                client.sendall(request)
                return request + client.recv(256)  # with the echo of an RS-485 adapter

        bridge.size, bridge.answer = 8, relay
        return bridge.port

    yield serve
    for server in servers:
        asyncio.run_coroutine_threadsafe(server.shutdown(), loop).result(WAIT)
    loop.call_soon_threadsafe(loop.stop)
    thread.join(WAIT)
    loop.close()


# 0x41F47AE1 is 30.56 (Vaisala's example); 0xC1200000 is -10; 0x447D5000 is 1013.25.
VAISALA = [0x7AE1, 0x41F4, 0x0000, 0xC120]


@pytest.mark.parametrize(
    ("profile", "registers", "room"),
    [
        ("modbus-vaisala", (240, 0, VAISALA), ["-10.00", "30.56"]),
        (
            "modbus-vaisala-ptu",
            (240, 0, [*VAISALA, *[0] * 38, 0x5000, 0x447D]),
            ["-10.00", "30.56", "101.325"],
        ),
        ("modbus-comet", (1, 0x30, [0xFFC4, 364, 85, 9999]), ["-6.0", "36.4", "99.99"]),
        ("modbus-comet", (1, 0x30, [244, 364, 85]), ["24.4", "36.4"]),
    ],
)
def test_the_room(sensor, connect, profile, registers, room):
    link, inbox = connect(profile, sensor(*registers))
    link.poll(60)
    values = climate(inbox.next(Captured).reading)
    assert [str(value) for value in values.values()] == room
    assert values["temperature"] == Decimal(room[0])


@pytest.mark.parametrize(
    ("profile", "registers", "kind"),
    [
        ("modbus-vaisala", (240, 100, [0]), "modbus-exception-2"),
        ("modbus-vaisala", (240, 0, [0, 0x7FC0, 0, 0x7FC0]), "no-value"),
        ("modbus-comet", (1, 0x30, [9999, 9999, 85, 0xD8F1]), "device"),
    ],
)
def test_refusals(sensor, connect, profile, registers, kind):
    link, inbox = connect(profile, sensor(*registers))
    link.request("room")
    assert inbox.next(Fault).kind == kind


@pytest.mark.parametrize(
    ("profile", "registers", "kept", "faulty"),
    [
        ("modbus-comet", (1, 0x30, [244, 364, 85, 0xD8F1]), ["24.4", "36.4"], "P"),  # -999.9
        ("modbus-comet", (1, 0x30, [244, 9999, 85, 10147]), ["24.4", "101.47"], "RH"),
        ("modbus-comet", (1, 0x30, [244, 364, 85, 30000]), ["24.4", "36.4"], "P = 3000.0 hPa"),
        ("modbus-vaisala", (240, 0, [0, 0x7FC0, 0, 0x41A0]), ["20.00"], "RH"),
        ("modbus-vaisala-ptu", (240, 0, [*VAISALA, *[0] * 38, 0, 0x7FC0]), ["-10.00", "30.56"], "P"),
    ],
)
def test_a_fault_value_is_named_and_the_rest_is_kept(sensor, connect, profile, registers, kept, faulty):
    link, inbox = connect(profile, sensor(*registers))
    link.request("room")
    reading = inbox.next(Captured).reading
    assert [str(value) for value in climate(reading).values()] == kept
    assert reading.faulty == (faulty,)


@pytest.mark.parametrize(
    ("reply", "kind"),
    [
        (None, "silence"),
        (b"\xfe\x80\x78", "garbled"),
        (bytes.fromhex("F003087AE141F40000C1200506"), "checksum"),
    ],
)
def test_a_bad_line(near, connect, reply, kind):
    near.size = 8
    near.reply(reply)
    link, inbox = connect("modbus-vaisala", near.port, timeout=WAIT if kind == "checksum" else 1.5)
    link.request("room")
    assert inbox.next(Fault).kind == kind
