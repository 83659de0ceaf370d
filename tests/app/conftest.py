import pytest

from support.app import App
from support.drafts import toluene_unread


@pytest.fixture
def start(home):
    apps = []

    def start(path=None, **options):
        apps.append(App(home, path, **options))
        return apps[-1]

    yield start
    for app in apps:
        app.close()


@pytest.fixture
def path(tmp_path):
    return toluene_unread(tmp_path / "work")


@pytest.fixture
def app(start, path):
    """The cursor is on toluene's first reading."""
    return start(path)
