"""Signatures in a file of their own, which an outside program such as CryptoPro makes and checks."""

import glob
import os
import re
import subprocess
import tempfile
from pathlib import Path

from ...model.message import UserError, msg
from ...sessions.textfile import cause
from .command import FILE, SIGNATURE, command_words
from .secret import KEY_VARIABLE, ROOT_VARIABLE

_PATIENCE = 300  # seconds: someone may be looking for the token


def detached_beside(paper: Path) -> list[Path]:
    """They are NAME.pdf.sig, NAME.pdf-2.sig and so on."""
    named = re.compile(re.escape(paper.name) + r"(-\d+)?\.sig")
    found = paper.parent.glob(f"{glob.escape(paper.name)}*.sig")
    return sorted((path for path in found if named.fullmatch(path.name)), key=lambda path: path.stem)


def make_detached(command: str, content: bytes, *, on_terminal: bool) -> bytes:
    """With `on_terminal`, the program can ask for its PIN there."""
    code, said, signature = _run(command, content, None, on_terminal=on_terminal)
    if code or not signature:
        raise UserError("signing.program-failed", code=code, said=said or "—")
    return signature


def refusal_of(command: str, content: bytes, signature: bytes) -> str | None:
    """Return what the program said, if it refuses the signature."""
    code, said, _ = _run(command, content, signature, on_terminal=False)
    return (said or str(code)) if code else None


def _run(command: str, content: bytes, signed: bytes | None, *, on_terminal: bool) -> tuple[int, str, bytes]:
    """The program gets copies under fixed names: it cannot alter the paper, or take its name for a flag."""
    words = command_words(command)
    secret = (KEY_VARIABLE, ROOT_VARIABLE)
    environment = {name: value for name, value in os.environ.items() if name not in secret}
    try:
        with tempfile.TemporaryDirectory(prefix="poverka-", ignore_cleanup_errors=True) as folder:
            paper, signature = Path(folder, "paper.pdf"), Path(folder, "paper.pdf.sig")
            paper.write_bytes(content)
            if signed is not None:
                signature.write_bytes(signed)
            done = subprocess.run(
                [word.replace(FILE, str(paper)).replace(SIGNATURE, str(signature)) for word in words],
                env=environment,
                timeout=_PATIENCE,
                stdin=None if on_terminal else subprocess.DEVNULL,
                stdout=None if on_terminal else subprocess.PIPE,
                stderr=None if on_terminal else subprocess.STDOUT,
                start_new_session=not on_terminal,  # or it could open the terminal and draw over the app
            )
            if paper.read_bytes() != content:
                raise UserError("signing.program-altered", file=FILE, signature=SIGNATURE)
            written = signature.read_bytes() if signature.is_file() else b""
    except subprocess.TimeoutExpired as error:
        raise UserError("signing.program-silent", seconds=_PATIENCE).at(words[0]) from error
    except OSError as error:
        raise UserError(msg("signing.program-absent", cause=cause(error))).at(words[0]) from error
    said = " ".join((done.stdout or b"").decode("utf-8", "replace").split())
    return done.returncode, said if len(said) <= 200 else said[:200] + "…", written
