"""Shares out the room that the page leaves: under it first, and then in a column beside it."""

from collections.abc import Callable, Sequence

from ...lab.archive.entry import ArchiveEntry
from ...model.assessment import Assessment, Point
from ..pages.host import PageHost
from ..pages.page import SessionPage
from ..pages.series import SeriesPage
from ..panels import FRAME, SIDES, Panel, stacked
from ..text import ScreenLine
from .budget import budget_panel
from .earlier import History, earlier_panel
from .errors import errors_panel
from .room import room_panel

_Size = tuple[int, int]  # columns and rows
_Maker = Callable[[int, int], Panel | None]  # for a width, and rows that it may fill
_LEAST_LIST = 8  # rows of a panel that scrolls, with its frame


class Overview:
    def __init__(self, work: PageHost) -> None:
        self._work, self._history = work, History()
        self._inputs: object = None  # what was last drawn from, so that a typed digit draws none of it anew
        self._entries: object = None
        self._point: Point | None = None  # of the page on show
        self._drawn: tuple[list[ScreenLine], list[ScreenLine]] = ([], [])

    def draw(
        self, page: SessionPage, under: _Size, beside: _Size
    ) -> tuple[list[ScreenLine], list[ScreenLine]]:
        """The first place is used as far as it is needed, and the second is filled."""
        work, archive = self._work, self._work.shell.lab.loaded_archive
        entries = archive.entries if archive else ()
        inputs = (page, work.shell.words, under, beside, self._is_indexed)
        if inputs != self._inputs or entries is not self._entries:
            self._inputs, self._entries = inputs, entries
            self._point = page.point if isinstance(page, SeriesPage) else None
            below, left_over = self._under(*under)
            self._drawn = below, self._beside(*beside, left_over, entries) if beside[0] else []
        return self._drawn

    @property
    def _is_indexed(self) -> bool:
        archive = self._work.shell.lab.loaded_archive
        return archive is not None and archive.is_whole

    def _budget(self, room: int, spare: int) -> Panel | None:
        point = self._point or _of_note(self._work.draft.assessment)
        return budget_panel(self._work.shell.words, point, room)

    def _room(self, room: int, spare: int) -> Panel | None:
        return room_panel(self._work.shell.words, self._work.draft.assessment, room, spare)

    def _under(self, columns: int, height: int) -> tuple[list[ScreenLine], list[_Maker]]:
        lines: list[ScreenLine] = []
        left_over: list[_Maker] = []
        for make in (self._budget, self._room):
            panel = make(columns - SIDES, height - len(lines) - FRAME) if height else None
            if panel and len(lines) + len(panel.rows) + FRAME <= height:
                lines += stacked([panel], columns)
            else:
                left_over.append(make)
        return lines, left_over

    def _beside(
        self, columns: int, height: int, left_over: Sequence[_Maker], entries: Sequence[ArchiveEntry]
    ) -> list[ScreenLine]:
        words, assessment, room = self._work.shell.words, self._work.draft.assessment, columns - SIDES
        pasts = self._history.before(assessment.session, entries)
        kept = _LEAST_LIST * 2 if pasts else _LEAST_LIST + 4
        spare, small = height, []
        for make in left_over:
            if (panel := make(room, 0)) and spare - len(panel.rows) - FRAME >= kept:
                small.append(panel)
                spare -= len(panel.rows) + FRAME
        # That there are none is said only when it is known.
        if pasts or (self._is_indexed and assessment.session.instrument.serial):
            small.insert(0, earlier_panel(words, assessment, pasts, self._point, room, spare // 2 - FRAME))
        space = height - sum(len(panel.rows) + FRAME for panel in small) - FRAME
        errors = errors_panel(words, assessment.points, self._point, room, space)
        return stacked([errors, *small], columns, height)


def _of_note(assessment: Assessment) -> Point | None:
    """Away from any series, the budget shown is that of a point that failed, or else of the last."""
    points = [point for point in assessment.points if point.live and point.budget]
    return next((point for point in points if point.failed), points[-1] if points else None)
