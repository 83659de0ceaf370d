"""`poverka export dcc`: one session as a digital calibration certificate."""

import argparse
from pathlib import Path

from ..lab.archive import Archive
from ..lab.dcc import dcc_of
from ..lab.papers import NoPaper, check_output
from ..lab.session_files import load
from ..lab.settings import load_settings
from ..model.message import UserError, msg
from ..sessions.atomic import save_output
from .console import Console


def export_dcc(arguments: argparse.Namespace, console: Console) -> int:
    if len(arguments.files) != 1 or arguments.files[0].is_dir():
        raise UserError("dcc.one-file")
    path, out = arguments.files[0], arguments.output
    check_output(out, path)
    session, settings = load(path), load_settings(console.home)
    try:
        dcc = dcc_of(
            session,
            path,
            settings=settings,
            archive=Archive(console.home),
            language=arguments.lang,
            country=arguments.country,
            site=arguments.site,
        )
    except UserError as error:
        console.warn("poverka: ", error.at(str(path)).message)
        return error.exit_code if isinstance(error, NoPaper) else 2
    for gap in dcc.gaps:
        console.warn("poverka: ", str(path), ": ", gap)
    if dcc.content is None:
        console.warn(msg("exchange.nothing-written"))
        return 2
    for warning in dcc.warnings:
        console.warn(msg("common.warning"), ": ", warning)
    if kept := save_output(out, dcc.content):
        console.warn(msg("files.kept", path=str(kept)))
    if out.is_file() and out.parent != Path("/dev"):  # otherwise the XML may be going to standard output
        console.say(msg("papers.written", path=str(out)))
    return 0
