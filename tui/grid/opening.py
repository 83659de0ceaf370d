"""Choosing the instruments of a grid, and opening their files."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from typing_extensions import override

from ...lab.drafts.draft import Draft
from ...lab.session_files import load
from ...lab.visits.members import Member, members_of
from ...lab.visits.starting import start_next, visit_of
from ...lab.visits.visit import Listed, Visit, load_visit
from ...model.message import Message, UserError, joined, msg
from ...sessions.lock import InUse
from ..mode import ModeStack
from ..picker import Item, Picker
from ..work.rescued import offer_rescued
from ..work.session_editor import SessionEditor
from .grid import Grid
from .mode import GridMode
from .view import GridView


def open_grid(shell: ModeStack, paths: Sequence[Path], visit: Visit | None = None) -> Grid:
    """A file that another copy of the app has open is shown, but not written."""
    grid = Grid(shell)
    view = GridView(grid)
    try:
        for path in paths:
            try:
                draft = Draft.open(path, shell.jobs.post)
            except InUse as error:
                draft = Draft.looked_at(path, shell.jobs.post, error.message)
            grid.columns.append(column := GridMode(grid, view, draft))
            if visit is not None and not column.is_read_only:
                column.visit.join(visit)
    except UserError:
        grid.close()
        raise
    grid.open()
    for column in grid.columns:
        if not column.is_read_only:
            offer_rescued(column)
            column.visit.ask_about_standards(named=True)
    return grid


def choose_beside(shell: ModeStack, work: SessionEditor) -> None:
    """From an open session, which gives way to the grid."""
    draft = work.draft
    if not (draft.session.instrument.model and draft.session.instrument.serial):
        raise UserError("visit.name-it-first")
    if draft.saver.state.kind == "new":
        draft.saver.save(draft.session)
    work.flush()
    shell.push(ColumnChooser(shell, visit_of(draft.session, shell.lab.archive), draft.path, work))


def choose_on_visit(shell: ModeStack, visit: Visit) -> None:
    kinds: dict[str | None, list[Member]] = {}
    for member in members_of(visit, shell.lab.archive):
        if member.path is not None:
            kinds.setdefault(member.listed.procedure, []).append(member)

    def choose(members: Sequence[Member]) -> None:
        like = next((member for member in members if not _is_issued(member)), members[0])
        if like.path is not None:
            shell.push(ColumnChooser(shell, visit, like.path))

    items = [
        Item(
            tuple(dict.fromkeys(member.listed.model or "" for member in members)),
            partial(choose, members),
            tuple(member.listed.serial for member in members),
        )
        for members in kinds.values()
    ]
    if not items:
        raise UserError("grid.begin-one")
    if len(items) == 1:
        items[0].run()
    else:
        shell.push(Picker(shell, msg("grid.title"), items))


def _is_issued(member: Member) -> bool:
    return bool(member.entry and member.entry.issued)


class ColumnChooser(Picker):
    """The visit's instruments under one procedure. A serial number and Enter, as from a scanner, adds one."""

    stays_open = True

    def __init__(
        self, shell: ModeStack, visit: Visit | None, like: Path, leaving: SessionEditor | None = None
    ) -> None:
        super().__init__(shell, msg("grid.title"), about=msg("grid.choose-about"))
        self._visit, self._like, self._leaving = visit, like, leaving
        self._session = load(like)
        self._members = self._alike()
        self._chosen = [m.path for m in self._members if m.path and (m.path == like or not _is_issued(m))]

    def _alike(self) -> list[Member]:
        instrument, procedure = self._session.instrument, self._session.profile.id
        members = members_of(self._visit, self.shell.lab.archive) if self._visit else []
        own = Member(Listed(serial=instrument.serial or "", model=instrument.model), self._like)
        # One that is only planned can be begun here if it is of this very type.
        alike = [
            member
            for member in members
            if (member.listed.procedure == procedure and member.path)
            or (not member.path and member.listed.is_same(member.listed.serial, instrument.model))
        ]
        return alike if any(member.path == self._like for member in alike) else [own, *alike]

    @override
    def shown(self) -> Sequence[Item]:
        typed = self.filter.text.strip()
        if not typed:
            count = len(self._chosen)
            return [Item(msg("grid.open", count=count), self._open), *map(self._item, self._members)]
        exact = [self._item(m, only_add=True) for m in self._members if m.listed.is_same(typed, None)]
        self.items = list(map(self._item, self._members))
        new = Item(
            msg("grid.add", serial=typed, model=self._session.instrument.model), partial(self._add, typed)
        )
        return exact or [new, *super().shown()]

    def _item(self, member: Member, *, only_add: bool = False) -> Item:
        title, path = joined(member.listed.model, f"№ {member.listed.serial}"), member.path
        if path is None:
            return Item(
                title, partial(self._add, member.listed.serial), msg("grid.unbegun"), msg("visit.instruments")
            )
        is_chosen = path in self._chosen
        detail: list[Message] = [msg("grid.column", number=self._chosen.index(path) + 1)] if is_chosen else []
        if _is_issued(member):
            detail.append(msg("grid.issued"))
        run = partial(self._put_last if only_add or not is_chosen else self._chosen.remove, path)
        return Item(title, run, tuple(detail), msg("visit.instruments"), "pass" if is_chosen else "")

    def _put_last(self, path: Path) -> None:
        """So scanning the instruments along the bench puts the columns in their order."""
        self._chosen = [*(other for other in self._chosen if other != path), path]
        if self.filter.text:
            self.filter.set("")
            self.selected = 0

    def _add(self, serial: str) -> None:
        lab, draft = self.shell.lab, self._leaving and self._leaving.draft
        day = draft.session.head.date if draft and not draft.is_today else None
        try:
            started = start_next(
                self._session, self._like, serial, settings=lab.settings, archive=lab.archive, day=day
            )
        except UserError:
            self.filter.set("")  # or the next serial number would run on from this one
            raise
        self._visit = load_visit(lab.home, started.visit.id) or started.visit
        self._members = self._alike()
        self._put_last(started.path)
        if started.warnings:
            self.shell.say(joined(*started.warnings), "invalid")

    def _open(self) -> None:
        if not self._chosen:
            raise UserError("grid.none-chosen")
        shell, paths, visit = self.shell, self._chosen, self._visit
        shell.pop(self)
        opening = partial(open_grid, shell, paths, visit)
        if self._leaving is None:
            opening()
        elif visit is not None and load_visit(shell.lab.home, visit.id):
            shell.show_visit(self._leaving, visit.id, opening)
        else:
            shell.pop(self._leaving)
            opening()
