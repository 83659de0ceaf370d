"""Review and annulment on the screen: the queue, what a reviewer reads, and the questions of each step."""

from collections.abc import Callable, Sequence
from functools import partial

from typing_extensions import override

from ..lab.archive.entry import ArchiveEntry
from ..lab.clock import now
from ..lab.issuing.dossier import dossier
from ..lab.issuing.review import annulled, change_file, queue, reviewed
from ..lab.session_files import load
from ..lab.settings import verifiers
from ..model.field import Field
from ..model.message import UserError, joined, msg
from ..model.session import Session
from ..sessions.events import review_state
from ..sessions.seal import inputs_hash
from .form import Prompt, ask_reason
from .mode import Command, ModeStack
from .picker import Confirmation, Item, Picker
from .reader import Reader

Change = Callable[[Session], Session]
Recorder = Callable[[Change], Session]  # makes the change, wherever the session is kept


class QueueScreen(Picker):
    stays_open = True

    def __init__(self, shell: ModeStack) -> None:
        super().__init__(shell, msg("review.queue"), about=msg("review.queue-about"))
        self._listed: object = None
        shell.lab.refresh_archive()

    @override
    def resume(self) -> None:
        super().resume()
        self.shell.lab.refresh_archive()

    @override
    def shown(self) -> Sequence[Item]:
        lab = self.shell.lab
        if self._listed is not lab.archive.entries:
            self._listed = lab.archive.entries
            self.items = [self._item(entry) for entry in queue(lab.archive.entries, lab.last_settings)]
            self.about = msg("review.queue-about" if self.items else "review.queue-empty")
        return super().shown()

    def _item(self, entry: ArchiveEntry) -> Item:
        title = joined(entry.date, entry.number, joined(entry.model, entry.serial), separator="  ")
        detail = joined(entry.verifier, entry.marks[-1], separator=" · ")
        return Item(title, partial(self._open, entry), detail, status=entry.verdict)

    def _open(self, entry: ArchiveEntry) -> None:
        archive = self.shell.lab.archive

        def record(change: Change) -> Session:
            session = change_file(entry.path, archive, change)
            self.shell.lab.refresh_archive()
            return session

        show_dossier(self.shell, archive.with_known_events(load(entry.path)), record)


def show_dossier(shell: ModeStack, session: Session, record: Recorder) -> None:
    def of_what_was_read(change: Change) -> Session:
        def guarded(current: Session) -> Session:
            if inputs_hash(current) != inputs_hash(session):
                raise UserError("review.changed-meanwhile")
            return change(current)

        return record(guarded)

    def decide() -> None:
        items = [
            Item(msg(f"review.do-{action}"), partial(_ask_reviewer, shell, session, action, of_what_was_read))
            for action in ("checked", "approved", "returned")
        ]
        shell.push(Confirmation(shell, title, items, about=review_state(session) or ""))

    title = joined(msg("review.review"), session.head.number, separator=" · ")
    shell.push(
        Reader(shell, title, dossier(session, shell.words.language), accept=(msg("review.decide"), decide))
    )


def review_commands(shell: ModeStack, session: Session, record: Recorder) -> list[Command]:
    def submit() -> None:
        _step(shell, record, "submitted", session.head.verifier or "", "")

    def review() -> None:
        show_dossier(shell, shell.lab.archive.with_known_events(session), record)

    return [Command(msg("review.do-submitted"), submit), Command(msg("review.do-review"), review)]


def ask_annulment(shell: ModeStack, about: object, annul: Callable[[Change], object]) -> None:
    """Ask why and who, and then once more: nothing takes an annulment back."""

    def confirm(why: str, who: str) -> None:
        change = partial(annulled, who=who, why=why, when=now())
        items = [Item(msg("review.annul-now"), partial(annul, change))]
        warning = joined(about, msg("review.annul-about"))
        shell.push(Confirmation(shell, msg("review.annul"), items, about=warning))

    settings = shell.lab.settings
    usual = [name for name in (settings.get("head"), *verifiers(settings)) if name]
    ask_reason(shell, about, (), lambda why: _ask_name(shell, about, usual, partial(confirm, why)))


def annul_files(shell: ModeStack, entries: Sequence[ArchiveEntry], about: object) -> None:
    def annul_each(change: Change) -> list[tuple[int, object]]:
        lines: list[tuple[int, object]] = []
        for entry in entries:
            try:
                session = change_file(entry.path, shell.lab.archive, change)
            except UserError as error:
                lines.insert(0, (1, joined(msg("review.not-annulled"), error.message)))
            else:
                lines.append(
                    (1, joined(entry.number, entry.serial, annulment_note(session), separator=" · "))
                )
        return lines

    def show(lines: list[tuple[int, object]]) -> None:
        shell.lab.refresh_archive()
        shell.push(Reader(shell, msg("review.annul"), lines))

    ask_annulment(shell, about, lambda change: shell.jobs.background(partial(annul_each, change), show))


def annulment_note(session: Session) -> object:
    number = session.registry.record_number
    return joined(
        review_state(session), number and msg("review.tell-registry", number=number), separator=". "
    )


def _ask_reviewer(shell: ModeStack, session: Session, action: str, record: Recorder) -> None:
    def named(who: str) -> None:
        if action == "returned":
            ask_reason(shell, msg("review.note-about"), (), partial(_step, shell, record, action, who))
        else:
            _step(shell, record, action, who, "")

    head, checker = shell.lab.settings.get("head"), session.head.checker
    usual = [head] if action == "approved" else [checker, head]
    _ask_name(shell, msg(f"review.about-{action}"), [name for name in usual if name], named)


def _ask_name(shell: ModeStack, about: object, usual: Sequence[str], answer: Callable[[str], object]) -> None:
    field = Field(key="who", type="text", label=msg("review.your-name"), help=msg("review.your-name-help"))
    shell.push(Prompt(shell, field, answer, about=about, usual=usual))


def _step(shell: ModeStack, record: Recorder, action: str, who: str, why: str) -> None:
    step = partial(reviewed, action=action, who=who, why=why, when=now(), settings=shell.lab.sound_settings())
    shell.say(review_state(record(step)))
