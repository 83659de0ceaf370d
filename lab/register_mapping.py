"""What the user has said that a list's columns are. It is kept for the next import."""

import re
from collections.abc import Mapping

from ..model.home import Home
from ..model.message import UserError
from ..sessions.checker import as_table
from ..sessions.tomltext import load_toml
from ..sessions.writing import save_toml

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
    if not home.import_columns.exists():
        return {}
    raw = load_toml(home.import_columns)
    try:
        columns = as_table(raw.get("columns", {}), "columns")
    except UserError as error:
        raise error.at(home.import_columns) from error
    return {header_key(header): str(target) for header, target in columns.items()}


def remember_mapping(home: Home, chosen: ColumnMap) -> None:
    """A column with no header is known only by its place, which says nothing of the next file."""
    named = {header: target for header, target in chosen.items() if not re.fullmatch(r"#[0-9]+", header)}
    if named:
        save_toml(home.import_columns, {"columns": load_mapping(home) | named})
