"""The main screens as plain text. `POVERKA_RENEW=1 pytest tests/screens` writes them anew."""

import os
from pathlib import Path

import pytest

from support.scenes import SIZES, scenes

SNAPSHOTS = Path(__file__).with_name("snapshots")


@pytest.mark.parametrize("language", ["en", "ru", "zh"])
def test_the_main_screens_look_as_they_did(home, language):
    drawn = dict.fromkeys(SIZES, "")
    for name, app in scenes(home, language):
        for app.size in SIZES:
            drawn[app.size] += f"# {name}\n{app.screen}\n\n"
    for (columns, rows), text in drawn.items():
        path = SNAPSHOTS / f"{language}-{columns}x{rows}.txt"
        if os.environ.get("POVERKA_RENEW"):
            path.write_text(text, encoding="utf-8", newline="\n")
        assert text == path.read_text(encoding="utf-8")
