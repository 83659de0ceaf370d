"""Sealing a batch's drafts and making their papers ahead, on all cores. Nothing here writes or issues."""

from collections.abc import Generator, Mapping, Sequence
from functools import partial

from ...calc.immutable import immutable
from ...model.field import Table
from ...model.message import UserError
from ...model.session import Session
from ...sessions.seal import inputs_hash
from ...sessions.writing import session_bytes
from ..clock import now
from ..issuing.issuing import seal
from ..issuing.ledger import Prepared
from ..session_files import parse_session
from ..side_by_side import side_by_side

_WEIGHT = 30  # a session's papers take as long as judging so many files


@immutable
class Ahead:
    """What another process has made of a draft. Its sessions are files, since a profile cannot be pickled."""

    draft: bytes
    sealed: bytes
    papers: Mapping[str, bytes]


def made_ahead(drafts: Sequence[Session], settings: Table) -> Generator[Ahead | None, None, None]:
    return side_by_side(partial(_ahead, settings), [session_bytes(draft) for draft in drafts], weight=_WEIGHT)


def prepared(session: Session, ahead: Ahead | None, settings: Table) -> Prepared:
    """Take what was made ahead only if it is of this very session, to the last digit. Raises UserError."""
    if ahead and ahead.draft == session_bytes(session):
        sealed = parse_session(ahead.sealed)
        if sealed.issue.inputs == inputs_hash(session):
            return Prepared(sealed, ahead.papers)
    return _prepare(session, settings)


def _prepare(session: Session, settings: Table) -> Prepared:
    return Prepared.of(seal(session, settings=settings, language=None, when=now()), settings)


def _ahead(settings: Table, draft: bytes) -> Ahead | None:
    try:
        made = _prepare(parse_session(draft), settings)
    except UserError:  # it is tried again in its turn, and refused then
        return None
    return Ahead(draft, session_bytes(made.session), made.papers)
