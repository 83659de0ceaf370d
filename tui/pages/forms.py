"""Pages that are one plain form: the instrument, and those that a profile declares."""

from collections.abc import Iterable, Sequence
from functools import partial

from typing_extensions import override

from ...lab.settings import verifiers
from ...model.defects import defect_words
from ...model.edit import Edit
from ...model.message import msg
from ...model.profile import Page
from ...model.schema import INSTRUMENT, head_fields
from ...model.session import Address
from ..cells import InputCell
from ..picker import Item
from .defects import defect_cells, edits_to_start
from .host import PageHost
from .page import SessionPage
from .remembered import NameOffers

_OFTEN_GIVEN = ("registry_number", "year", "place")


class InstrumentPage(SessionPage):
    id = "instrument"
    title = msg("work.instrument")
    instruction = msg("work.instrument-about")
    observed = False

    @override
    def owns(self, address: Address) -> bool:
        if address[:1] == ("instrument",):
            return True
        return len(address) == 1 and address[0] not in ("series", "standards")  # a key of the file's head

    @override
    def build_cells(self) -> Sequence[InputCell]:
        session = self.session
        cells = [
            *self.field_cells(INSTRUMENT, session.get("instrument") or {}, ("instrument",)),
            *self.field_cells(head_fields(session.profile), session.data, ()),
        ]
        names = verifiers(self.work.shell.lab.last_settings)
        for cell in cells:
            if cell.address in (("verifier",), ("checker",)) and names:
                cell.suggest = lambda cell=cell: [
                    Item(name, partial(self.work.choose, cell, name)) for name in names
                ]
                cell.hint = msg("work.tab-verifiers")
            elif cell.is_optional and cell.hint is None:
                cell.hint = msg("work.optional")
        NameOffers(self.work).attach(cells)
        # What the papers need comes first; the rest is there for whoever wants it.
        return [*sorted(cells, key=_rank), self.onward()]

    @override
    def first_cell(self) -> InputCell:
        """Whoever comes back to a page that is whole has most likely come for what it did not ask."""
        spare = (cell for cell in self.cells if cell.is_optional and cell.value is None)
        if self.session.issued or any(cell.awaits_entry for cell in self.cells):
            return super().first_cell()
        return next(spare, self.cells[0])


def _rank(cell: InputCell) -> int:
    if not cell.is_optional:
        return -1
    key = cell.address[-1]
    return _OFTEN_GIVEN.index(key) if key in _OFTEN_GIVEN else len(_OFTEN_GIVEN)


class DeclaredPage(SessionPage):
    """A profile's checks, and the parameters that belong with them."""

    def __init__(self, work: PageHost, page: Page) -> None:
        super().__init__(work)
        self.id, self.title = page.id, page.title
        self.instruction, self.clause = page.instruction, page.clause
        profile = self.session.profile
        self._checks = [field for field in profile.checks if field.page == page.id]
        self._setup = [field for field in profile.setup if field.page == page.id]
        self.observed = page.id != "setup"
        if self._checks and not self.instruction:
            self.instruction = msg("work.check-about")

    @override
    def owns(self, address: Address) -> bool:
        if address[:1] == ("defects",):
            return any((field.key,) == address[1:2] for field in self._checks)
        if address[:1] not in (("checks",), ("setup",)):
            return False
        fields = self._checks if address[0] == "checks" else self._setup
        return any(field.path == address[1:] for field in fields)

    @property
    def _untouched(self) -> bool:
        return all(cell.value is None for cell in self.cells)

    @property
    @override
    def awaits_entry(self) -> bool:
        asked = [cell.field for cell in self.cells if cell.awaits_entry and cell.field]
        # A draft made from an earlier one has its page filled, but for what is not carried over.
        is_new = not self.session.checks and not self.session.series
        left_out = is_new and any(field.this_visit for field in asked)
        return self.missing or left_out or (self._untouched and bool(asked))

    @property
    @override
    def status(self) -> str:
        return "void" if self._checks and not self.findings and self._untouched else super().status

    @override
    def build_cells(self) -> Sequence[InputCell]:
        cells = []
        for cell in self.field_cells(self._checks, self.session.checks, ("checks",)):
            cells.append(cell)
            if cell.field and self.has_defect(cell):
                cells += defect_cells(self.work, cell.field)
        return [*cells, *self.field_cells(self._setup, self.session.setup, ("setup",)), self.onward()]

    @override
    def edits(self, cell: InputCell, edit: Edit) -> list[Edit]:
        if cell.address[0] == "defects":
            return [*edits_to_start(self.session, cell.address[1]), edit]
        return [edit]

    @override
    def notes(self, cell: InputCell) -> Iterable[tuple[object, str]]:
        failed = [other.field for other in self.cells if other.field and self.has_defect(other)]
        if not self.session.issued and not all(defect_words(self.session, check) for check in failed):
            yield msg("answers.defect-hint"), "void"
        yield from super().notes(cell)
