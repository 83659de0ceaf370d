import sys
from dataclasses import replace

import pytest

from poverka.devices.connections import Connection
from poverka.devices.events import Connected
from poverka.devices.link import Link
from poverka.devices.profile import BUILT_IN
from support.devices import WAIT, Inbox, PtyPeer, SocketPeer


@pytest.fixture
def peers():
    made = []

    def make(kind):
        if kind == "pty" and sys.platform == "win32":
            pytest.skip("Windows has no pseudo-terminals")
        made.append(PtyPeer() if kind == "pty" else SocketPeer())
        return made[-1]

    yield make
    for peer in made:
        peer.close()


@pytest.fixture(params=["pty", "socket"])
def peer(request, peers):
    return peers(request.param)


@pytest.fixture
def near(peers):
    """One peer, for what does not depend on the kind of port."""
    return peers("socket" if sys.platform == "win32" else "pty")


@pytest.fixture
def connect(peers):
    """Open a link. Replies get a generous time unless the test is about running out of it.

    That time is real, since the link spends it inside pyserial's reads.
    """
    links = []

    def connect(profile, port, *, timeout=WAIT / 2, usb_serial="", opens=True):
        profile = replace(BUILT_IN[profile] if isinstance(profile, str) else profile, timeout=timeout)
        inbox = Inbox()
        links.append(Link(Connection(profile, port, usb_serial), inbox))
        if opens:
            inbox.next(Connected)
        return links[-1], inbox

    yield connect
    for link in links:
        link.close()
    assert all(link.join(WAIT) for link in links)
