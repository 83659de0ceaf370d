"""The far end of a port, on a pseudo-terminal or a loopback socket that the test owns."""

import contextlib
import os
import queue
import select
import socket
import sys
import threading

from poverka.devices.parsers import Parser, framer_for
from poverka.devices.units import cell_value

WAIT = 20  # seconds; only a failing test waits this long


class Peer:
    """Keeps all that it hears, and passes each request (up to `end`, or of `size` bytes) to `answer`."""

    def __init__(self):
        self.heard = b""
        self.answer = lambda request: None
        self.end, self.size = b"\n", 0
        self._stop, self._changed = threading.Event(), threading.Condition()
        self._threads = []
        self._spawn(self._serve)

    def reply(self, *replies):
        """Give these replies in turn, and the last one from then on. None is silence."""
        left = list(replies)
        self.answer = lambda request: left.pop(0) if len(left) > 1 else left[0]

    def until(self, condition):
        """Wait for something that the peer has heard, or for a connection to it."""
        with self._changed:
            assert self._changed.wait_for(condition, WAIT), f"it heard only {self.heard}"

    def stream(self, line, every=0.03):
        if sys.platform == "win32":  # pyserial reads a socket byte by byte, and under Wine would fall behind
            every = max(every, 0.25)

        def run():
            while not self._stop.wait(every):
                with contextlib.suppress(OSError, AttributeError):  # nobody is connected
                    self.send(line())

        self._spawn(run)

    def close(self):
        if not self._stop.is_set():
            with self._changed:
                self._stop.set()
                self._changed.notify_all()
            for thread in self._threads:
                thread.join(WAIT)
            self._release()

    def _spawn(self, target):
        self._threads.append(threading.Thread(target=target, daemon=True))
        self._threads[-1].start()

    def _serve(self):
        tail = b""
        while not self._stop.is_set():
            data = self._receive()
            with self._changed:
                self.heard += data
                self._changed.notify_all()
            tail += data
            while 0 < (length := self.size or tail.find(self.end) + 1) <= len(tail):
                request, tail = tail[:length], tail[length:]
                if reply := self.answer(request):
                    with contextlib.suppress(OSError):
                        self.send(reply)


class PtyPeer(Peer):
    def __init__(self):
        import tty

        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        self.port = os.ttyname(self._slave)
        super().__init__()

    def send(self, data):
        os.write(self._master, data)

    def _receive(self):
        return os.read(self._master, 4096) if select.select([self._master], [], [], 0.02)[0] else b""

    def _release(self):
        os.close(self._master)
        os.close(self._slave)


class SocketPeer(Peer):
    def __init__(self):
        self._server = socket.create_server(("127.0.0.1", 0))
        self._client = None
        self.accepting, self.connections = True, 0
        self.port = f"socket://127.0.0.1:{self._server.getsockname()[1]}"
        super().__init__()

    def send(self, data):
        self.until(lambda: self._client or self._stop.is_set())
        self._client.sendall(data)

    def hang_up(self):
        """Act as an SSH tunnel whose far end has gone: each connection is accepted and closed."""
        self.accepting = False
        self._client.shutdown(socket.SHUT_RDWR)

    def _receive(self):
        watched = self._client or self._server
        if not select.select([watched], [], [], 0.02)[0]:
            return b""
        if watched is self._server:
            client = self._server.accept()[0]
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            if self.accepting:
                self._client = client
                self.connections += 1
            else:
                client.close()
            return b""
        with contextlib.suppress(OSError):
            if data := watched.recv(4096):
                return data
        self._client = None
        watched.close()
        return b""

    def _release(self):
        if self._client:
            self._client.close()
        self._server.close()


class ByteReader:
    """A profile's framer and parser, joined as a link joins them but with no port."""

    def __init__(self, profile, request=b"", columns=None):
        self._framer, self._parser = framer_for(profile), Parser(profile, request, columns)
        self._framer.restart(request)

    def feed(self, data):
        return [self._parser.parse(frame) for frame in self._framer.feed(data)]


class Inbox:
    """A callback that lets the test wait for each event."""

    def __init__(self):
        self._events = queue.SimpleQueue()

    def __call__(self, event):
        self._events.put(event)

    def next(self, kind):
        event = self._events.get(timeout=WAIT)
        assert isinstance(event, kind), event
        return event

    def empty(self):
        return self._events.empty()


def weight(digits, status="S"):
    return f"S {status} {digits:>10} g\r\n".encode()


def grams(event):
    return str(cell_value(event.reading, "g"))
