"""Add the extra `test` to an unpacked portable build, whose own libraries stay as they are."""

import shutil
import sys
import tempfile
from pathlib import Path

from portable import WINDOWS_ONLY, install, read_project

site = Path(sys.argv[1]) / "python" / "Lib" / "site-packages"
with tempfile.TemporaryDirectory() as temporary:
    tools = Path(temporary) / "tools"
    install([*read_project()["optional-dependencies"]["test"], *WINDOWS_ONLY["test"]], tools, Path(temporary))
    present = {path.name.partition("-")[0] for path in site.iterdir()}
    for path in tools.iterdir():
        if path.name.partition("-")[0] not in present:
            shutil.move(path, site)
