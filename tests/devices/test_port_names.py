import os
from types import SimpleNamespace

from poverka.devices import ports


def test_on_windows_a_port_is_not_opened_to_compare_its_names(monkeypatch):
    """There, realpath opens what it is given, and opening a port toggles its control lines."""
    asked = []
    monkeypatch.setattr(ports, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(
        ports, "list_ports", lambda: [ports.Port("COM1"), ports.Port("COM12", usb_serial="A7")]
    )
    with monkeypatch.context() as patch:
        patch.setattr(os.path, "realpath", asked.append)
        found = [ports.port_named(name).usb_serial for name in ("com12", r"\\.\COM12", "COM1")]
    assert (found, asked) == (["A7", "A7", ""], [])
