"""`poverka profile`: creates, checks, shows and lists procedures, and records who compared their limits."""

import argparse
from collections.abc import Iterable
from datetime import date
from pathlib import Path

from ..engine.catalog import (
    LIBRARY,
    PREFIX,
    Offer,
    checked_profile,
    find_offer,
    lab_file,
    lab_text,
    namesakes,
    offered,
)
from ..engine.outline import by_clause, outline
from ..engine.rules import rules_of
from ..engine.starter import STARTERS, start_profile
from ..lab.second_hand import record_comparison, standing, withdraw_comparison
from ..lab.settings import load_settings
from ..model.explain import Indented
from ..model.message import UserError, joined, msg
from ..model.profile import Profile
from ..sessions.atomic import file_stem
from ..sessions.checker import unknown
from ..wording.words import Words
from .console import Console


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.set_defaults(action=_list)
    actions = parser.add_subparsers()
    new, check, show, listing, compared = (
        actions.add_parser(name, help=words(text), description=words(text))
        for name, text in (
            ("new", msg("profile.help-new")),
            ("check", msg("profile.help-check")),
            ("show", msg("profile.help-show")),
            ("list", msg("profile.help-list")),
            ("compared", msg("sources.help")),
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
    compared.add_argument("file", type=Path, metavar="ID", help=words(msg("profile.help-shown")))
    either = compared.add_mutually_exclusive_group()
    either.add_argument("--by", metavar="NAME", help=words(msg("sources.by-help")))
    either.add_argument("--withdraw", action="store_true", help=words(msg("sources.withdraw")))
    compared.add_argument("--text", default="", metavar="EDITION", help=words(msg("sources.text-help")))
    compared.set_defaults(action=_compared)


def run(arguments: argparse.Namespace, console: Console) -> int:
    return arguments.action(arguments, console)


def _new(arguments: argparse.Namespace, console: Console) -> int:
    path = start_profile(console.home, arguments.id, arguments.starter, console.words.language)
    console.say(str(path))
    console.say(msg("profile.created", id=arguments.id))
    if arguments.id in LIBRARY:
        console.warning(msg("profile.namesake", id=arguments.id))
    return 0


def _found(given: Path, offers: list[Offer], console: Console) -> Path:
    """Take a file as it is; else an id of the lab's folder, even if that file has mistakes."""
    by_id = next((offer.path for offer in offers if offer.path and offer.id == str(given)), None)
    by_name = console.home.profiles / f"{file_stem(str(given))}.toml"
    return given if given.is_file() else by_id or (by_name if by_name.is_file() else given)


def _named(given: Path, console: Console) -> Profile:
    """An id of the lab's folder, or a file, goes before a built-in procedure that it is a namesake of."""
    offers, faults = offered(console.home)
    offer = find_offer(offers, str(given), faults)
    if offer and not offer.path:
        return offer.load()
    path = _found(given, offers, console)
    if not path.exists() and not path.suffix:
        raise unknown(str(path), [offer.key for offer in offers], "profile.unknown-id")
    return lab_file(path)


def _show(arguments: argparse.Namespace, console: Console) -> int:
    profile = _named(arguments.file, console)
    _say_rules(by_clause(profile), profile, console)
    return 0


def _compared(arguments: argparse.Namespace, console: Console) -> int:
    profile, home = _named(arguments.file, console), console.home
    if not profile.second_hand:
        raise UserError("sources.first-hand", procedure=profile.name)
    if arguments.by is not None or arguments.text:
        record_comparison(home, profile, by=arguments.by or "", text=arguments.text, today=date.today())
    elif arguments.withdraw:
        withdraw_comparison(home, profile)
    console.say(profile.name, ": ", standing(profile, load_settings(home)))
    return 0


def _check(arguments: argparse.Namespace, console: Console) -> int:
    offers = offered(console.home)[0]
    path = _found(arguments.file, offers, console)
    profile, faults = checked_profile(lab_text(path))
    if profile is None:
        for fault in faults:
            console.fault(fault.at(path).message)
        return 2
    _say_rules(outline(profile), profile, console)
    for warning in rules_of(profile).warnings:
        console.say(msg("profile.warning", cause=warning))
    for other in namesakes(profile.id, profile.name):
        console.say(msg("profile.namesake", key=PREFIX + other))
    listed = next((o.path for o in offers if o.path and o.id.casefold() == profile.id.casefold()), None)
    if listed is None:
        console.say(msg("profile.sound-elsewhere", path=path, folder=console.home.profiles))
    elif listed.samefile(path):
        console.say(msg("profile.sound", path=path))
    else:
        console.say(msg("profile.sound-shadowed", path=path, other=listed))
    return 0


def _list(arguments: argparse.Namespace, console: Console) -> int:
    offers, faults = offered(console.home)
    width = max(len(offer.key) for offer in offers) + 2
    for offer in offers:
        example = msg("profile.example") if offer.example else None
        origin = offer.path.name if offer.path else msg("profile.origin-built-in")
        console.say(offer.key.ljust(width), joined(offer.name, offer.title, example, origin, separator=" · "))
    console.say(msg("profile.folder", folder=console.home.profiles))
    for fault in faults:
        console.fault(fault)
    return 2 if faults else 0


def _say_rules(lines: Iterable[Indented], profile: Profile, console: Console) -> None:
    words = Words(console.words.language, calibration=profile.kinds == ("calibration",))
    for depth, line in lines:
        console.say("  " * depth, words(line))
