"""Finds procedures: the built-in ones, those in the lab's folder, and the copy that a session carries."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

import tomli

from ..calc.immutable import immutable, replace
from ..calc.likeness import opens_with, same
from ..model.home import Home
from ..model.message import Message, UserError, joined, msg
from ..model.profile import Profile
from ..sessions.checker import Checker, unknown
from ..sessions.lines import head
from ..sessions.textfile import cause, decode, read_bytes
from ..sessions.tomltext import parse_toml
from .loading.faults import Enough, Faults, in_order_of_lines

LARGEST_PROFILE = 1_000_000
# No lab's file has ever been allowed these ids or names.
RESERVED = ("oiml-r142", "jjg-863", "mp-17-223", "mp-042", "mi-206")
# Release 1.0 left these free, so a lab may have its own under the same id or name.
LIBRARY = ("oiml-r76", "iso-8655", "jjg-52", "iec-60751", "euramet-cg-18")
BUILT_IN = (*RESERVED, *LIBRARY)
PREFIX = "built-in:"  # before an id, it names the built-in procedure whatever the lab has
PROFILES = Path(__file__).parents[1] / "profiles"
EXAMPLES = PROFILES / "examples"


@immutable
class Offer:
    """A procedure as the home screen lists it."""

    id: str
    name: Message
    title: Message
    kinds: tuple[str, ...]
    example: bool
    load: Callable[[], Profile]
    path: Path | None = None  # of a lab's own
    second_hand: bool = False
    has_namesake: bool = False  # of a built-in one: the lab's own could be taken for it

    @property
    def key(self) -> str:
        """What commands call it."""
        return PREFIX + self.id if self.has_namesake else self.id

    @property
    def shown_name(self) -> object:
        origin = msg("judge.in-brackets", text=msg("profile.origin-built-in"))
        return joined(self.name, origin) if self.has_namesake else self.name


def offered(home: Home) -> tuple[list[Offer], list[Message]]:
    """Return the procedures, and what is wrong with the files left out.

    The built-in ones come first, but any that has a namesake among the lab's own comes after that.
    """
    own, faults, broken = _lab_offers(home)
    taken = {procedure for offer in own for procedure in namesakes(offer.id, offer.name)}
    # While the lab's file has a mistake, its id must not lead to other limits unnoticed.
    taken |= {procedure for path in broken for procedure in namesakes(path.stem)}
    before = [_built_in_offer(name) for name in BUILT_IN if name not in taken]
    after = [replace(_built_in_offer(name), has_namesake=True) for name in BUILT_IN if name in taken]
    return [*before, *own, *after], faults


def find_offer(offers: Sequence[Offer], key: str, broken: Sequence[Message] = ()) -> Offer | None:
    """An id means the lab's own procedure if it has one. `broken` are the faults of the files left out."""
    for offer in offers:
        if key == offer.key or (not offer.path and key == PREFIX + offer.id):
            return offer
    # A namesake by its name alone leaves the id free.
    return next((offer for offer in offers if offer.id == key and not broken), None)


def _lab_offers(home: Home) -> tuple[list[Offer], list[Message], list[Path]]:
    offers: list[Offer] = []
    faults: list[Message] = []
    broken: list[Path] = []
    try:
        paths = sorted(home.profiles.iterdir()) if home.profiles.is_dir() else []
    except OSError as error:
        return [], [UserError(cause(error)).at(home.profiles).message], []
    for path in paths:
        if path.suffix.lower() != ".toml" or path.name.startswith(".") or not path.is_file():
            continue
        try:
            own = lab_file(path)
        except UserError as error:
            faults.append(error.message)
            broken.append(path)
            continue
        twin = next((offer for offer in offers if offer.id.casefold() == own.id.casefold()), None)
        if twin is not None:
            faults.append(UserError("profile.same-id", id=own.id, other=twin.path).at(path).message)
        else:
            particulars = (own.id, own.name, own.title, own.kinds, own.example)
            offers.append(Offer(*particulars, lambda own=own: own, path, own.second_hand))
    return offers, faults, broken


@cache
def built_in(procedure: str) -> Profile:
    faults: list[UserError] = []
    raw = tomli.loads(built_in_text(procedure), parse_float=Decimal)
    profile = _load_profile(raw, faults, folder=PROFILES / procedure)
    if faults:  # the installed copy has been changed
        raise faults[0].at(PROFILES / procedure / "profile.toml")
    return profile


def _load_profile(
    raw: Mapping[str, Any], faults: list[UserError], *, folder: Path | None = None, source: str | None = None
) -> Profile:
    from .loading.loader import load_profile  # late: listing the built-in procedures compiles none

    return load_profile(raw, faults, folder=folder, source=source)


def lab_text(path: Path) -> str:
    try:
        return decode(read_bytes(path, limit=LARGEST_PROFILE))
    except UserError as error:
        raise error.at(path) from error


def lab_file(path: Path) -> Profile:
    """Read a lab's own procedure. A fault names the file."""
    text = lab_text(path)
    try:
        return lab_profile(text)
    except UserError as error:
        raise error.at(path) from error


def lab_profile(text: str) -> Profile:
    profile, faults = checked_profile(text)
    if profile is None:
        raise UserError(faults[0].message)
    return profile


@lru_cache(maxsize=128)
def checked_profile(text: str) -> tuple[Profile | None, tuple[UserError, ...]]:
    """Return the procedure, or else all its faults in the order of their lines."""
    faults = Faults()
    try:
        if len(text) > LARGEST_PROFILE:
            raise UserError("files.too-large", megabytes=LARGEST_PROFILE // 1_000_000)
        raw = parse_toml(text)
        if "procedure" in raw:
            raise UserError("profile.is-session")
    except UserError as error:
        return None, (error,)
    _refuse_likeness(Checker(raw, "", []), faults)
    with suppress(Enough):
        profile = _load_profile(raw, faults, source=text)
        if not faults:
            return profile, ()
    return None, in_order_of_lines(faults, raw, text)


def profile_of(raw: Mapping[str, Any]) -> Profile:
    """Return the procedure of a session file's tables: a built-in one, or the copy that the file carries."""
    procedure = raw.get("procedure")
    if not isinstance(procedure, str):
        raise UserError("files.no-procedure")
    if "profile" not in raw:
        if procedure not in BUILT_IN:
            raise unknown(procedure, BUILT_IN, "profile.no-copy").at("procedure")
        return built_in(procedure)
    if procedure in RESERVED:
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


def _refuse_likeness(file: Checker, faults: list[UserError]) -> None:
    """A paper must never seem to rest on a built-in procedure's limits when it rests on a file's own."""
    names = [name for offer in map(_built_in_offer, RESERVED) for name in _names(offer)]
    procedure = file.string("id", "")
    if same(procedure, names):
        faults.append(file.fault("id", "profile.built-in", name=procedure))
        return
    for key, default in (("name", Message({"en": procedure})), ("document", None)):
        if like := next((text for text in _texts(file.text(key, default)) if opens_with(text, names)), None):
            faults.append(file.fault(key if key in file.raw else "id", "profile.built-in", name=like[:80]))


def namesakes(procedure: str, *names: Message) -> list[str]:
    """Return the library's procedures that a lab's own, of this id and these names, could be taken for."""
    texts = [procedure, *(text for name in names for text in _texts(name))]
    offers = map(_built_in_offer, LIBRARY)
    return [offer.id for offer in offers if any(opens_with(text, _names(offer)) for text in texts)]


def register_name(profile: Profile) -> str:
    """Return what the register calls a procedure, so that a namesake's standards stay apart."""
    return PREFIX + profile.id if profile.folder and profile.id in LIBRARY else profile.id


def _names(offer: Offer) -> list[str]:
    return [offer.id, *_texts(offer.name)]


def _texts(text: Message | None) -> list[str]:
    return [] if text is None or isinstance(text.source, str) else list(text.source.values())


def built_in_text(procedure: str) -> str:
    return (PROFILES / procedure / "profile.toml").read_text(encoding="utf-8")


@cache
def _built_in_offer(procedure: str) -> Offer:
    top = Checker(parse_toml(head(built_in_text(procedure))))
    name, title, kinds = top.text("name"), top.text("title"), top.strings("kinds")
    load = partial(built_in, procedure)
    return Offer(procedure, name, title, kinds, False, load, second_hand=top.flag("second_hand"))
