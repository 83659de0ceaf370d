"""The public Python API. Only the names in `__all__` are public, as far as docs/api.md describes them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..engine.assess import assess
    from ..lab.issuing.papers import write_certificate, write_protocol
    from ..lab.session_files import load
    from ..model.assessment import Assessment
    from ..model.message import UserError
    from ..model.session import Session
    from ..papers.kinds import NoPaper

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
    "NoPaper": "..papers.kinds",
    "Session": "..model.session",
    "UserError": "..model.message",
    "assess": "..engine.assess",
    "load": "..lab.session_files",
    "write_certificate": "..lab.issuing.papers",
    "write_protocol": "..lab.issuing.papers",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(import_module(_HOMES[name], __name__), name)
