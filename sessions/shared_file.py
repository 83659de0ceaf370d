"""A file of the home that two copies of the app, and commands beside them, read and change.

Nobody saves a copy that they read earlier. A change is made under a lock, to what the file holds then.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from ..model.message import UserError
from .atomic import discard_leftovers, save_file
from .lock import Lock
from .textfile import cause, decode, read_bytes
from .tomltext import LARGEST_FILE, dump_toml, leading_comment, parse_toml, reread

Content = TypeVar("Content")


def load_shared(path: Path, read: Callable[[dict[str, Any]], Content]) -> Content:
    """Return what `read` makes of the file's tables. A file that is not there yet has none."""
    try:
        return read(parse_toml(_text(path)))
    except UserError as error:
        raise error.at(path) from error


@contextmanager
def changing(path: Path, read: Callable[[dict[str, Any]], object]) -> Iterator[dict[str, Any]]:
    """Yield the file's tables, to be changed in place; they are then saved, with the leading comment.

    `read` must take them before and after: a damaged file is not overwritten, and none is made.
    """
    with locked(path):
        try:
            text = _text(path)
            tables = parse_toml(text)
            read(tables)
        except UserError as error:
            raise error.at(path) from error
        before = dump_toml(tables)
        yield tables
        if (after := dump_toml(tables)) == before:
            return
        comment = leading_comment(text)
        content = (f"{comment}\n\n{after}" if comment else after).encode("utf-8", errors="replace")
        try:
            read(reread(content))
        except UserError as error:
            raise UserError("saving.would-not-load", cause=error.message).at(path) from error
        save_file(path, content)


def put_keys(table: dict[str, Any], changes: Mapping[str, Any]) -> None:
    """Set these keys, and remove those that are None."""
    for key, value in changes.items():
        if value is None:
            table.pop(key, None)
        else:
            table[key] = value


def changed_keys(before: Mapping[str, Any], after: Mapping[str, Any]) -> dict[str, Any]:
    """Return what `put_keys` needs to make one table of the other. 1.50 and 1.5 differ."""
    return {
        key: after.get(key) for key in {**before, **after} if repr(before.get(key)) != repr(after.get(key))
    }


def _text(path: Path) -> str:
    try:
        exists = path.exists()
    except OSError as error:
        raise UserError(cause(error)) from error
    return decode(read_bytes(path, limit=LARGEST_FILE)) if exists else ""


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Hold the file's lock, waiting for whoever has it. Keep it short: they wait for us too."""
    lock = Lock(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if not lock.wait():
            raise UserError("saving.busy").at(path)
    except OSError as error:
        raise UserError(cause(error)).at(path) from error
    try:
        discard_leftovers(path)
        yield
    finally:
        lock.release()


@contextmanager
def holding(path: Path) -> Iterator[None]:
    """Hold a session's file for a moment. Raises UserError, which names it, if an app has it open."""
    lock = Lock(path)
    try:
        lock.acquire()
        yield
    except OSError as error:
        raise UserError(cause(error)).at(str(path)) from error
    except UserError as error:
        raise error.at(str(path)) from error
    finally:
        lock.release()
