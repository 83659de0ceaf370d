"""A visit's page: where each instrument stands, and all that is done for them together."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path

from typing_extensions import override

from ...lab.archive.entry import ArchiveEntry
from ...lab.names import folded
from ...lab.visits.members import Member, members_of
from ...lab.visits.planning import standards_warnings
from ...lab.visits.survey import State, at_a_glance, survey
from ...lab.visits.visit import Listed, Visit
from ...model.message import Message, UserError, joined, msg
from ..grid.opening import choose_on_visit
from ..labels import label_entries
from ..mode import Command, ModeStack
from ..picker import Item
from ..text import ScreenLine
from ..work.visit import GRID_KEY
from ..work.workspace import Workspace, open_file
from . import planning
from .beginning import ask_serial, begin, title_of
from .issuing import confirm_issue
from .page import VisitPage
from .room import RoomLog, VisitWatch, record_line


class VisitScreen(VisitPage):
    def __init__(self, shell: ModeStack, visit: Visit) -> None:
        super().__init__(shell, visit)
        self.states: list[State] = []
        self._warnings: list[Message] = []
        self._entries: object = None  # of the archive, when the instruments were last looked at
        self._survey: object = None  # stands for the one whose answer is awaited
        self._left: Path | None = None  # the session that was open last
        self._watch = VisitWatch(self)
        self._look()
        drafts = [
            (s.member.entry.modified, n)
            for n, s in enumerate(self.states)
            if s.member.entry and not s.is_issued
        ]
        self.selected = max(drafts, default=(0, 0))[1]  # where the work stopped

    def _look(self) -> None:
        """Show at once what the index knows. The drafts are judged in the background."""
        lab, known = self.shell.lab, {state.member.path: state for state in self.states if state.member.path}
        self.reload()
        visit, archive, settings = self.visit, lab.archive, lab.settings
        self._entries = archive.entries
        self.states = [
            known.get(member.path or Path()) or at_a_glance(member) for member in members_of(visit, archive)
        ]
        paths = [state.member.path for state in self.states]
        if self._left is not None and self._left in paths and not self.filter.text:
            self.selected, self._left = paths.index(self._left), None
        self._survey = ticket = object()

        def wanted() -> bool:
            return self._survey is ticket

        def judge() -> tuple[list[State], list[Message]]:
            states = list(survey(visit, archive, settings, wanted=wanted))
            return states, standards_warnings(visit, lab.home, date.today()) if wanted() else []

        def done(found: tuple[list[State], list[Message]]) -> None:
            if wanted():
                self.states, self._warnings = found

        self.shell.jobs.background(judge, done)

    @override
    def resume(self) -> None:
        super().resume()
        self.shell.jobs.post()
        self._entries = None
        self.shell.lab.refresh_archive()

    @override
    def poll(self) -> None:
        if self.shell.top is not self:
            self._survey = self._entries = None  # judging them would slow the typing
            self._left = next(
                (m.draft.path for m in self.shell.modes if isinstance(m, Workspace)), self._left
            )
        elif self.shell.lab.archive.entries is not self._entries:
            self._entries = self.shell.lab.archive.entries
            self.shell.guarded(self._look)
        self._watch.listen()

    @override
    def close(self) -> None:
        self._survey = None
        self._watch.close()

    def open(self, member: Member) -> None:
        self.filter.set("")
        self.selected = next((n for n, state in enumerate(self.states) if state.member == member), 0)
        self._survey = None
        if member.path is None:
            begin(self, member.listed)
            return
        open_file(self.shell, member.path)
        if isinstance(work := self.shell.top, Workspace):
            work.visit.join(self.visit)

    def find(self, serial: str) -> bool:
        """Open the one instrument that has this serial number, if there is one."""
        if len(found := self._having(serial)) == 1:
            self.open(found[0].member)
        elif found:
            self.filter.set(serial)
        return bool(found)

    def _having(self, serial: str) -> list[State]:
        return [state for state in self.states if state.member.listed.is_same(serial, None)]

    def _chosen(self) -> State | None:
        return (
            self.states[self.selected] if not self.filter.text and self.selected < len(self.states) else None
        )

    @override
    def shown(self) -> Sequence[Item]:
        """A scanner ends in Enter, so a serial number must never lead to one that merely holds it."""
        actions = (Item(command.title, command.run, "", msg("visit.title")) for command in self.commands())
        self.items = [*map(self._item, self.states), *actions]
        typed, found = self.filter.text.strip(), super().shown()
        if exact := [self._item(state) for state in self._having(typed)]:
            return [*exact, *(item for item in found if item.title not in [own.title for own in exact])]
        if not typed:
            return found
        new = Item(msg("visit.add-this", serial=typed), partial(begin, self, Listed(serial=typed)))
        return [new, *found] if any(map(str.isdigit, folded(typed))) else [*found, new]

    def _item(self, state: State) -> Item:
        title, section = title_of(state.member.listed), msg("visit.instruments")
        return Item(title, partial(self.open, state.member), state.text, section, state.mark)

    @override
    def commands(self) -> Sequence[Command]:
        shell = self.shell
        return [
            Command(msg("visit.add"), partial(ask_serial, self, self.find), "ctrl+n", msg("visit.add-short")),
            Command(
                msg("visit.issue"), partial(confirm_issue, self, self.open), "f9", msg("visit.issue-short")
            ),
            Command(
                msg("visit.room"),
                lambda: shell.push(RoomLog(shell, self.visit, self._watch)),
                "f7",
                msg("visit.room-short"),
            ),
            Command(msg("grid.title"), partial(choose_on_visit, shell, self.visit), GRID_KEY),
            Command(msg("labels.title"), lambda: label_entries(shell, self._issued())),
            Command(msg("arshin.title"), self._open_batch),
            Command(msg("visit.standards"), partial(planning.show_standards, self, self._warnings)),
            Command(msg("visit.add-due"), partial(planning.offer_due, self)),
            Command(msg("visit.add-list"), partial(planning.ask_list, self)),
            Command(msg("visit.particulars"), partial(planning.edit_particulars, self)),
            *self._removals(),
        ]

    def _open_batch(self) -> None:
        from ..arshin import open_batch  # late: it loads the registry's formats

        open_batch(self.shell, self._issued())

    def _issued(self) -> list[ArchiveEntry]:
        members = members_of(self.visit, self.shell.lab.archive)
        if issued := [member.entry for member in members if member.entry and member.entry.issued]:
            return issued
        raise UserError("visit.none-issued")

    def _removals(self) -> list[Command]:
        unbegun = [state.member.listed for state in self.states if state.member.path is None]
        if unbegun:
            return [Command(msg("visit.take-off"), partial(planning.choose_to_take_off, self, unbegun))]
        return [] if self.states else [Command(msg("visit.drop"), partial(planning.drop_visit, self))]

    @override
    def heading(self) -> tuple[object, ScreenLine]:
        issued = sum(state.is_issued for state in self.states)
        tally = self.words(msg("visit.tally", issued=issued, count=len(self.states)))
        return self.title, ((f" {tally} ", "bar"),)

    @override
    def hints(self) -> Sequence[tuple[str, Message]]:
        return (("Esc", msg("app.back")),)

    @override
    def help(self) -> Sequence[tuple[int, object]]:
        return ((0, self.title), (1, msg("visit.help")))

    @override
    def draw(self, width: int, height: int) -> Sequence[ScreenLine]:
        last = max((s for s in self.visit.room if "void" not in s.record), key=lambda s: s.time, default=None)
        room = self._watch.latest or (
            last and joined(last.record["time"], record_line(last.record), separator="  ")
        )
        self.about = joined(self.visit.place, room, separator=" · ")
        return super().draw(width, height)

    @override
    def below(self, width: int) -> Sequence[ScreenLine]:
        state, rows = self._chosen(), list(super().below(width))
        if not rows and state and state.why:
            rows += self.note_lines(state.why, state.mark or "incomplete", width)[:3]
        if self._warnings:
            more = msg("visit.and-more", count=len(self._warnings) - 1) if self._warnings[1:] else None
            rows += self.note_lines(joined(self._warnings[0], more), "warning", width)[:3]
        return rows
