"""A new procedure of the lab's own, begun as a copy of an example."""

import re
from pathlib import Path

from ..model.home import Home
from ..model.message import UserError
from ..sessions.atomic import file_stem, save_file
from ..wording.words import LANGUAGES
from .catalog import EXAMPLES, lab_profile, offered
from .menu.short_form import ID

STARTERS = ("pressure-gauge", "thermometer")
_TRANSLATED = re.compile(r'\{ en = (?P<en>"[^"]*"), ru = (?P<ru>"[^"]*"), zh = (?P<zh>"[^"]*") \}')


def start_profile(home: Home, procedure: str, starter: str, language: str) -> Path:
    """Write the file into the lab's folder, with its texts in one language. Nothing is overwritten."""
    if not ID.fullmatch(procedure):
        raise UserError("profile.bad-id", id=procedure[:60])
    text = _in_one_language((EXAMPLES / f"{starter}.toml").read_text(encoding="utf-8"), language)
    text = re.sub(r"(?m)^(id|name) = .*", rf'\1 = "{procedure}"', text)
    try:
        lab_profile(text)
    except UserError as error:  # the id is all that differs from the example
        raise UserError("profile.built-in", name=procedure) from error
    path = home.profiles / f"{file_stem(procedure)}.toml"
    twin = next(
        (offer.path for offer in offered(home)[0] if offer.id.casefold() == procedure.casefold()), None
    )
    if twin or path.exists():
        raise UserError("profile.same-id", id=procedure, other=twin or path)
    save_file(path, text.encode())
    return path


def _in_one_language(text: str, language: str) -> str:
    language = language if language in LANGUAGES else "en"
    text = _TRANSLATED.sub(lambda found: found[language], text)
    text = re.sub(rf"(?m)^(\w+)\.{language} = ", r"\1 = ", text)
    return re.sub(rf"(?m)^\w+\.(?:{'|'.join(LANGUAGES)}) = .*\n", "", text)
