"""What the user has said that a list's columns are. It is kept for the next import."""

import re
from collections.abc import Mapping

from ...model.home import Home
from ...sessions.checker import as_table
from ...sessions.shared_file import changing, load_shared

# By header: a field's key, a key of the lab's own (x_…), or IGNORE.
ColumnMap = Mapping[str, str]
IGNORE = "ignore"
KEEP = "keep"  # under a key of the lab's own that is made from the header


def header_key(header: str) -> str:
    """Case does not count, except in a symbol: U is not u."""
    header = " ".join(header.split())
    return header.casefold() if len(header) > 2 else header


def own_key(header: str) -> str:
    return "x_" + (re.sub(r"\W+", "_", header.casefold()).strip("_")[:60] or "column")


def load_mapping(home: Home) -> dict[str, str]:
    return load_shared(home.import_columns, _mapping)


def _mapping(tables: Mapping[str, object]) -> dict[str, str]:
    columns = as_table(tables.get("columns", {}), "columns")
    return {header_key(header): str(target) for header, target in columns.items()}


def remember_mapping(home: Home, chosen: ColumnMap) -> None:
    """A column with no header is known only by its place, which says nothing of the next file."""
    named = {header: target for header, target in chosen.items() if not re.fullmatch(r"#[0-9]+", header)}
    if named:
        with changing(home.import_columns, _mapping) as tables:
            tables["columns"] = _mapping(tables) | named
