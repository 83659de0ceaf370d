import pytest


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test may see or touch the real user's folder or language."""
    from poverka.model.home import Home

    monkeypatch.setenv("POVERKA_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("POVERKA_LANG", "en")
    return Home(tmp_path / "home")
