"""`poverka archive`: searches the sessions below the home folder."""

import argparse
import contextlib
from collections.abc import Iterator
from datetime import date

from ..lab.archive.archive import Archive
from ..lab.archive.entry import ArchiveEntry
from ..lab.settings import DUE_DAYS, load_settings, setting
from ..model.message import msg
from ..wording.words import Words
from .console import Console
from .progress import with_progress
from .selecting import add_selection, selection_of

_TEXTS = (
    "procedure",
    "kind",
    "number",
    "id",
    "verdict",
    "model",
    "serial",
    "manufacturer",
    "owner",
    "customer",
    "verifier",
    "organization",
)
_BY_SETTING = object()
_FLAGS = ("issued", "seal_broken", "superseded", "simulated")


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("text", nargs="*", metavar="TEXT", help=words(msg("records.text-help")))
    parser.add_argument("--history", action="store_true", help=words(msg("records.history-help")))
    parser.add_argument(
        "--due", type=int, nargs="?", const=_BY_SETTING, metavar="DAYS", help=words(msg("records.due-help"))
    )
    add_selection(parser, words)
    parser.add_argument("--standard", metavar="TEXT", help=words(msg("records.standard-help")))
    parser.add_argument("--json", action="store_true", help=words(msg("cli.json")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    selection, days = selection_of(arguments), arguments.due
    if days is _BY_SETTING:
        days = setting(load_settings(console.home), DUE_DAYS.key)
    archive = refreshed(console)
    found = archive.search(" ".join(arguments.text), selection.of(archive.entries))
    if days is not None:
        found = among(archive.due(date.today(), days), found)
    if arguments.standard is not None:
        found = among(found, archive.using(arguments.standard))
    if arguments.history:
        found = _one_for_each_instrument(found)
    for index, entry in enumerate(found):
        if arguments.json:
            for shown in archive.sessions_of(entry) if arguments.history else [entry]:
                console.json(_record(shown, console.words))
        elif arguments.history:
            if index:
                console.say("")
            for line in archive.history(entry):
                console.say(line)
        else:
            console.say(entry.summary, " · ", str(entry.path))
    if not found and days is not None and archive.entries:
        console.note(msg("look.none-due"))
    elif not found:
        console.note(msg("records.none-found", folder=str(console.home.root)))
    for problem in (*archive.conflicts(), *(damaged.message for damaged in archive.damaged)):
        console.warning(problem)
    return 0


def refreshed(console: Console) -> Archive:
    """Return the home folder's archive, with a progress bar while many files are judged."""
    archive = Archive(console.home)
    bar: Iterator[int] = iter(())

    def step(done: int, total: int) -> None:
        nonlocal bar
        if not done:
            bar = with_progress(range(total))
        with contextlib.suppress(StopIteration):
            next(bar)

    archive.refresh(step)
    return archive


def _one_for_each_instrument(entries: list[ArchiveEntry]) -> list[ArchiveEntry]:
    """Keep the newest of each. The instrument that came to the lab last comes first."""
    newest = {entry.instrument or entry.content: entry for entry in reversed(entries)}
    return list(reversed(newest.values()))


def among(entries: list[ArchiveEntry], others: list[ArchiveEntry]) -> list[ArchiveEntry]:
    paths = {entry.path for entry in others}
    return [entry for entry in entries if entry.path in paths]


def _record(entry: ArchiveEntry, words: Words) -> dict[str, object]:
    return {
        "file": str(entry.path),
        **{key: getattr(entry, key) or None for key in _TEXTS},
        "date": entry.date and entry.date.isoformat(),
        "valid_until": entry.valid_until and entry.valid_until.isoformat(),
        **{key: getattr(entry, key) for key in _FLAGS},
        "standing": entry.standing,
        "registry_state": entry.registry_state,
        "copy_of": entry.copy_of and str(entry.copy_of.path),
        "review": entry.review and entry.review.action,
        "standards": [
            {"id": used.id, "name": used.name, "certificate": used.certificate, "serial": used.serial}
            for used in entry.standards
        ],
        "points": [
            {
                "point": words(point.title),
                "figure": words(point.label),
                "value": f"{point.value.value:f}",  # text, so that its digits are kept
                "unit": point.value.unit,
                "limit": point.limit and words(point.limit.brief()),
                "within": point.within,
            }
            for point in entry.points
        ],
    }
