"""`poverka protocol`: writes a session's protocol. The other papers' commands share its flags."""

import argparse
import gc
import sys
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from ..engine.assess import assess
from ..lab.drafts.confirming import doubt_lines
from ..lab.issuing.papers import (
    PaperName,
    as_known,
    check_output,
    paper_language,
    render_paper,
    reprint_notes,
)
from ..lab.session_files import load
from ..lab.settings import load_settings
from ..model.message import UserError, msg
from ..papers.kinds import NoPaper
from ..wording.words import Words
from .console import Console
from .output import add_output, save

_OPTIONAL = ("numpy", "cryptography", "lxml")


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=words(msg("papers.help-file")))
    add_output(parser, words)


def run(arguments: argparse.Namespace, console: Console) -> int:
    return write("protocol", arguments, console)


def write(paper: PaperName, arguments: argparse.Namespace, console: Console) -> int:
    check_output(arguments.output, arguments.file)
    session, settings = load(arguments.file), load_settings(console.home)
    language = paper_language(session, settings, arguments.lang)
    warn = partial(console.fault, str(arguments.file), ": ")
    gc.disable()  # while fpdf is imported it finds nothing, and takes a tenth of the time
    try:
        assessment = assess(as_known(session, paper, console.home, warn))
        for line in reprint_notes(assessment, language):
            warn(line)
        for line in doubt_lines(assessment, arguments.file):
            console.note(line)
        _import_pdf_libraries()
        content = render_paper(assessment, paper, language=language, settings=settings)
    except NoPaper as refusal:
        console.fault(refusal.at(str(arguments.file)).message)
        return refusal.exit_code
    except UserError as error:
        raise error.at(str(arguments.file)) from error
    finally:
        gc.freeze()  # these two make all old, or the next line would set off a collection of it
        gc.unfreeze()
        gc.enable()
    return save(arguments.output, content, console)


def _import_pdf_libraries() -> None:
    """They load optional libraries if they can, which is a fifth of this command. No paper needs those."""
    hidden: dict[str, Any] = {name: None for name in _OPTIONAL if name not in sys.modules}
    sys.modules.update(hidden)
    try:
        import_module("fpdf")
        import_module("pypdf")
    finally:
        for name in hidden:
            del sys.modules[name]
