"""A whole verification through a real sshd on loopback: 300 ms of delay, stalls, and a cut in the middle."""

import contextlib
import os
import queue
import random
import shlex
import shutil
import socket
import subprocess
import threading
import time
from pathlib import Path

import pytest

from poverka.engine.assess import assess
from poverka.lab.session_files import load
from support.cases import case
from support.clock import CHILD_CLOCK
from support.terminal import POVERKA, Terminal
from support.typist import R142_KEYS

SSHD = shutil.which("sshd", path="/usr/sbin:/usr/local/sbin:" + os.environ.get("PATH", ""))
# As root, sshd also wants its privilege separation folder.
READY = SSHD and shutil.which("ssh") and (os.geteuid() != 0 or Path("/run/sshd").is_dir())
pytestmark = pytest.mark.skipif(not READY, reason="OpenSSH's server and client are not set up here")


class BadLink:
    """Forwards to a local port, 150 ms late each way, and now and then not at all for a second.

    The delays are real, since they are what ssh and the app are tried against. No assertion counts on them.
    """

    def __init__(self, port):
        self._server, self._target = socket.create_server(("127.0.0.1", 0)), port
        self.port, self.stalling, self._ends, self._cut = self._server.getsockname()[1], False, [], set()
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        """Go silent without closing anything, as a lost radio link does."""
        self._cut.update(self._ends)

    def close(self):
        for end in (self._server, *self._ends):
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
            end.close()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                near, far = self._server.accept()[0], socket.create_connection(("127.0.0.1", self._target))
                self._ends += [near, far]
                for seed, (source, sink) in enumerate(((near, far), (far, near))):
                    packets = queue.SimpleQueue()
                    threading.Thread(target=self._receive, args=(source, packets), daemon=True).start()
                    threading.Thread(
                        target=self._deliver, args=(sink, packets, random.Random(seed)), daemon=True
                    ).start()

    def _receive(self, source, packets):
        with contextlib.suppress(OSError):
            while data := source.recv(65536):
                packets.put((time.monotonic() + 0.15, data))
        packets.put((0, b""))

    def _deliver(self, sink, packets, chance):
        with contextlib.suppress(OSError):
            while (packet := packets.get())[1]:
                time.sleep(max(packet[0] - time.monotonic(), 0) + (self.stalling and chance.random() < 0.01))
                if sink not in self._cut:
                    sink.sendall(packet[1])


@pytest.fixture
def link(tmp_path):
    for name in ("host", "user"):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", tmp_path / name], check=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    options = {"ListenAddress": "127.0.0.1", "Port": port, "HostKey": tmp_path / "host", "PidFile": "none"}
    options |= {
        "AuthorizedKeysFile": tmp_path / "user.pub",
        "StrictModes": "no",
        "PasswordAuthentication": "no",
    }
    (tmp_path / "sshd_config").write_text("".join(f"{key} {value}\n" for key, value in options.items()))
    with subprocess.Popen(
        [SSHD, "-D", "-e", "-f", tmp_path / "sshd_config"], stderr=subprocess.PIPE
    ) as server:
        assert b"listening" in server.stderr.readline()
        link = BadLink(port)
        (tmp_path / "known").write_text(f"[127.0.0.1]:{link.port} {(tmp_path / 'host.pub').read_text()}")
        yield link
        link.close()
        server.terminate()


def test_every_value_lands_in_its_cell(link, tmp_path, home):
    variables = {"POVERKA_HOME": home.root, "POVERKA_LANG": "en", "LANG": "C.UTF-8", **CHILD_CLOCK}
    remote = shlex.join(["env", *(f"{name}={value}" for name, value in variables.items()), POVERKA])
    ssh = ("ssh", "-tt", "-F", "none", "-i", str(tmp_path / "user"), "-p", str(link.port), "-e", "none")
    ssh += (
        "-o",
        f"UserKnownHostsFile={tmp_path / 'known'}",
        "-o",
        "BatchMode=yes",
        "-o",
        "IdentitiesOnly=yes",
        "127.0.0.1",
        remote,
    )
    before, middle, after = "".join(f"{v}\r" for values in R142_KEYS.values() for v in values).partition(
        "1.39147\r"
    )

    def type_blind(terminal, keys):
        link.stalling = True
        for key in keys:
            terminal.send(key).read(0.004)

    with Terminal(command=ssh) as first:
        type_blind(first.until("New verification"), before + middle)
        first.until(
            lambda: "2 1.39147" in first.screen and "2/5" in first.screen and "· saved" in first.screen
        )
        link.cut()
        first.send("1.39150\r")  # lost on the wire, and never called saved
        with Terminal(command=ssh) as second:
            second.until("Resume").send("\r").until("Take over").send("\r").until("2/5")
            type_blind(second, after)
            second.until("scp -P ")
            assert second.send("\x11").ended() == 0
    typed = load(next(home.sessions.glob("*.toml")))
    assert [[*map(str, s["readings"])] for s in typed.series] == [
        [*map(str, s["readings"])] for s in case("r142-pass").series
    ]
    assert assess(typed).verdict == "pass" and len(list(home.papers.iterdir())) == 1
