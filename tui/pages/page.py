"""What every page of a session offers. Pages are built afresh from each Assessment."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property, partial

from ...engine.input_limits import with_limits
from ...model.assessment import Finding, Point, worst
from ...model.edit import Edit
from ...model.field import Field, Table, holds
from ...model.message import Message, joined, msg
from ...model.session import Address
from ..cells import InputCell, adjacent, button
from ..formview import form_row, label_width, value_width
from ..mode import Command
from ..text import BLANK, ScreenLine, wrap
from .host import PageHost

ONWARD = "onward"


class SessionPage:
    id: Hashable
    title: object
    instruction: Message | None = None
    clause = ""
    observed = True  # correcting one of its values later on needs a reason

    def __init__(self, work: PageHost) -> None:
        self.work = work
        self.assessment = work.draft.assessment
        self.session = self.assessment.session

    @property
    def short(self) -> object:
        return self.title

    def owns(self, address: Address) -> bool:
        raise NotImplementedError

    def build_cells(self) -> Sequence[InputCell]:
        raise NotImplementedError

    @cached_property
    def cells(self) -> Sequence[InputCell]:
        return self.build_cells()

    @cached_property
    def findings(self) -> Sequence[Finding]:
        return [f for f in self.assessment.findings if f.status != "pass" and self.owns(f.address)]

    @property
    def status(self) -> str:
        return "invalid" if any(finding.forecast for finding in self.findings) else self.mark(self.findings)

    def is_open(self, finding: Finding) -> bool:
        """In an issued session nothing can be answered, so a doubt is a plain warning."""
        return finding.is_open_doubt and not self.session.issued

    def mark(self, findings: Sequence[Finding]) -> str:
        """Name the sign for some findings. A doubt shows even while inputs are missing."""
        status = worst(findings)
        return "doubt" if status not in ("fail", "invalid") and any(map(self.is_open, findings)) else status

    @cached_property
    def doubts(self) -> list[Finding]:
        return [finding for finding in self.findings if self.is_open(finding)]

    def doubt_near(self, cell: InputCell) -> Finding | None:
        """Return the page's open doubt whose address has most in common with the cell's."""
        return max(self.doubts, key=lambda finding: _shared(finding.address, cell.address), default=None)

    def cell_near(self, address: Address) -> InputCell:
        return max(self.cells, key=lambda cell: _shared(address, cell.address))

    def meant(self, cell: InputCell) -> object:
        """Word what an open doubt would put in the cell, if any would."""
        for finding in self.doubts:
            for address, value in finding.doubt.mend if finding.doubt else ():
                if address == cell.address:
                    return joined(cell.worded(value, unit=False), "?", separator="")
        return None

    @property
    def progress(self) -> str:
        return ""

    @property
    def missing(self) -> bool:
        """Whether something that the verdict needs is still to be entered here."""
        return any(finding.status == "incomplete" for finding in self.findings)

    @property
    def awaits_entry(self) -> bool:
        """Whether going on from the page before should stop here."""
        return self.missing

    def first_cell(self) -> InputCell:
        asked = [cell for cell in self.cells if cell.awaits_entry]
        if any(cell.value is not None for cell in self.cells):  # once begun, what is required comes first
            asked = [cell for cell in asked if cell.required] or asked
        return asked[0] if asked else self.cells[0]

    def edits(self, cell: InputCell, edit: Edit) -> list[Edit]:
        """Return the edit with any that must go before it. The last is where the cursor then is."""
        return [edit]

    def after(self, cursor: Hashable, *, stored: bool) -> InputCell | None:
        """Return the next cell to fill, or None to leave the page. Bad news is not left unseen."""
        names = [cell.id for cell in self.cells]
        later = self.cells[names.index(cursor) + 1 :] if cursor in names else self.cells
        troubled = stored and self.status in ("fail", "invalid")
        return next((cell for cell in later if cell.awaits_entry), self.cells[-1] if troubled else None)

    def is_aside(self, cell: InputCell) -> bool:
        """Whether the user went out of their way to it, and so expects the very next field after it."""
        return cell.is_optional

    def field_after(self, cursor: Hashable) -> InputCell | None:
        names = [cell.id for cell in self.cells]
        return adjacent(self.cells, self.cells[names.index(cursor)], "down") if cursor in names else None

    def neighbour(self, cell: InputCell, key: str) -> InputCell | None:
        return adjacent(self.cells, cell, key)

    def commands(self) -> Sequence[Command]:
        return ()

    def notes(self, cell: InputCell) -> Iterable[tuple[object, str]]:
        """Yield what is wrong here, the cursor's own first."""

        def rank(finding: Finding) -> tuple[bool, bool]:
            mere_warning = finding.status == "warning" and not finding.forecast
            return finding.address != cell.address, mere_warning and not self.is_open(finding)

        shown = self.work.doubt_in_view  # it stands above these, with its keys
        faults = [f for f in self.findings if f.status != "incomplete" and f is not shown]
        for finding in sorted(faults, key=rank):
            yield finding.with_answer, "invalid" if finding.forecast else self.mark([finding])

    def draw(self, room: int, height: int) -> tuple[list[ScreenLine], int]:
        """Return all the page's rows, and the one that the cursor is on."""
        return self.rows(self.cells, room)

    def rows(self, cells: Sequence[InputCell], room: int) -> tuple[list[ScreenLine], int]:
        work, focus = self.work, 0
        rows: list[ScreenLine] = []
        labels, values = label_width(work, cells, room), value_width(cells)
        for cell in cells:
            current = cell.id == work.cursor
            if cell.id == ONWARD:
                rows.append(BLANK)
            if current:
                focus = len(rows)
            rows += form_row(work, cell, labels, room, self.cell_status(cell), self.meant(cell), values)
            alone = len(cells) == 2  # but for the button that leads on
            if cell.field and (current or alone) and not self.has_defect(cell):
                for item in cell.field.items:
                    rows += wrap(work.words(item), room, "", ("    • ", "dim"))
        return rows, focus

    def has_defect(self, cell: InputCell) -> bool:
        return cell.address[:1] == ("checks",) and cell.value is False

    def cell_status(self, cell: InputCell) -> str:
        """A value is marked only where something judges it."""
        if cell.value is None or cell.field is None:
            return ""
        own = [finding for finding in self.findings if finding.address == cell.address]
        if any(finding.forecast for finding in own):
            return "invalid"
        if self.meant(cell) and not own:
            return "doubt"
        return self.mark(own) if own or cell.field.limits or cell.field.if_false else ""

    def field_cells(
        self, fields: Iterable[Field], table: Table, base: Address, point: Point | None = None
    ) -> list[InputCell]:
        """Make a cell of each field that applies, or that holds a value all the same."""
        data, cells = self.session.data, []
        wanted = {finding.address for finding in self.findings if finding.status == "incomplete"}
        for field in fields:
            address, value = (*base, *field.path), field.value_in(table)
            applies = holds(field.when, table, data)
            if applies or value is not None or address in wanted:
                shown = with_limits(self.session, field, point)
                cell = InputCell(id=address, label=field.label, field=shown, address=address, value=value)
                cell.required = address in wanted or (applies and holds(field.required, table, data))
                cell.ask = applies and holds(field.ask, table, data)
                if address in self.work.proposals or field.propose is not None:
                    cell.proposal = partial(self._usual_value, field, address)
                cells.append(cell)
        return cells

    def _usual_value(self, field: Field, address: Address) -> object:
        usual = self.work.proposals.get(address)
        return field.propose if usual is None else usual

    def onward(self) -> InputCell:
        return button(ONWARD, msg("work.onward"), self.work.next_page)


def _shared(one: Address, other: Address) -> int:
    """Count the keys that two addresses begin with in common."""
    count = 0
    for mine, theirs in zip(one, other, strict=False):
        if mine != theirs:
            break
        count += 1
    return count
