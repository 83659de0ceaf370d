"""Signing an issued session's papers, and verifying a PDF, from inside the app."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from typing_extensions import override

from ..lab.issuing.issuing import place_files
from ..lab.issuing.verifying import SealReport, verified
from ..lab.signatures.paper_check import Trust
from ..lab.signatures.signed_papers import detached_path, newest_papers, papers_of, signed_path
from ..lab.signatures.signing import PaperToSign, Signed, Token, paper_to_sign, sign, sign_detached, unlocked
from ..model.message import Message, UserError, joined, msg
from ..model.session import Session
from ..papers.signing.secret import Password
from .form import PathPrompt
from .jobs import outcome_or_error
from .keys import Key
from .mode import Mode, ModeStack
from .password import PasswordPrompt
from .picker import Confirmation, Item, Picker
from .reader import Reader
from .text import BLANK, ScreenLine, line, wrap
from .written_files import show_written


class _Waiting(Mode):
    """Stands while slow work runs, so that what follows does not open under somebody's typing."""

    @override
    def heading(self) -> tuple[object, ScreenLine]:
        return msg("signing.working"), BLANK

    @override
    def hints(self) -> Sequence[tuple[str, Message]]:
        return (("Esc", msg("app.cancel")),)

    @override
    def key(self, key: Key) -> None:
        if key == "escape":
            self.shell.pop(self)

    @override
    def draw(self, width: int, height: int) -> Sequence[ScreenLine]:
        return [
            BLANK,
            *(line(" ") + row for row in self.note_lines(msg("signing.working"), "incomplete", width)),
        ]


def sign_papers(shell: ModeStack, session: Session) -> None:
    def read() -> list[PaperToSign]:
        paths = papers_of(session, shell.lab.home.papers)
        if not paths:
            raise UserError("signing.no-papers").at(str(shell.lab.home.papers))
        return [paper_to_sign(path, shell.lab.archive) for path in paths]

    _wait_for(shell, read, partial(_choose_means, shell))


def sign_file(shell: ModeStack) -> None:
    """For a paper that has come from another laptop."""

    def chosen(path: Path) -> None:
        _wait_for(shell, lambda: [paper_to_sign(path, shell.lab.archive)], partial(_choose_means, shell))

    _ask_pdf(shell, "signing.sign-file", chosen)


def verify_file(shell: ModeStack) -> None:
    _ask_pdf(shell, "signing.verify-file", partial(_choose_trust, shell))


def _ask_pdf(shell: ModeStack, title: str, answer: Callable[[Path], object]) -> None:
    def ask_path() -> None:
        shell.push(PathPrompt(shell, msg(title), partial(_existing, answer)))

    items = [Item(path.name, partial(answer, path)) for path in newest_papers(shell.lab.home.papers)]
    shell.push(Picker(shell, msg(title), [Item(msg("signing.other-file"), ask_path), *items]))


def _existing(answer: Callable[[Path], object], path: Path) -> None:
    """Refuse a mistyped name while its prompt is still there."""
    path.open("rb").close()
    answer(path)


def _wait_for(shell: ModeStack, work: Callable[[], Any], done: Callable[[Any], object]) -> None:
    waiting = _Waiting(shell)

    def finished(outcome: Any) -> None:
        if waiting not in shell.modes:
            return
        shell.pop(waiting)
        if isinstance(outcome, UserError):
            raise outcome
        done(outcome)

    shell.push(waiting)
    shell.jobs.background(partial(outcome_or_error, work), finished)


def _choose_means(shell: ModeStack, papers: Sequence[PaperToSign]) -> None:
    settings = shell.lab.sound_settings()
    unfinished = [paper for paper in papers if len(paper.signatures) < len(paper.lines)]
    items = []
    if unfinished:
        items.append(Item(msg("signing.with-key"), partial(_ask_key, shell, unfinished)))
    if unfinished and (module := settings.get("token_module")):
        items.append(
            Item(msg("signing.with-token"), partial(_ask_password, shell, unfinished, Token(module)))
        )
    if settings.get("sign_command"):
        items.append(Item(msg("signing.with-program"), partial(_sign_detached, shell, papers)))
    if not items:
        papers[0].open_lines()  # it says who has signed
    about = joined(*(_described(paper) for paper in papers))
    shell.push(Picker(shell, msg("signing.sign-title"), items, about=about))


def _described(paper: PaperToSign) -> object:
    signers = tuple(signature.signer for signature in paper.signatures)
    if not signers:
        return msg("signing.paper-unsigned", name=paper.path.name)
    return msg("signing.paper-signed", name=paper.path.name, signers=signers)


def _ask_key(shell: ModeStack, papers: Sequence[PaperToSign]) -> None:
    answer = partial(_existing, partial(_ask_password, shell, papers))
    usual = shell.lab.settings.get("signing_key", "")
    shell.push(PathPrompt(shell, msg("lab.signing-key"), answer, about=msg("signing.key-about"), start=usual))


def _ask_password(shell: ModeStack, papers: Sequence[PaperToSign], key: Path | Token) -> None:
    settings = shell.lab.sound_settings()

    def work(password: Password) -> list[Signed]:
        with unlocked(key, lambda: password) as signer:
            return [sign(paper, signer, settings=settings) for paper in papers]

    def begin(password: Password) -> None:
        prompt.waiting = True
        shell.say(msg("signing.working"), "incomplete")
        shell.jobs.background(partial(outcome_or_error, partial(work, password)), finished)

    def finished(outcome: list[Signed] | UserError) -> None:
        prompt.waiting = False
        if isinstance(outcome, UserError):
            raise outcome
        shell.pop(prompt)
        _confirm(shell, outcome, lambda: _keep(shell, [signed_path(p.path) for p in papers], outcome))

    asked = msg("signing.pin") if isinstance(key, Token) else msg("signing.password", name=key.name)
    prompt = PasswordPrompt(shell, msg("signing.sign-title"), [*map(_described, papers), "", asked], begin)
    shell.push(prompt)


def _sign_detached(shell: ModeStack, papers: Sequence[PaperToSign]) -> None:
    settings = shell.lab.sound_settings()

    def made(signed: list[Signed]) -> None:
        _confirm(shell, signed, lambda: _keep(shell, [detached_path(p.path) for p in papers], signed))

    _wait_for(shell, lambda: [sign_detached(p, settings=settings, on_terminal=False) for p in papers], made)


def _confirm(shell: ModeStack, signed: Sequence[Signed], keep: Callable[[], object]) -> None:
    """A line is signed once, so a signature with the wrong key is better not kept at all."""
    warnings = dict.fromkeys(shell.words(warning) for item in signed for warning in item.warnings)
    if not warnings:
        keep()
        return
    title, items = msg("signing.sign-title"), [Item(msg("signing.keep"), keep)]
    shell.push(Confirmation(shell, title, items, about=joined(*warnings), decline=msg("signing.discard")))


def _keep(shell: ModeStack, wanted: Sequence[Path], signed: Sequence[Signed]) -> None:
    paths = []
    for path, item in zip(wanted, signed, strict=True):
        paths += place_files(path.parent, {path.name: item.content})
    show_written(shell, paths, list(dict.fromkeys(shell.words(item.summary) for item in signed)))


def _choose_trust(shell: ModeStack, path: Path) -> None:
    def ask_root() -> None:
        answer = partial(_existing, partial(_verify, shell, path))
        usual = shell.lab.settings.get("trusted_root", "")
        shell.push(PathPrompt(shell, msg("lab.trusted-root"), answer, start=usual))

    items = [
        Item(msg("signing.with-root"), ask_root),
        Item(msg("signing.without-root"), partial(_verify, shell, path, None)),
    ]
    shell.push(Picker(shell, msg("signing.verify-file"), items, about=path.name))


def _verify(shell: ModeStack, path: Path, root: Path | None) -> None:
    def work() -> SealReport:
        reports, faults = verified([str(path)], shell.lab.archive, Trust.read([root]) if root else None)
        if faults:
            raise UserError(faults[0])
        return reports[0]

    def show(report: SealReport) -> None:
        status = {"intact": "pass", "not-issued": "incomplete"}.get(report.state, "fail")

        def content(room: int) -> list[ScreenLine]:
            rows = [BLANK, *wrap(shell.words(path.name), room, "bold")]
            rows += [*reader.note_lines(report.headline, status, room), BLANK]
            return rows + [row for text in report.lines for row in wrap(shell.words(text), room)]

        reader = Reader(shell, msg("signing.verify-file"), content)
        shell.push(reader)

    _wait_for(shell, work, show)
