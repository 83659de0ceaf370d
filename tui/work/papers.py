"""A session's papers from inside the app: preview, write, issue, and the registry's file."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Literal

from ...calc.immutable import replace
from ...lab.archive.entry import ArchiveEntry
from ...lab.audit import differences
from ...lab.clock import now
from ...lab.drafts.new_sessions import correction, stem_of, verify_again
from ...lab.issuing import issuing
from ...lab.issuing.issuing import lacks_interval
from ...lab.issuing.ledger import Prepared, check_number, give_out
from ...lab.register.withdrawn import not_carried, withdrawal_warnings
from ...lab.settings import SETTINGS
from ...lab.signatures.signed_papers import signed_papers_of
from ...model.assessment import Assessment
from ...model.message import Message, UserError, joined, msg
from ...model.session import Session
from ...papers.kinds import refuse_future
from ...sessions.events import annulment
from ...wording.words import LANGUAGES
from ..form import ask_reason
from ..labels import label_files
from ..mode import Command
from ..picker import Confirmation, Item, Picker
from ..reader import Reader
from ..review import annulment_note, ask_annulment, review_commands
from ..text import ScreenLine, line
from ..written_files import show_written, write_in_background
from .capture import Capture
from .dcc import export_dcc
from .events import record_in
from .registry import edit_registry, export_arshin
from .session_editor import SessionEditor

PaperKind = Literal["protocol", "certificate"]
_ALARMING = ("annulled", "superseded", "clash", "outranked")


class PaperActions:
    def __init__(
        self, work: SessionEditor, capture: Capture, open_new: Callable[[Session, bool], object]
    ) -> None:
        self._work, self._shell, self._capture, self._open_new = work, work.shell, capture, open_new
        self._language: str | None = None
        self._audited: tuple[Session | None, Sequence[Message]] = (None, ())
        self._listed: tuple[object, ArchiveEntry | None] = (None, None)  # in the archive, as it last was
        self._busy = False

    @property
    def _session(self) -> Session:
        return self._work.draft.session

    @property
    def _settings(self) -> dict[str, Any]:
        return self._shell.lab.sound_settings()

    def changes(self) -> Sequence[Message]:
        """How an issued session now differs from what was issued, and why it does not stand."""
        archive, session = self._shell.lab.loaded_archive, self._session
        entries = archive.entries if archive else ()
        if self._listed[0] is not entries:
            path = self._work.draft.path
            self._listed = (entries, next((entry for entry in entries if entry.path == path), None))
        if self._audited[0] is not session:
            self._audited = (session, differences(self._work.draft.assessment))
        entry, changes = self._listed[1], list(self._audited[1])
        if entry and entry.why and entry.standing in _ALARMING and entry.number == session.head.number:
            changes.append(entry.why)
        elif session.issued and annulment(session):
            changes.append(msg("review.mark-annulled"))
        return changes

    def next_steps(self) -> list[Command]:
        """The few things that the result page offers."""
        write = Command(msg("work.write-protocol"), self._write_protocol)
        preview = Command(msg("work.preview-protocol"), partial(self._preview, "protocol"))
        if self._session.issued:
            sign = Command(msg("signing.sign-papers"), self._sign)
            again = Command(msg("work.write-again"), self._write_again)
            label = Command(msg("labels.one"), partial(label_files, self._shell, [self._work.draft.path]))
            if annulment(self._session):
                return [preview, again, *self._afterwards()]
            return [preview, again, sign, *self._afterwards(), label]
        if self._work.draft.assessment.verdict in ("pass", "fail"):
            submit = self._review_commands()[0]
            return [write, Command(msg("work.issue"), self._confirm_issue), preview, submit]
        return [write, preview]

    def _sign(self) -> None:
        from ..signing import sign_papers  # late: a first frame needs no signatures

        sign_papers(self._shell, self._session)

    def _afterwards(self) -> list[Command]:
        return [
            Command(msg("work.correct"), self._ask_to_correct),
            Command(msg("work.again"), partial(self._start, verify_again, save_at_once=False)),
        ]

    def commands(self) -> list[Command]:
        commands = [
            *self.next_steps(),
            Command(msg("work.preview-certificate"), partial(self._preview, "certificate")),
        ]
        if self._session.issued:
            commands += [*self._review_commands(), Command(msg("review.annul"), self._annul)]
        else:
            commands += [
                self._review_commands()[1],
                Command(msg("work.paper-language"), self._choose_language),
            ]
        if not (self._session.profile.attestation or self._session.profile.calibration):
            commands += [
                Command(msg("work.registry"), partial(edit_registry, self._work)),
                Command(msg("work.export"), self._export),
            ]
        return [*commands, Command(msg("dcc.command"), partial(export_dcc, self._work, self._language))]

    def menu(self) -> None:
        items = [Item(command.title, command.run) for command in self.commands()]
        self._shell.push(Picker(self._shell, msg("work.papers-title"), items))

    def _paper_language(self) -> str:
        from ...lab.issuing.papers import paper_language

        return paper_language(self._session, self._settings, self._language)

    def _choose_language(self) -> None:
        names = SETTINGS[0].choices
        items = [Item(name.label, partial(setattr, self, "_language", name.value)) for name in names]
        chosen = LANGUAGES.index(self._paper_language())
        self._shell.push(Picker(self._shell, msg("work.paper-language"), items, selected=chosen))

    def _preview(self, paper: PaperKind) -> None:
        from ...lab.issuing.papers import preview_paper

        text = partial(
            preview_paper,
            self._known(),
            paper,
            language=self._paper_language(),
            settings=self._settings,
        )
        text(width=78)  # a refusal belongs to this key, not to the drawing

        def content(room: int) -> list[ScreenLine]:
            return [line(row) for row in text(width=min(room, 120))]

        self._shell.push(Reader(self._shell, msg(f"work.preview-{paper}"), content))

    def _in_background(self, work: Callable[[], Any], done: Callable[[Any], object]) -> None:
        if self._busy:
            return

        def attempt() -> Any:
            try:
                return work()
            finally:
                self._busy = False

        self._busy = True
        write_in_background(self._shell, attempt, done)

    def _written(self, paths: Sequence[Path]) -> None:
        show_written(self._shell, paths)

    def _write_protocol(self) -> None:
        assessment, settings = self._known(), self._settings
        folder = self._shell.lab.home.papers

        def write() -> list[Path]:
            from ...lab.issuing.papers import render_paper

            content = render_paper(assessment, "protocol", language=self._paper_language(), settings=settings)
            return issuing.place_files(
                folder, {f"{stem_of(assessment.session)}_protocol_unsealed.pdf": content}
            )

        self._in_background(write, self._written)

    def _write_again(self) -> None:
        write = partial(
            issuing.write_papers, self._known().session, self._shell.lab.home.papers, settings=self._settings
        )
        signed = partial(signed_papers_of, self._session, self._shell.lab.home.papers)
        self._in_background(lambda: [*signed(), *write()], self._written)

    def _shows_doubts(self) -> bool:
        """Go to the list of open doubts, if there is any."""
        if obstacle := issuing.in_doubt(self._work.draft.assessment):
            self._work.open_page("result")
            self._shell.say(obstacle, "invalid")
        return obstacle is not None

    def _export(self) -> None:
        if not self._shows_doubts():
            export_arshin(self._work)

    def _confirm_issue(self) -> None:
        if obstacle := issuing.unfinished(self._work.draft.assessment):
            raise UserError(obstacle)
        if self._shows_doubts():
            return
        settings, archive = self._settings, self._shell.lab.archive
        session = archive.with_known_events(self._session)
        refuse_future(session)
        check_number(session, archive)
        if obstacle := issuing.unreviewed(session, settings):
            raise UserError(obstacle)
        number, prefix = session.head.number or "", settings.get("prefix", "")
        about = joined(
            *withdrawal_warnings(self._work.draft.assessment, self._shell.lab.home),
            msg("work.issue-about", number=number, verdict=self._work.draft.assessment.worded_verdict),
            issuing.long_past(self._work.draft.assessment),
            msg("work.no-validity") if lacks_interval(session, self._work.draft.assessment.verdict) else None,
            msg("judge.simulated") if session.simulated else None,
            msg("issuing.other-laptop", prefix=prefix) if prefix.strip() not in number else None,
            msg("issuing.unapproved") if issuing.is_unapproved(session, settings) else None,
        )
        items = [Item(msg("work.issue-now"), self._issue)]
        self._shell.push(Confirmation(self._shell, msg("work.issue"), items, about=about))

    def _issue(self) -> None:
        lab, settings, draft = self._shell.lab, self._settings, self._work.draft
        self._capture.stop_watching()  # its last record belongs under the seal
        session = draft.session

        def prepare() -> Prepared:
            known = lab.archive.with_known_events(session)
            return Prepared.of(
                issuing.seal(known, settings=settings, language=self._language, when=now()), settings
            )

        def finish(prepared: Prepared) -> None:
            if draft.session is not session or self._work not in self._shell.modes:
                raise UserError("work.changed-meanwhile")
            store = partial(draft.become, prepared.session)
            self._written(give_out(prepared, lab.archive, lab.home.papers, file=draft.path, store=store))
            lab.refresh_archive()

        self._in_background(prepare, finish)

    def _record(self, change: Callable[[Session], Session]) -> Session:
        self._capture.stop_watching()  # another record of the room would make a review lapse
        return record_in(self._work, change)

    def _review_commands(self) -> list[Command]:
        return review_commands(self._shell, self._session, self._record)

    def _annul(self) -> None:
        def annul(change: Callable[[Session], Session]) -> None:
            self._shell.say(annulment_note(self._record(change)), "warning")

        instrument = self._session.instrument
        about = joined(self._session.head.number, instrument.model, instrument.serial, separator=" · ")
        ask_annulment(
            self._shell, joined(msg("review.annul"), joined(about, ".", separator=""), separator=": "), annul
        )

    def _known(self) -> Assessment:
        """Its papers show what the home's other copies know of it."""
        draft = self._work.draft
        if not draft.session.issued and not draft.session.events:
            return draft.assessment
        return replace(draft.assessment, session=self._shell.lab.archive.with_known_events(draft.session))

    def _ask_to_correct(self) -> None:
        def start(why: str) -> None:
            self._start(partial(correction, reason=why), save_at_once=True)

        ask_reason(self._shell, msg("saving.correction-about", number=self._session.head.number), (), start)

    def _start(self, begin: Callable[..., Session], *, save_at_once: bool) -> None:
        session = begin(self._session, settings=self._settings, archive=self._shell.lab.archive)
        self._shell.pop(self._work)
        self._open_new(session, save_at_once)
        if notes := not_carried(self._session.standards, session, self._shell.lab.home):
            self._shell.say(joined(*notes), "warning")
