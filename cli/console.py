"""What a command prints, in the user's language."""

import json
import sys

from ..calc.immutable import immutable
from ..model.home import Home
from ..model.message import msg
from ..wording.words import Words


@immutable
class Console:
    words: Words
    home: Home

    def say(self, *parts: object) -> None:
        """Print one line of messages, values and users' text."""
        print("".join(map(self.words, parts)))

    def note(self, *parts: object) -> None:
        """Print it on standard error, apart from the results."""
        print("".join(map(self.words, parts)), file=sys.stderr)

    def warning(self, *parts: object) -> None:
        self.note(msg("common.warning"), ": ", *parts)

    def fault(self, *parts: object) -> None:
        self.note("poverka: ", *parts)

    def json(self, record: object) -> None:
        print(json_line(record), flush=True)


def json_line(record: object) -> str:
    """One object a line, in ASCII so that no console's code page can alter it."""
    return json.dumps(record, allow_nan=False)
