import gc
import sys
from types import SimpleNamespace

import pytest
import time_machine

from support.clock import CHILD_CLOCK, NOW

try:
    import serial.tools.list_ports  # noqa: F401
except AttributeError:  # Wine lacks a call that pyserial lists ports with, so there the list is empty
    sys.modules["serial.tools.list_ports_windows"] = SimpleNamespace(comports=list)


def pytest_configure(config):
    """Parameters, and fixtures that outlive a test, see the set clock too."""
    travel = time_machine.travel(NOW, tick=False)
    travel.start()
    config.add_cleanup(travel.stop)


def pytest_make_parametrize_id(val, argname):
    """A file's content is no name: Windows bounds its length, and a zip's bytes change with the clock."""
    is_content = isinstance(val, str | bytes) and len(val) > 200
    is_zip = isinstance(val, bytes) and val.startswith(b"PK")
    return argname if is_content or is_zip else None


@pytest.fixture(autouse=True, scope="module")
def frozen_heap():
    """Each full collection would go over all that pytest holds. The command `protocol` thaws it again."""
    gc.collect()
    gc.freeze()


@pytest.fixture(autouse=True, scope="session")
def child_clock():
    with pytest.MonkeyPatch.context() as patch:
        for name, value in CHILD_CLOCK.items():
            patch.setenv(name, value)
        yield


@pytest.fixture(autouse=True)
def clock():
    """It stands at NOW, in UTC, until the test calls `clock.shift` or `clock.move_to`."""
    with time_machine.travel(NOW, tick=False) as traveller:
        yield traveller


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test may see or touch the real user's folder or language."""
    from poverka.model.home import Home

    monkeypatch.setenv("POVERKA_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("POVERKA_LANG", "en")
    return Home(tmp_path / "home")
