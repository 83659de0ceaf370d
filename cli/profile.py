"""`poverka profile`: creates, checks, shows and lists procedures."""

import argparse
from pathlib import Path

from ..engine.catalog import BUILT_IN, Offer, built_in, checked_profile, lab_file, lab_text, offered
from ..engine.outline import by_clause, outline
from ..engine.rules import rules_of
from ..engine.starter import STARTERS, start_profile
from ..model.message import joined, msg
from ..sessions.atomic import file_stem
from ..sessions.checker import unknown
from ..wording.words import Words
from .console import Console


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.set_defaults(action=_list)
    actions = parser.add_subparsers()
    new, check, show, listing = (
        actions.add_parser(name, help=words(text), description=words(text))
        for name, text in (
            ("new", msg("profile.help-new")),
            ("check", msg("profile.help-check")),
            ("show", msg("profile.help-show")),
            ("list", msg("profile.help-list")),
        )
    )
    new.add_argument("id", metavar="ID", help=words(msg("profile.help-id")))
    new.add_argument(
        "--from", dest="starter", choices=STARTERS, default=STARTERS[0], help=words(msg("profile.help-from"))
    )
    new.set_defaults(action=_new)
    check.add_argument("file", type=Path, metavar="FILE", help=words(msg("profile.help-file")))
    check.set_defaults(action=_check)
    show.add_argument("file", type=Path, metavar="ID", help=words(msg("profile.help-shown")))
    show.set_defaults(action=_show)
    listing.set_defaults(action=_list)


def run(arguments: argparse.Namespace, console: Console) -> int:
    return arguments.action(arguments, console)


def _new(arguments: argparse.Namespace, console: Console) -> int:
    path = start_profile(console.home, arguments.id, arguments.starter, console.words.language)
    console.say(str(path))
    console.say(msg("profile.created", id=arguments.id))
    return 0


def _found(given: Path, offers: list[Offer], console: Console) -> Path:
    """Take a file as it is; else an id of the lab's folder, even if that file has mistakes."""
    by_id = next((offer.path for offer in offers if offer.id == str(given)), None)
    by_name = console.home.profiles / f"{file_stem(str(given))}.toml"
    return given if given.is_file() else by_id or (by_name if by_name.is_file() else given)


def _show(arguments: argparse.Namespace, console: Console) -> int:
    if str(arguments.file) in BUILT_IN:
        profile = built_in(str(arguments.file))
    else:
        offers = offered(console.home)[0]
        path = _found(arguments.file, offers, console)
        if not path.exists() and not path.suffix:
            raise unknown(str(path), [offer.id for offer in offers], "profile.unknown-id")
        profile = lab_file(path)
    for depth, line in by_clause(profile):
        console.say("  " * depth, line)
    return 0


def _check(arguments: argparse.Namespace, console: Console) -> int:
    offers = offered(console.home)[0]
    path = _found(arguments.file, offers, console)
    profile, faults = checked_profile(lab_text(path))
    if profile is None:
        for fault in faults:
            console.warn("poverka: ", fault.at(path).message)
        return 2
    for depth, line in outline(profile):
        console.say("  " * depth, line)
    for warning in rules_of(profile).warnings:
        console.say(msg("profile.warning", cause=warning))
    listed = next((o.path for o in offers if o.id.casefold() == profile.id.casefold()), None)
    if listed is None:
        console.say(msg("profile.sound-elsewhere", path=path, folder=console.home.profiles))
    elif listed.samefile(path):
        console.say(msg("profile.sound", path=path))
    else:
        console.say(msg("profile.sound-shadowed", path=path, other=listed))
    return 0


def _list(arguments: argparse.Namespace, console: Console) -> int:
    offers, faults = offered(console.home)
    width = max(len(offer.id) for offer in offers) + 2
    for offer in offers:
        example = msg("profile.example") if offer.example else None
        origin = offer.path.name if offer.path else msg("profile.origin-built-in")
        console.say(offer.id.ljust(width), joined(offer.name, offer.title, example, origin, separator=" · "))
    console.say(msg("profile.folder", folder=console.home.profiles))
    for fault in faults:
        console.warn("poverka: ", fault)
    return 2 if faults else 0
