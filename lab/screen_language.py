"""Which language the screen and the commands speak."""

import locale
import os
import re
import sys

from ..model.home import Home
from ..model.message import UserError
from ..sessions.textfile import decode, read_bytes
from ..wording.words import LANGUAGES, PSEUDO

_SETTING = re.compile(r"""^\s*language\s*=\s*["'](\w+)["']""", re.MULTILINE)
_WINDOWS_NAMES = {"russian": "ru", "chinese": "zh"}


def screen_language(home: Home) -> str:
    """POVERKA_LANG, then the setting, then the locale, then English."""
    for language in (os.environ.get("POVERKA_LANG"), _setting(home), _locale()):
        if language in (*LANGUAGES, PSEUDO):
            return language
    return "en"


def _setting(home: Home) -> str | None:
    """Find the one line, so that a fault elsewhere in the settings is reported in the right language."""
    try:
        found = _SETTING.search(decode(read_bytes(home.settings, limit=1_000_000)))
    except UserError:
        return None
    return found[1] if found else None


def _locale() -> str:
    name = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    if not name and sys.platform == "win32":
        name = locale.getlocale()[0] or ""
    word = re.split(r"[^a-z]", name.lower())[0]
    return _WINDOWS_NAMES.get(word, word)
