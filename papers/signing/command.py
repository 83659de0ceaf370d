"""The command line of an outside program, as the settings give it."""

import shlex

from ...model.message import UserError

FILE, SIGNATURE = "{file}", "{signature}"


def command_words(command: str) -> list[str]:
    """Split at spaces outside quotes. Nothing else is special, so a Windows path keeps its backslashes."""
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.escape, lexer.commenters = True, "", ""
    try:
        words = list(lexer)
    except ValueError as error:
        raise UserError("signing.open-quote") from error
    if not all(any(place in word for word in words[1:]) for place in (FILE, SIGNATURE)):
        raise UserError("signing.no-places", file=FILE, signature=SIGNATURE)
    return words
