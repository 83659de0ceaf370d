"""All that a page may ask of the editor that shows it."""

from collections.abc import Mapping, Sequence

from ...lab.archive.remembered import Recollection
from ...lab.drafts.draft import Draft
from ...model.assessment import Finding
from ...model.edit import Edit
from ...model.session import Address
from ..editor import Editor
from ..mode import ModeStack


class PageHost(Editor):
    def __init__(self, shell: ModeStack, draft: Draft) -> None:
        super().__init__(shell)
        self.draft = draft
        self.proposals: Mapping[Address, object] = {}  # from the visit's last like instrument
        self.recollection = Recollection()

    def change(self, edits: Sequence[Edit], *, undoable: bool = True) -> None:
        """Record edits, and leave the cursor where it is."""
        raise NotImplementedError

    def enter(self, edits: Sequence[Edit]) -> None:
        """Record the edits of one entry, and move on from the last of them."""
        raise NotImplementedError

    def go_to(self, address: Address) -> None:
        """Put the cursor on an input, or as near to it as there is a cell."""
        raise NotImplementedError

    def go_to_doubt(self, finding: Finding) -> None:
        """Put the cursor as near to it as there is a cell, and make it the doubt in view."""
        raise NotImplementedError

    @property
    def doubt_in_view(self) -> Finding | None:
        """The open doubt that is shown first, and that the keys answer."""
        raise NotImplementedError

    def go_to_first_cell(self) -> None:
        """Put the cursor where it would stand if the page had just been opened."""
        raise NotImplementedError

    def objections(self) -> Sequence[object]:
        """Say why the session's result does not stand as it was issued, if it does not."""
        return ()

    def next_page(self) -> None:
        raise NotImplementedError

    def series_is_next(self) -> bool:
        """Whether the next page that awaits an entry is a series."""
        raise NotImplementedError
