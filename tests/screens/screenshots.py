"""Draws the README's pictures from the running shell: `python tests/screens/screenshots.py`."""

import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import time_machine

from poverka.model.home import Home
from support.clock import NOW
from support.picture import picture
from support.scenes import SIZES, scenes

FOLDER = Path(__file__).parents[2] / "docs" / "screens"
SMALL, LARGE = SIZES
WANTED = {"en": {"series": LARGE, "pass": SMALL}, "ru": {"fail": SMALL}, "zh": {"grid": SMALL}}


def main():
    for language, sizes in WANTED.items():
        with tempfile.TemporaryDirectory() as folder, time_machine.travel(NOW, tick=False):
            for name, app in scenes(Home(Path(folder) / "home"), language):
                if name in sizes:
                    image = picture(app.shell.frame(*sizes[name]))
                    image.quantize(128).save(FOLDER / f"{name}-{language}.png", optimize=True)


if __name__ == "__main__":
    main()
