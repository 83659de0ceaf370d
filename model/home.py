"""The folder that holds a user's sessions, register and settings."""

import os
from pathlib import Path

from ..calc.immutable import immutable


@immutable
class Home:
    """Names places only: a folder is made when something is first saved in it."""

    root: Path

    @classmethod
    def default(cls) -> "Home":
        if named := os.environ.get("POVERKA_HOME"):
            return cls(Path(named).expanduser().absolute())
        from platformdirs import user_data_path

        return cls(user_data_path("poverka", appauthor=False))

    def portable(self, path: Path) -> str:
        """Within the home, a path is kept relative: the home may be moved or copied."""
        path = path.absolute()
        return path.relative_to(self.root).as_posix() if path.is_relative_to(self.root) else str(path)

    @property
    def sessions(self) -> Path:
        return self.root / "sessions"

    @property
    def papers(self) -> Path:
        return self.root / "papers"

    @property
    def issued(self) -> Path:
        return self.root / "issued"

    @property
    def unfinished(self) -> Path:
        """Has a note for each issue that is under way, or that a kill cut short."""
        return self.issued / ".unfinished"

    @property
    def visits(self) -> Path:
        return self.root / "visits"

    @property
    def discarded(self) -> Path:
        return self.root / "discarded"

    @property
    def renaming(self) -> Path:
        """Has a note for each renaming that is under way, or that a kill cut short."""
        return self.root / ".renaming"

    @property
    def profiles(self) -> Path:
        return self.root / "profiles"

    @property
    def devices(self) -> Path:
        return self.root / "devices"

    @property
    def cache(self) -> Path:
        return self.root / "cache"

    @property
    def settings(self) -> Path:
        return self.root / "settings.toml"

    @property
    def register(self) -> Path:
        return self.root / "standards.toml"

    @property
    def instrument_types(self) -> Path:
        return self.root / "instrument-types.toml"

    @property
    def uploads(self) -> Path:
        return self.root / "uploads"

    @property
    def import_columns(self) -> Path:
        return self.root / "import-columns.toml"
