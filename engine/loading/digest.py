"""A checksum of what a procedure judges by, which stays the same when only its wording changes."""

import hashlib
import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from ...model.field import Table
from ...wording.words import LANGUAGES

_OF_HEAD = ("id", "name", "document", "instrument", "language", "sources", "second_hand", "example")
_WORDING = ("label", "help", "title", "short", "heading", "instruction", "message", "text", "note", "symbol")


def limits_digest(raw: Table) -> str:
    rules = _without_wording({key: value for key, value in raw.items() if key not in _OF_HEAD})
    return hashlib.sha256(json.dumps(rules, sort_keys=True, default=str).encode()).hexdigest()[:16]


def _without_wording(value: Any) -> Any:
    if isinstance(value, list):
        return [_without_wording(item) for item in value if not _is_translated(item)]
    if isinstance(value, Mapping):
        return {key: _without_wording(item) for key, item in value.items() if not _is_wording(key, item)}
    if isinstance(value, str):
        return " ".join(value.split())
    return str(value) if isinstance(value, Decimal) else value


def _is_wording(key: str, value: Any) -> bool:
    """A field may itself be called `title` or `note`, and is then a table of other keys."""
    return key in _WORDING and (isinstance(value, str) or _is_translated(value))


def _is_translated(value: Any) -> bool:
    return isinstance(value, Mapping) and bool(value) and all(key in LANGUAGES for key in value)
