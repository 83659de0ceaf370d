"""What a command prints, in the user's language."""

import json
import sys

from ..calc.immutable import immutable
from ..model.home import Home
from ..wording.words import Words


@immutable
class Console:
    words: Words
    home: Home

    def say(self, *parts: object) -> None:
        """Print one line of messages, values and users' text."""
        print("".join(map(self.words, parts)))

    def warn(self, *parts: object) -> None:
        print("".join(map(self.words, parts)), file=sys.stderr)

    def json(self, record: object) -> None:
        print(json_line(record), flush=True)


def json_line(record: object) -> str:
    """One object a line, in ASCII so that no console's code page can alter it."""
    return json.dumps(record, allow_nan=False)
