"""Finds procedures: the built-in five, those in the lab's folder, and the copy that a session carries."""

import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

from .. import profiles
from ..model.home import Home
from ..model.message import Message, UserError
from ..model.profile import Profile
from ..sessions.checker import Checker
from ..sessions.lines import with_line
from ..sessions.tables import unknown
from ..sessions.textfile import cause, decode, read_bytes
from ..sessions.tomltext import parse_toml
from .loader import load_profile
from .registry import BUILT_IN

LARGEST_PROFILE = 1_000_000
PROFILES = Path(next(iter(profiles.__path__)))
EXAMPLES = PROFILES / "examples"


@dataclass(frozen=True, slots=True)
class Offer:
    """A procedure as the home screen lists it."""

    id: str
    name: Message
    title: Message
    kinds: tuple[str, ...]
    example: bool
    load: Callable[[], Profile]
    path: Path | None = None  # of a lab's own


def offered(home: Home) -> tuple[list[Offer], list[Message]]:
    """Return the built-in procedures, then the lab's own, and what is wrong with the files left out."""
    offers, faults = list(map(_built_in_offer, BUILT_IN)), []
    try:
        paths = sorted(home.profiles.iterdir()) if home.profiles.is_dir() else []
    except OSError as error:
        return offers, [UserError(cause(error)).at(home.profiles).message]
    for path in paths:
        if path.suffix.lower() != ".toml" or path.name.startswith(".") or not path.is_file():
            continue
        try:
            own = lab_file(path)
        except UserError as error:
            faults.append(error.message)
            continue
        twin = next((offer for offer in offers if offer.id.casefold() == own.id.casefold()), None)
        if twin is not None:
            faults.append(UserError("profile.same-id", id=own.id, other=twin.path).at(path).message)
        else:
            offers.append(
                Offer(own.id, own.name, own.title, own.kinds, own.example, lambda own=own: own, path)
            )
    return offers, faults


@cache
def built_in(procedure: str) -> Profile:
    raw = tomllib.loads(_built_in_text(procedure), parse_float=Decimal)
    return load_profile(raw, folder=PROFILES / procedure)


def lab_file(path: Path) -> Profile:
    """Read a lab's own procedure. A fault names the file."""
    try:
        return lab_profile(decode(read_bytes(path, limit=LARGEST_PROFILE)))
    except UserError as error:
        raise error.at(path) from error


@lru_cache(maxsize=128)
def lab_profile(text: str) -> Profile:
    if len(text) > LARGEST_PROFILE:
        raise UserError("files.too-large", megabytes=LARGEST_PROFILE // 1_000_000)
    raw = parse_toml(text)
    try:
        _refuse_likeness(Checker(raw))
        return load_profile(raw, source=text)
    except UserError as error:
        raise with_line(error, text) from error


def profile_of(raw: Mapping[str, Any]) -> Profile:
    """Return the procedure of a session file's tables: a built-in one, or the copy that the file carries."""
    procedure = raw.get("procedure")
    if not isinstance(procedure, str):
        raise UserError("files.no-procedure")
    if "profile" not in raw:
        if procedure not in BUILT_IN:
            raise unknown(procedure, BUILT_IN, "profile.no-copy").at("procedure")
        return built_in(procedure)
    if procedure in BUILT_IN:
        raise UserError("profile.copy-of-built-in", id=procedure).at("profile")
    copy = Checker(raw["profile"], "profile")
    text = copy.take("text", str, "files.type-text")
    copy.done()
    try:
        profile = lab_profile(text)
    except UserError as error:
        raise error.at("profile.text") from error
    if profile.id != procedure:
        raise UserError("profile.other-copy", procedure=procedure[:80], id=profile.id).at("procedure")
    return profile


def _refuse_likeness(head: Checker) -> None:
    """A paper must never seem to rest on a built-in procedure's limits when it rests on a file's own."""
    from .menu.likeness import opens_with, same

    names = [name for offer in map(_built_in_offer, BUILT_IN) for name in (offer.id, *_texts(offer.name))]
    procedure = head.string("id", "")
    if same(procedure, names):
        raise head.fault("id", "profile.built-in", name=procedure)
    for key, default in (("name", Message({"en": procedure})), ("document", None)):
        for text in _texts(head.text(key, default)):
            if opens_with(text, names):
                raise head.fault(key if key in head.raw else "id", "profile.built-in", name=text[:80])


def _texts(text: Message | None) -> list[str]:
    return [] if text is None or isinstance(text.source, str) else list(text.source.values())


def _built_in_text(procedure: str) -> str:
    return (PROFILES / procedure / "profile.toml").read_text(encoding="utf-8")


@cache
def _built_in_offer(procedure: str) -> Offer:
    head = Checker(tomllib.loads(_built_in_text(procedure).partition("\n[")[0]))
    name, title, kinds = head.text("name"), head.text("title"), head.strings("kinds")
    return Offer(procedure, name, title, kinds, False, partial(built_in, procedure))
