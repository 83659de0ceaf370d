"""Issuing all that is ready on a visit, after one look at what that is."""

from collections.abc import Callable, Sequence
from functools import partial

from typing_extensions import override

from ...lab.issuing.issuing import is_unapproved, lacks_interval
from ...lab.settings import LANGUAGE_CHOICES
from ...lab.visits.members import Member
from ...lab.visits.sharing import tie_listed
from ...lab.visits.survey import State, survey
from ...model.field import Table
from ...model.message import UserError, joined, msg
from ...model.session import Session
from ..keys import Key
from ..mode import Mode, ModeStack
from ..picker import Confirmation, Item
from ..text import BLANK, ScreenLine, line
from ..written_files import show_written
from .beginning import title_of
from .page import VisitPage


class _Busy(Mode):
    """No draft may be opened while the batch is at it."""

    def __init__(self, shell: ModeStack, count: int) -> None:
        super().__init__(shell)
        self._count, self.done = count, 0

    @override
    def heading(self) -> tuple[object, ScreenLine]:
        return msg("visit.issue"), BLANK

    @override
    def intercept(self, key: Key) -> bool:
        return True

    @override
    def draw(self, width: int, height: int) -> Sequence[ScreenLine]:
        text = msg("visit.issuing", done=self.done, count=self._count)
        return [BLANK, line(" " + self.words(text if self.done < self._count else msg("work.writing")))]


class _IssueConfirmation(Confirmation):
    @override
    def shown(self) -> Sequence[Item]:
        """A scanner's "2" and Enter must not choose "Issue them (2)"."""
        is_serial = any(map(str.isdigit, self.filter.text))
        return [item for item in super().shown() if item.section or not is_serial]


def confirm_issue(page: VisitPage, open_member: Callable[[Member], object]) -> None:
    shell, lab = page.shell, page.shell.lab
    tie_listed(page.visit, lab.archive)
    page.reload()
    settings = lab.sound_settings()
    states = list(survey(page.visit, lab.archive, settings))
    ready = [state for state in states if state.ready]
    others = [state for state in states if not state.ready and (state.why or not state.is_issued)]
    if not (ready or any(state.is_issued for state in states)):
        raise UserError("visit.none-ready")

    def item(state: State, section: str) -> Item:
        text = state.why or state.text
        if _is_endless(state):
            text = joined(text, msg("visit.no-interval"), separator=" · ")
        if state.caution and state.ready:
            text = joined(text, state.ready.head.date, separator=" · ")
        return Item(
            title_of(state.member.listed), partial(open_member, state.member), text, msg(section), state.mark
        )

    sessions = [state.ready for state in ready if state.ready]
    unapproved = any(is_unapproved(session, settings) for session in sessions)
    endless = sum(map(_is_endless, ready))
    about = joined(
        msg("visit.issue-about" if ready else "visit.folder-about"),
        next(filter(None, (state.caution for state in ready)), None),
        msg("visit.no-validity", count=endless) if endless else None,
        msg("judge.simulated") if any(session.simulated for session in sessions) else None,
        msg("issuing.unapproved") if unapproved else None,
        _other_languages(sessions, settings, shell.words.language),
    )
    action = msg("visit.issue-now", count=len(ready)) if ready else msg("visit.write-folder")
    items = [Item(action, partial(_issue, page, ready, others))]
    items += [item(state, "visit.to-issue") for state in ready]
    items += [item(state, "visit.not-ready") for state in others]
    shell.push(_IssueConfirmation(shell, msg("visit.issue"), items, about=about))


def _is_endless(state: State) -> bool:
    return state.ready is not None and lacks_interval(state.ready, state.mark)


def _other_languages(sessions: Sequence[Session], settings: Table, screen: str) -> object:
    """The language is sealed with the papers, and a batch has no page on which to see it first."""
    own = set() if settings.get("paper_language") else {session.profile.language for session in sessions}
    names = [choice.label for choice in LANGUAGE_CHOICES if choice.value in own - {screen}]
    return msg("visit.other-language", languages=names) if names else None


def _issue(page: VisitPage, ready: Sequence[State], others: Sequence[State]) -> None:
    from ...lab.visits.batch import Outcome, issue_ready  # late: it loads the papers

    shell, visit, archive = page.shell, page.visit, page.shell.lab.archive
    settings, busy = shell.lab.sound_settings(), _Busy(shell, len(ready))

    def work() -> Outcome:
        try:
            return issue_ready(
                visit, ready, archive, settings, lambda n: shell.jobs.post(partial(setattr, busy, "done", n))
            )
        finally:
            shell.jobs.post(partial(shell.pop, busy))

    def done(outcome: Outcome) -> None:
        left = [*outcome.left, *((state.member, state.why or state.text) for state in others)]
        notes = [msg("common.at", place=title_of(member.listed), cause=why) for member, why in left]
        show_written(
            shell,
            [outcome.folder],
            [msg("visit.issued", count=len(outcome.issued)), *outcome.problems, *notes],
        )

    shell.push(busy)
    shell.jobs.background(work, done)
