"""Lays out the workspace: alarms on top, then the steps, the page with its notes, and the overview."""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING

from ...model.assessment import Finding
from ...model.explain import is_clause
from ...model.message import joined, msg
from ...sessions.events import annulment
from ..formview import entry_notes
from ..pages.page import SessionPage
from ..pages.series import SeriesPage
from ..pages.verdict import outcome_of
from ..panels import LARGE, Panel, divider, framed, indented, side_by_side
from ..text import (
    BLANK,
    MARKS,
    ScreenLine,
    StyleName,
    drawn_window,
    filled,
    fit,
    line,
    pad,
    pad_apart,
    width,
    window,
    wrap,
)
from .capture import Capture
from .doubts import keys_hint
from .papers import PaperActions
from .session_editor import SessionEditor
from .timers import Timers

if TYPE_CHECKING:
    from ..overview.overview import Overview

_NEAR = 12
_LEAST_PAGE, _NOTES = 19, 4  # rows that a page keeps, and keeps for its notes, when panels stand under it
_LEAST_PANEL, _LEAST_FORM = 5, 12  # rows


class WorkspaceView:
    def __init__(self, work: SessionEditor, timers: Timers, capture: Capture, papers: PaperActions) -> None:
        self._work, self._timers, self._capture, self._papers = work, timers, capture, papers
        self._sidebar_rows: list[ScreenLine] = []
        self._sidebar_inputs: object = None  # what those rows were drawn from

    def title(self) -> object:
        session = self._work.draft.session
        instrument, kind = session.instrument, session.head.kind
        name = joined(instrument.model, instrument.serial and f"№ {instrument.serial}")
        named_kind = msg(f"common.{kind}") if kind else None
        return joined(name if name.parts else None, session.profile.name, named_kind, separator=" · ")

    def status(self) -> ScreenLine:
        draft, words = self._work.draft, self._work.words
        state = self._work.save_state
        kind = "issued" if draft.session.issued and state.kind == "saved" else state.kind
        # Of one width, so that a save redraws nothing but this word.
        room = max(width(words(msg(f"work.state-{name}"))) for name in (kind, "saved", "saving"))
        outcome = outcome_of(draft.assessment)
        sign = MARKS["doubt"][0] if outcome.status == "doubt" else None
        word = outcome.word if annulment(draft.session) else joined(sign, draft.assessment.worded_verdict)
        is_disputed = outcome.status == "pass" and self._papers.changes()
        return (
            (f" {words(word).upper()} ", "bar" if is_disputed else outcome.band),
            ("· ", "bar"),
            (pad(words(msg(f"work.state-{kind}")), room) + " ", "alarm" if state.cause else "bar"),
        )

    def draw(self, columns: int, height: int) -> list[ScreenLine]:
        alarms: list[ScreenLine] = []
        for text in self._alarms():
            rows = wrap(self._work.words(text), columns - 1, "alarm", (" ", "alarm"))
            alarms += [fit(spans, columns, "alarm") for spans in rows]
        del alarms[5:]
        height -= len(alarms)
        side, aside = _column_widths(columns)
        middle = columns - side - aside
        room = min(middle - 4 if columns > 80 else middle - 3, 120)
        top, notes = self._page_top(room, height), self._notes(room, max(height // 3, 7))
        space = height - 1 - len(top) - len(notes)
        rows, focus = self._work.page.draw(room, space)
        under, beside = [], []
        spare = self._spare(height, len(top) + len(rows) + max(len(notes), _NOTES))
        if aside or spare:
            under, beside = self._overview.draw(self._work.page, (middle, spare), (aside, height))
        body = self._page_body(rows, focus, notes, space - len(under))
        page = framed(self._titled([*top, *body], middle), middle, height - len(under), active=True)
        parts = (self._sidebar(side, height), [*page, *under], beside)
        return [*alarms, *side_by_side(*filter(None, parts))]

    def _spare(self, height: int, used: int) -> int:
        """Count the rows that the page can give to panels. A form keeps all: it grows as the cursor moves."""
        page = self._work.page
        spare = height - max(used + 3, _LEAST_PAGE)
        return spare if spare >= _LEAST_PANEL and (isinstance(page, SeriesPage) or page.id == "result") else 0

    @cached_property
    def _overview(self) -> "Overview":
        from ..overview.overview import Overview  # late: a small window has none

        return Overview(self._work)

    def _alarms(self) -> Iterator[object]:
        work = self._work
        if (cause := work.draft.saver.state.cause) is not None:
            yield msg("work.not-saved", cause=cause)
        yield from self._papers.changes()
        yield from self._capture.alerts()
        if (failure := work.stopped) is not None and work.page.id != "result":
            clause = failure.clause if failure.on_sight else work.draft.session.profile.stop_clause
            yield msg("work.stopped", clause=msg("common.clause", clause=clause or "—"))

    def _sidebar(self, columns: int, height: int) -> list[ScreenLine]:
        work, sensor = self._work, self._capture.sensor_text()
        inputs = (work.page, columns, height, sensor, work.shell.words)
        if inputs != self._sidebar_inputs:
            foot = [divider(), *wrap(sensor, columns - 2, "accent")[:2]] if sensor else []
            space = height - 2 - len(foot)
            draw, focus = partial(self._step, room=columns), work.pages.index(work.page)
            rows = [*filled(drawn_window(work.pages, draw, focus, space), space), *foot]
            place = line(f" {focus + 1}/{len(work.pages)} ", "dim")
            panel = Panel(work.words(msg("look.steps")), rows, place)
            self._sidebar_inputs, self._sidebar_rows = inputs, framed(panel, columns, height)
        return self._sidebar_rows

    def _step(self, page: SessionPage, room: int) -> ScreenLine:
        status, progress = page.status, page.progress and f" {page.progress}"
        style: StyleName = "dim" if status == "void" else ""
        if page.id == self._work.page_id:
            style = "bar"
        others = (self._work.words(other.short) for other in self._near(page))
        title = pad_apart(self._work.words(page.short), room - 4 - len(progress), others)
        return (MARKS[status], (" ", ""), (title + progress, style))

    def _near(self, page: SessionPage) -> Iterator[SessionPage]:
        """Yield the pages that it could be taken for: those that may be on the screen with it."""
        pages = self._work.pages
        index = pages.index(page)
        yield from pages[max(index - _NEAR, 0) : index + _NEAR]

    def _page_body(
        self, rows: list[ScreenLine], focus: int, notes: list[ScreenLine], space: int
    ) -> list[ScreenLine]:
        work, field = self._work, self._work.cell.field
        if notes and len(rows) + 3 <= space:
            notes, space = [divider(), *notes], space - 1
        elif notes and len(rows) > space > _LEAST_FORM and work.page.id != "result":
            notes, space = [*notes, BLANK], space - 1  # it scrolls anyway, so the frame may as well close
        below_cursor = 6 if work.refusal or (field and field.items) else 1
        return [*filled(window(rows, focus, space, below_cursor), space), *notes]

    def _titled(self, rows: list[ScreenLine], columns: int) -> Panel:
        page, words = self._work.page, self._work.words
        clause = f" {words(msg('common.clause', clause=page.clause))} " if is_clause(page.clause) else ""
        others = (words(other.title) for other in self._near(page))
        title = pad_apart(words(page.title), columns - 5 - width(clause), others)
        return Panel(title.rstrip(), indented(rows), line(clause, "dim"))

    def _page_top(self, room: int, height: int) -> list[ScreenLine]:
        page, words = self._work.page, self._work.words
        top: list[ScreenLine] = []
        if page.instruction:
            top += wrap(words(page.instruction), room, "dim")
        if isinstance(page, SeriesPage):
            for hint in page.point.hints:
                top += wrap(words(hint), room, "accent")
        cramped = isinstance(page, SeriesPage) and height <= 22
        return top if cramped or page.id == "result" else [*top, BLANK]

    def _notes(self, room: int, most: int) -> list[ScreenLine]:
        """Whole notes only: the first always, and the others as far as they fit."""
        work, words, cell = self._work, self._work.words, self._work.cell
        title = words(work.page.title)
        notes = [
            work.note_lines(_without(title, words(text)), status, room)
            for text, status in work.page.notes(cell)
        ]
        if (doubt := work.doubt_in_view) is not None:
            notes.insert(0, self._doubt_note(doubt, room))
        rows = entry_notes(work, room, help=not notes and cell.place is None)
        for text in (*self._timers.texts(), *self._capture.texts()):
            rows += wrap(words(text), room, "accent")
        shown: list[ScreenLine] = []
        for number, note in enumerate(notes):
            left = len(notes) - number
            for_the_count = 1 if left > 1 else 0
            if shown and len(shown) + len(note) + len(rows) + for_the_count > most:
                shown.append(line("  " + words(msg("work.more-notes", count=left)), "dim"))
                break
            shown += note
        return [*shown, *rows][: most + 3]

    def _doubt_note(self, finding: Finding, room: int) -> tuple[ScreenLine, ...]:
        work, words = self._work, self._work.words
        keys = wrap(words(keys_hint(work, finding)), room, "accent", ("  ", ""))
        if work.page.id == "result" and work.page.doubt_near(work.cell) is finding:
            return keys  # the row above has the text
        text = msg("answers.open", doubt=_without(words(work.page.title), words(finding.message)))
        return (*work.note_lines(text, "doubt", room), *keys)


def _column_widths(columns: int) -> tuple[int, int]:
    """Return those of the steps and of the overview. The page always has what it has at 80 columns."""
    if columns < LARGE:
        return 20 if columns < 100 else 30, 0
    extra = columns - LARGE
    return min(20 + extra // 5, 32), min(39 + extra // 2, 72)


def _without(title: str, text: str) -> str:
    """On a point's own page, its findings need not name it."""
    rest = text.removeprefix(title)
    if rest == text or rest[:1] not in ",:：":
        return text
    rest = rest[1:].strip()
    return rest[:1].upper() + rest[1:]
