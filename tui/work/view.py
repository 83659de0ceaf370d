"""Lays out the workspace: alarms on top, the steps at the left, the page and its notes at the right."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ...model.message import msg
from ..formview import entry_notes
from ..pages.page import Page
from ..pages.series import SeriesPage
from ..text import BLANK, MARKS, Line, Style, filled, fit, line, pad, width, window, wrap

if TYPE_CHECKING:
    from .workspace import Workspace


def status(work: "Workspace") -> Line:
    verdict, state = work.draft.assessment.verdict, work.draft.saver.state
    kind = "issued" if work.draft.session.issued and state.kind == "saved" else state.kind
    saved = work.words(msg(f"work.state-{kind}"))
    # Of one width, so that a save redraws nothing but this word.
    room = max(width(saved), *(width(work.words(msg(f"work.state-{name}"))) for name in ("saved", "saving")))
    bad = verdict in ("fail", "invalid")
    return (
        (f" {work.words(msg(f'common.{verdict}')).upper()} ", "alarm" if bad else "bar"),
        ("· ", "bar"),
        (pad(saved, room) + " ", "alarm" if state.cause else "bar"),
    )


def draw(work: "Workspace", columns: int, height: int) -> list[Line]:
    banners = [
        fit(spans, columns, style)
        for text, style in _banners(work)
        for spans in wrap(work.words(text), columns - 1, style, (" ", style))
    ][:5]
    height -= len(banners)
    side = 20 if columns < 100 else 30
    room = min(columns - side - 3, 120)
    steps, page = _sidebar(work, side, height), _page(work, room, height)
    return [*banners, *((*left, ("│ ", "dim"), *right) for left, right in zip(steps, page, strict=True))]


def _banners(work: "Workspace") -> Iterator[tuple[object, Style]]:
    state = work.draft.saver.state
    if state.cause is not None:
        yield msg("work.not-saved", cause=state.cause), "alarm"
    for message in (*work.papers.changes(), *work.capture.alerts()):
        yield message, "alarm"
    if (failure := work.stopped) is not None and work.page.id != "result":
        clause = failure.clause if failure.on_sight else work.draft.session.profile.stop_clause
        yield msg("work.stopped", clause=msg("common.clause", clause=clause or "—")), "alarm"


def _sidebar(work: "Workspace", room: int, height: int) -> list[Line]:
    pages, current, sensor = work.pages, work.page, work.capture.sensor_text()
    key = (current, room, height, sensor, work.shell.words)
    if work.sidebar[0] != key:
        foot = [BLANK, *wrap(sensor, room - 1, "accent", (" ", ""))[:2]] if sensor else []
        rows = window([_step(work, page, room) for page in pages], pages.index(current), height - len(foot))
        work.sidebar = (key, [fit(spans, room) for spans in (*filled(rows, height - len(foot)), *foot)])
    return work.sidebar[1]


def _step(work: "Workspace", page: Page, room: int) -> Line:
    status, progress = page.status, page.progress and f" {page.progress}"
    style: Style = "bar" if page.id == work.page_id else "dim" if status == "void" else ""
    title = pad(work.words(page.short), room - 4 - len(progress))
    return ((" ", ""), MARKS[status], (" ", ""), (title + progress, style))


def _page(work: "Workspace", room: int, height: int) -> list[Line]:
    page, words, cell = work.page, work.words, work.cell
    clause = words(msg("common.clause", clause=page.clause)) if page.clause else ""
    top: list[Line] = [((pad(words(page.title), room - width(clause) - 1) + " ", "bold"), (clause, "dim"))]
    top += wrap(words(page.instruction), room, "dim") if page.instruction else ()
    point = page.point if isinstance(page, SeriesPage) else None
    for hint in point.hints if point else ():
        top += wrap(words(hint), room, "accent")
    top += [BLANK] if page.id != "result" and (point is None or height > 22) else []
    notes = _notes(work, room, max(height // 3, 7))
    space = height - len(top) - len(notes)
    rows, focus = page.draw(room, space)
    return filled(
        [
            *top,
            *filled(
                window(rows, focus, space, 6 if work.refusal or (cell.field and cell.field.items) else 1),
                space,
            ),
            *notes,
        ],
        height,
    )


def _notes(work: "Workspace", room: int, most: int) -> list[Line]:
    """Whole notes only: the first always, and the others as far as they fit."""
    words, page, cell = work.words, work.page, work.cell
    title = words(page.title)
    told = [work.noted(_without(title, words(text)), status, room) for text, status in page.notes(cell)]
    rows = entry_notes(work, room, help=not told and cell.place is None)
    rows += [
        row
        for text in (*work.timers.texts(), *work.capture.texts())
        for row in wrap(words(text), room, "accent")
    ]
    shown: list[Line] = []
    for number, note in enumerate(told):
        if shown and len(shown) + len(note) + len(rows) + (number < len(told) - 1) > most:
            shown.append(line("  " + words(msg("work.more-notes", count=len(told) - number)), "dim"))
            break
        shown += note
    return [*shown, *rows][: most + 3]


def _without(title: str, text: str) -> str:
    """On a point's own page, its findings need not name it."""
    rest = text.removeprefix(title)
    return (
        rest[1:].strip()[:1].upper() + rest[1:].strip()[1:] if rest != text and rest[:1] in ",:：" else text
    )
