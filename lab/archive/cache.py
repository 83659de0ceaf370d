"""The archive's index in SQLite. A cache: it may be lost or damaged any time, at no cost but speed."""

import contextlib
import sqlite3
import zlib
from collections.abc import Container, Iterator, Mapping, Sequence
from pathlib import Path

from ...sessions.atomic import discard

Row = tuple[str, ...]


class Index:
    """Rows of text by file name. Each copy of the app writes only the rows that it has changed."""

    def __init__(self, path: Path, columns: Sequence[str], version: str) -> None:
        self._path, self._columns, self._version = path, tuple(columns), version

    def read(self) -> dict[str, Row]:
        """Return the rows that this version wrote. SQLite misses a changed byte, so each has a sum."""
        rows: dict[str, Row] = {}
        if self._path.is_file():
            with self._opened() as database:
                found = database.execute("SELECT * FROM sessions").fetchall()
                rows = {row[0]: row[1:-1] for row in found if row[-1] == self._sum(row[:-1])}
        return rows

    def write(self, changed: Mapping[str, Row], keep: Container[str] | None = None) -> None:
        """Put in the changed rows. With `keep`, take out those of all other files."""
        rows = [(name, *row, self._sum((name, *row))) for name, row in changed.items() if _is_text(name)]
        places = ", ".join("?" * (len(self._columns) + 2))
        with self._opened() as database, database:
            database.executemany(f"INSERT OR REPLACE INTO sessions VALUES ({places})", rows)
            if keep is not None:
                gone = [row for row in database.execute("SELECT file FROM sessions") if row[0] not in keep]
                database.executemany("DELETE FROM sessions WHERE file = ?", gone)

    @contextlib.contextmanager
    def _opened(self) -> Iterator[sqlite3.Connection]:
        """Any fault is swallowed. A damaged file is removed, so that the next write makes a new one."""
        database = self._connect()
        try:
            yield database
        except sqlite3.Error as error:
            database.close()
            if not _is_busy(error):
                discard(self._path)
        finally:
            database.close()

    def _connect(self) -> sqlite3.Connection:
        for _ in range(2):
            database = None
            try:
                self._path.parent.mkdir(parents=True, exist_ok=True)
                database = sqlite3.connect(self._path, timeout=2)
                return self._prepared(database)
            except (sqlite3.Error, OSError, ValueError) as error:
                if database is not None:
                    database.close()
                if _is_busy(error):
                    break
                discard(self._path)
        return self._prepared(sqlite3.connect(":memory:"))

    def _prepared(self, database: sqlite3.Connection) -> sqlite3.Connection:
        database.execute("PRAGMA synchronous = OFF")
        columns = ", ".join(f'"{name}" TEXT' for name in self._columns)
        database.execute(
            f"CREATE TABLE IF NOT EXISTS sessions (file TEXT PRIMARY KEY, {columns}, sum INTEGER)"
        )
        found = [column[1] for column in database.execute("PRAGMA table_info(sessions)")]
        if found != ["file", *self._columns, "sum"]:
            raise sqlite3.DatabaseError(found)
        return database

    def _sum(self, row: Sequence[object]) -> int:
        return zlib.crc32("\0".join(map(str, (self._version, *row))).encode(errors="replace"))


def _is_busy(error: Exception) -> bool:
    return getattr(error, "sqlite_errorname", "").startswith(("SQLITE_BUSY", "SQLITE_LOCKED"))


def _is_text(name: str) -> bool:
    """A file's name may hold bytes of no encoding. Such a file is judged each time."""
    return name.encode(errors="replace").decode() == name
