"""The daily batch for the state registry: what waits, what it lacks, the uploads and their answers."""

import threading
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from typing_extensions import override

from ..calc.immutable import immutable
from ..lab.archive.entry import ArchiveEntry
from ..lab.arshin.accreditation import Unreported, write_accreditation
from ..lab.arshin.answers import Answer, Pairing, apply_answer, pair, uploads_for
from ..lab.arshin.batch import Batch, Candidate, rejection, reminders, write_batch
from ..lab.arshin.marks import mark_by_hand, name_of
from ..lab.arshin.questions import Question, unanswered
from ..lab.arshin.uploads import Report, Upload, load_uploads, settled, take_back, write_again
from ..lab.clock import now
from ..model.message import Message, UserError, joined, msg
from .arshin_table import QuestionTable
from .form import PathPrompt
from .jobs import outcome_or_error
from .mode import ModeStack
from .panels import indented
from .picker import Confirmation, Item, Picker
from .reader import Reader
from .text import BLANK, ScreenLine, filled, wrap
from .written_files import show_written

_MOST_CLOSED = 20  # uploads that are listed although nothing is left to do with them


def open_batch(
    shell: ModeStack,
    entries: Sequence[ArchiveEntry] | None = None,
    *,
    closed: Callable[[], object] = lambda: None,
) -> None:
    """Open the batch of these sessions, or else of all that wait."""
    shell.push(BatchScreen(shell, entries, closed))


@immutable
class _View:
    batch: Batch
    unreported: Unreported
    uploads: Sequence[Upload]
    warnings: Sequence[Message]


class BatchScreen(Picker):
    stays_open = True

    def __init__(
        self, shell: ModeStack, entries: Sequence[ArchiveEntry] | None, closed: Callable[[], object]
    ) -> None:
        super().__init__(shell, msg("arshin.title"))
        self._chosen, self._closed = None if entries is None else list(entries), closed
        self._archive, self._papers = shell.lab.archive, shell.lab.home.papers
        self._turn = threading.Lock()
        self._told: list[Message] = []  # of what a kill left unfinished, which is found only once
        self._work()

    @override
    def close(self) -> None:
        self._closed()

    @override
    def draw(self, width: int, height: int) -> Sequence[ScreenLine]:
        if self.items:
            return super().draw(width, height)
        rows = [*wrap(self.words(self.about), width - 2), BLANK, *self.notice_lines(width - 2)]
        return filled(indented(rows), height)

    def _work(
        self, work: Callable[[], Any] = lambda: None, done: Callable[[Any], object] = lambda result: None
    ) -> None:
        """Do it in the background, and then list all anew. Nothing can be chosen meanwhile."""

        def run() -> tuple[Any, _View | UserError]:
            with self._turn:
                return outcome_or_error(work), outcome_or_error(self._look)

        def show(both: tuple[Any, _View | UserError]) -> None:
            result, view = both
            self.about = ""
            if isinstance(view, _View):
                self._list(view)
            if not isinstance(result, UserError):
                done(result)
            for error in (result, view):
                if isinstance(error, UserError):
                    raise error

        self.items, self.about, self.selected = (), msg("arshin.working"), 0
        self.shell.jobs.background(run, show)

    def _look(self) -> _View:
        archive = self._archive
        with settled(archive) as report:
            batch, unreported = Batch(archive, self._chosen), Unreported(archive, self._chosen)
        self._told += [note for note in report.notes if note not in self._told]
        warnings = [*self._told, *batch.held, *batch.warnings(batch.ready), *reminders(archive)]
        return _View(batch, unreported, load_uploads(archive.home)[0][::-1], warnings)

    def _list(self, view: _View) -> None:
        batch, listed = view.batch, msg("arshin.in-batch")
        self.about = msg("arshin.summary", count=len(batch.candidates), ready=len(batch.ready))
        self.items = [
            *self._steps(view),
            *(
                Item(
                    name_of(c.entry),
                    partial(self._choose_session, batch, c),
                    joined(
                        c.entry.date,
                        rejection(c.entry),
                        None if c.is_ready else msg("arshin.lacks-short"),
                        separator=" · ",
                    ),
                    listed,
                    "pass" if c.is_ready else "incomplete",
                )
                for c in batch.candidates
            ),
            *(
                Item(upload.name, partial(self._choose_upload, upload), upload.state, msg("arshin.uploads"))
                for place, upload in enumerate(view.uploads)
                if place < _MOST_CLOSED or (upload.is_open and upload.for_arshin)
            ),
        ]

    def _steps(self, view: _View) -> list[Item]:
        """The first is what is to be done next."""
        batch, unreported, items = view.batch, view.unreported, []
        entries = [candidate.entry for candidate in batch.candidates]
        write = partial(self._write, entries)
        if lacking := unanswered(batch.questions):
            title = msg("arshin.fill", count=sum(1 for question in lacking if question.fault))
            items.append(Item(title, partial(self._ask, lacking, (msg("work.export"), write))))
        if ready := [candidate.entry for candidate in batch.ready]:
            items.append(Item(msg("arshin.write", count=len(ready)), partial(self._write, ready)))
        if any(upload.is_open and upload.for_arshin for upload in view.uploads):
            items.append(Item(msg("arshin.read"), self._ask_answer))
        if unreported.entries:
            title = msg("arshin.write-accreditation", count=len(unreported.entries))
            items.append(Item(title, partial(self._accreditation, unreported)))
        for key, notes, status in (
            ("arshin.warnings", view.warnings, "warning"),
            ("arshin.passed-over", [*batch.passed_over, *unreported.notes], ""),
        ):
            if notes:
                title = msg(key, count=len(notes))
                items.append(Item(title, partial(self._read, title, notes), status=status))
        if questions := [*batch.questions, *unreported.questions]:
            items.append(
                Item(msg("arshin.review"), partial(self._ask, questions, (msg("app.back"), self._work)))
            )
        if entries:
            items.append(Item(msg("arshin.all-sent"), partial(self._mark_sent, entries)))
        return items

    def _ask(self, questions: Sequence[Question], button: tuple[Message, Callable[[], object]]) -> None:
        self.shell.push(QuestionTable(self.shell, self.title, questions, button=button, left=self._work))

    def _read(self, title: object, notes: Sequence[object]) -> None:
        self.shell.push(Reader(self.shell, title, [(1, note) for note in notes]))

    def _confirm(self, about: object, title: Message, run: Callable[[], object]) -> None:
        self.shell.push(Confirmation(self.shell, self.title, [Item(title, run)], about=about))

    def _write(self, entries: Sequence[ArchiveEntry]) -> None:
        self._work(partial(write_batch, self._archive, entries, self._papers), self._written)

    def _written(self, report: Report) -> None:
        notes = [*report.held, *report.notes]
        show_written(
            self.shell, report.written, notes or ([] if report.written else [msg("arshin.nothing-waits")])
        )

    def _done(self, report: Report) -> None:
        if len(report.notes) > 1:
            self._read(self.title, report.notes)
        else:
            self.shell.say(report.notes[0])

    def _accreditation(self, unreported: Unreported) -> None:
        def write(final: bool) -> None:
            work = partial(write_accreditation, self._archive, unreported.entries, self._papers, final=final)
            self._work(work, self._written)

        def choose() -> None:
            items = [
                Item(msg("arshin.as-drafts"), partial(write, False)),
                Item(msg("arshin.as-final"), partial(write, True)),
            ]
            self.shell.push(Picker(self.shell, msg("arshin.accreditation"), items))

        if lacking := unanswered(unreported.questions):
            self._ask(lacking, (msg("arshin.write-accreditation", count=len(unreported.entries)), choose))
        else:
            choose()

    def _choose_session(self, batch: Batch, candidate: Candidate) -> None:
        def narrow(entries: Sequence[ArchiveEntry]) -> None:
            self._chosen = list(entries)
            self._work()

        entry = candidate.entry
        others = [other.entry for other in batch.candidates if other is not candidate]
        items = [
            Item(msg("arshin.leave-out"), partial(narrow, others)),
            Item(msg("arshin.one-sent"), partial(self._mark_sent, [entry])),
        ]
        about = joined(entry.summary, rejection(entry), separator=" · ")
        self.shell.push(Picker(self.shell, name_of(entry), items, about=about))

    def _mark_sent(self, entries: Sequence[ArchiveEntry]) -> None:
        def mark() -> Report:
            count, notes = mark_by_hand(self._archive, entries, sent=True, when=now())
            return Report(notes=[*notes, msg("arshin.marked", count=count, state=msg("arshin.state-sent"))])

        about = msg("arshin.sent-about", count=len(entries))
        self._confirm(about, msg("arshin.mark-now"), partial(self._work, mark, self._done))

    def _choose_upload(self, upload: Upload) -> None:
        items = [Item(msg("arshin.show-list"), partial(self._read, upload.name, upload.lines()))]
        if upload.for_arshin:
            items.append(Item(msg("arshin.read"), partial(self._ask_answer, upload.name)))
        if upload.is_open:
            again = partial(write_again, self._archive, upload.name, self._papers)
            back = partial(self._work, partial(take_back, self._archive, upload.name), self._done)
            title = msg("arshin.take-back")
            items.append(Item(msg("arshin.write-again"), partial(self._work, again, self._written)))
            items.append(Item(title, partial(self._confirm, msg("arshin.take-back-about"), title, back)))
        self.shell.push(Picker(self.shell, upload.name, items, about=upload.state))

    def _ask_answer(self, name: str | None = None) -> None:
        def read(path: Path) -> None:
            answer = Answer.of(path)
            uploads = [] if name else uploads_for(answer, self._archive)
            if len(uploads) > 1:
                items = [
                    Item(u.name, partial(self._pair, answer, u.name), u.sessions[0].name) for u in uploads
                ]
                self.shell.push(Picker(self.shell, msg("arshin.read"), items, about=msg("arshin.which")))
            else:
                self._pair(answer, name or uploads[0].name)

        self.shell.push(PathPrompt(self.shell, msg("arshin.read"), read, about=msg("arshin.read-about")))

    def _pair(self, answer: Answer, name: str) -> None:
        pairing = pair(answer, name, self._archive)
        apply = partial(self._work, partial(apply_answer, answer, name, self._archive), self._done)
        about = joined(name, pairing.upload.state, separator=": ")
        confirm = partial(self._confirm, about, msg("arshin.apply"), apply)
        accept = (msg("arshin.go-on"), apply if pairing.is_applied else confirm)
        self.shell.push(Reader(self.shell, msg("arshin.pairing"), _pairing_lines(pairing), accept=accept))


def _pairing_lines(pairing: Pairing) -> list[tuple[int, object]]:
    upload = pairing.upload
    lines: list[tuple[int, object]] = [
        (1, msg("arshin.already-applied" if pairing.is_applied else "arshin.pairing-about"))
    ]
    if pairing.warnings:
        lines.append((0, msg("arshin.warnings", count=len(pairing.warnings))))
        lines += [(1, warning) for warning in pairing.warnings]
    lines.append((0, joined(upload.name, upload.state, separator=": ")))
    return lines + [(1, text) for text in upload.lines()]
