"""The public Python API. Only the names in `__all__` are public, as far as docs/api.md describes them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..model.assessment import Assessment
    from ..model.message import UserError
    from ..model.session import Session
    from ..profiles.engine import assess
    from .files import load
    from .papers import NoPaper, write_certificate, write_protocol

__all__ = [
    "Assessment",
    "NoPaper",
    "Session",
    "UserError",
    "assess",
    "load",
    "write_certificate",
    "write_protocol",
]

# Imported on first use: the app and `check` start without the papers.
_HOMES = {
    "Assessment": "..model.assessment",
    "NoPaper": ".papers",
    "Session": "..model.session",
    "UserError": "..model.message",
    "assess": "..profiles.engine",
    "load": ".files",
    "write_certificate": ".papers",
    "write_protocol": ".papers",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(import_module(_HOMES[name], __name__), name)
