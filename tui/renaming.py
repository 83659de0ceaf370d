"""Mending a misspelt name on the screen: which, into what and why; a preview; and then what was done."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from ..lab.archive.entry import ArchiveEntry
from ..lab.archive.standing import in_force
from ..lab.renaming import (
    NAMES,
    Outcome,
    Renaming,
    Task,
    cut_short,
    give_up,
    name_label,
    names_of,
    rename,
    tasks_of,
)
from ..model.field import Field
from ..model.message import UserError, joined, msg
from .form import Prompt, ask_reason
from .mode import ModeStack
from .offers import name_offers
from .picker import Confirmation, Item, Picker
from .reader import Reader
from .written_files import show_written, write_in_background


def choose_name(shell: ModeStack, entries: Sequence[ArchiveEntry], of: ArchiveEntry | None = None) -> None:
    """List the names of one session, or else of all `entries`, in which it is then mended."""
    items, current = [], list(in_force(entries))
    for what in NAMES:
        counts = Counter(name for entry in current for name in names_of(entry, what))
        for name in names_of(of, what) if of else sorted(counts, key=str.casefold):
            ask = partial(_ask_new, shell, entries, what, name)
            items.append(Item(name, ask, msg("home.found", count=counts[name]), name_label(what)))
    shell.push(Picker(shell, msg("office.rename"), items, about=msg("office.rename-about")))


def offer_to_finish(shell: ModeStack) -> None:
    home = shell.lab.home
    if not shell.lab.archive.is_whole:
        shell.lab.refresh_archive()
        raise UserError("office.still-reading")
    for renaming, files in cut_short(home)[:1]:
        entries = [entry for entry in shell.lab.archive.entries if entry.path in files]
        items = [
            Item(msg("office.finish-renaming"), partial(_preview, shell, renaming, entries)),
            Item(msg("office.give-up"), partial(give_up, renaming, home)),
        ]
        shell.push(Picker(shell, msg("office.rename"), items, about=renaming.worded))


def _ask_new(shell: ModeStack, entries: Sequence[ArchiveEntry], what: str, old: str) -> None:
    def answer(new: str) -> None:
        if new == old:
            raise UserError("office.same-name")
        about, usual = Renaming(what, old, new, "").worded, (msg("office.usual-reason"),)
        ask_reason(shell, about, usual, lambda why: _preview(shell, Renaming(what, old, new, why), entries))

    field = Field(key="new", type="text", label=msg("office.new-name"))
    prompt = Prompt(shell, field, answer, about=joined(name_label(what), old, separator=": "))
    others = Counter(name for e in in_force(shell.lab.archive.entries) for name in names_of(e, what))
    del others[old]
    prompt.cell.offers = partial(name_offers, others, prompt.line.set)
    prompt.line.set(old)
    shell.push(prompt)


def _preview(shell: ModeStack, renaming: Renaming, entries: Sequence[ArchiveEntry]) -> None:
    tasks = tasks_of(renaming, entries, shell.lab.archive)
    counts = Counter(task.action for task in tasks)
    totals = msg("office.rename-totals", issued=counts["correct"], drafts=counts["amend"])

    def confirm() -> None:
        items = [Item(msg("office.rename-now"), partial(_run, shell, renaming, tasks))]
        shell.push(Confirmation(shell, msg("office.rename"), items, about=joined(renaming.worded, totals)))

    lines = [(0, renaming.worded), (1, totals), (0, ""), *((1, task.worded) for task in tasks)]
    shell.push(Reader(shell, msg("office.rename"), lines, accept=(msg("office.go-on"), confirm)))


def _run(shell: ModeStack, renaming: Renaming, tasks: Sequence[Task]) -> None:
    lab = shell.lab
    settings = lab.sound_settings()

    def work() -> list[Outcome]:
        outcomes = []
        for outcome in rename(renaming, tasks, settings=settings, archive=lab.archive):
            outcomes.append(outcome)
            progress = msg("office.progress", done=len(outcomes), count=len(tasks))
            shell.jobs.post(partial(shell.say, progress, "incomplete"))
        return outcomes

    def show(outcomes: list[Outcome]) -> None:
        lab.refresh_archive()
        shell.top.notice = None
        notes = [outcome.text for outcome in sorted(outcomes, key=lambda outcome: outcome.is_done)]
        if papers := [path for outcome in outcomes for path in outcome.papers]:
            show_written(shell, papers, notes)
        else:
            shell.push(Reader(shell, msg("office.rename"), [(0, renaming.worded), *((1, n) for n in notes)]))

    write_in_background(shell, work, show)
