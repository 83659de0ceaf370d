"""What a session remembers of each record or standard that it has in common with its visit."""

from collections.abc import Sequence
from typing import NamedTuple

from ...model.edit import Edit
from ...model.session import Session


class Copy(NamedTuple):
    """With the two digests, a later exchange can tell which side has changed it."""

    id: str
    own: str  # of the session's version, at the last exchange
    seen: str  # of the visit's


def copies_in(texts: Sequence[str]) -> list[Copy]:
    return [Copy(*[*text.split(), "", "", ""][:3]) for text in texts]


def remembering(session: Session, key: str, copies: Sequence[Copy]) -> list[Edit]:
    old, new = session.get("visit", key), [" ".join(copy).strip() for copy in copies] or None
    return [] if old == new else [Edit(("visit", key), old, new, "program", logged=False)]
