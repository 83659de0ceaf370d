"""A new procedure of the lab's own, begun as a copy of an example or of a built-in one."""

from pathlib import Path

from ..model.home import Home
from ..model.message import UserError, msg
from ..sessions.atomic import file_stem, save_file
from ..sessions.lines import in_one_language, replaced
from ..wording.words import LANGUAGES, Words
from .catalog import BUILT_IN, EXAMPLES, built_in, built_in_text, lab_profile, offered
from .loading.loader import ID

EXAMPLE_IDS = ("pressure-gauge", "thermometer")
STARTERS = (*EXAMPLE_IDS, *BUILT_IN)


def start_profile(home: Home, procedure: str, starter: str, language: str) -> Path:
    """Write the file into the lab's folder. Nothing is overwritten."""
    if not ID.fullmatch(procedure):
        raise UserError("profile.bad-id", id=procedure[:60])
    text = copy_of(starter, procedure, language if language in LANGUAGES else "en")
    try:
        lab_profile(text)
    except UserError as error:  # the id is all that differs from the original
        raise UserError("profile.built-in", name=procedure) from error
    path = home.profiles / f"{file_stem(procedure)}.toml"
    own = (offer for offer in offered(home)[0] if offer.path)
    twin = next((offer.path for offer in own if offer.id.casefold() == procedure.casefold()), None)
    if twin or path.exists():
        raise UserError("profile.same-id", id=procedure, other=twin or path)
    save_file(path, text.encode())
    return path


def copy_of(starter: str, procedure: str, language: str) -> str:
    """An example is left in one language. A built-in procedure is whole, but is cited as a copy."""
    names = {"id": procedure, "name": procedure}
    if starter in EXAMPLE_IDS:
        return replaced(
            in_one_language((EXAMPLES / f"{starter}.toml").read_text(encoding="utf-8"), language), names
        )
    citation = msg("profile.based-on", id=procedure, document=built_in(starter).document)
    return replaced(
        built_in_text(starter), {**names, "document": {own: Words(own)(citation) for own in LANGUAGES}}
    )
