"""`poverka again`: a new draft from an instrument's last session, or a correction of one."""

import argparse
import os
from functools import partial
from pathlib import Path

from ..lab.archive.archive import Archive
from ..lab.drafts.claims import save_new
from ..lab.drafts.new_sessions import correction, verify_again
from ..lab.names import folded
from ..lab.register.withdrawn import not_carried
from ..lab.session_files import load
from ..lab.settings import load_settings
from ..model.message import UserError, msg
from ..wording.words import Words
from .archive import refreshed
from .console import Console


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("source", metavar="FILE|SERIAL", help=words(msg("records.source-help")))
    parser.add_argument("--correction", action="store_true", help=words(msg("records.correction-help")))
    parser.add_argument("--reason", metavar="TEXT", help=words(msg("saving.reason-help")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    source: str = arguments.source
    if arguments.reason is not None and not arguments.correction:
        raise UserError("saving.reason-alone")
    # A serial number may hold what no file name can, so this must not raise.
    if os.path.isfile(source) or source.lower().endswith((".toml", ".pdf")):  # noqa: PTH113
        archive, path = Archive(console.home), Path(source)
    else:
        archive = refreshed(console)
        path = _last_session(archive, source)
    start = partial(correction, reason=arguments.reason or "") if arguments.correction else verify_again
    settings = load_settings(console.home)
    last = load(path)
    draft = start(last, settings=settings, archive=archive)
    for note in not_carried(last.standards, draft, console.home):
        console.warning(note)
    console.say(str(save_new(draft, settings=settings, archive=archive)))
    return 0


def _last_session(archive: Archive, serial: str) -> Path:
    entries = [e for e in archive.entries if e.serial and folded(e.serial) == folded(serial.strip())]
    if not entries:
        raise UserError("records.no-such-serial", serial=serial)
    if len(models := {entry.instrument: entry.model for entry in entries}) > 1:
        raise UserError("records.serial-shared", serial=serial, models=tuple(models.values()))
    return archive.last_of(entries[0]).path
