"""Finds the procedure of a session."""

import tomllib
from collections.abc import Mapping
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from ..model.message import UserError
from ..model.profile import Profile
from ..sessions.tables import unknown
from .loader import load_profile
from .registry import BUILT_IN


@cache
def built_in(procedure: str) -> Profile:
    folder = Path(__file__).parent / BUILT_IN[procedure]
    text = (folder / "profile.toml").read_text(encoding="utf-8")
    return load_profile(tomllib.loads(text, parse_float=Decimal), folder=folder)


def profile_of(raw: Mapping[str, Any]) -> Profile:
    """Return the procedure that a session file's tables name."""
    procedure = raw.get("procedure")
    if not isinstance(procedure, str):
        raise UserError("files.no-procedure")
    if procedure not in BUILT_IN:
        raise unknown(procedure, BUILT_IN, "files.unknown-procedure").at("procedure")
    return built_in(procedure)
