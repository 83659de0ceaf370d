"""`poverka export dcc`: one session as a digital calibration certificate."""

import argparse

from ..lab.archive.archive import Archive
from ..lab.issuing.papers import check_output
from ..lab.outputs.dcc import dcc_of
from ..lab.session_files import load
from ..lab.settings import load_settings
from ..model.message import UserError, msg
from ..papers.kinds import NoPaper
from .console import Console
from .output import save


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
        console.fault(error.at(str(path)).message)
        return error.exit_code if isinstance(error, NoPaper) else 2
    for gap in dcc.gaps:
        console.fault(str(path), ": ", gap)
    if dcc.content is None:
        console.note(msg("exchange.nothing-written"))
        return 2
    for warning in dcc.warnings:
        console.warning(warning)
    return save(out, dcc.content, console)
