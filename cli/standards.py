"""`poverka standards`: lists the register of standards, imports into it, or withdraws from it."""

import argparse
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from ..engine.catalog import offered
from ..lab.register.importing import ImportReport, RegisterImport
from ..lab.register.keeping import duplicate_note, duplicates, reinstate_standard, uses_of, withdraw_standard
from ..lab.register.mapping import IGNORE, KEEP, header_key
from ..lab.register.register import (
    expiring,
    for_profile,
    is_withdrawn,
    load_register,
    remember_standards,
    role_field,
)
from ..lab.register.withdrawn import withdrawal
from ..lab.session_files import load
from ..model.message import UserError, joined, msg
from ..model.profile import Profile
from ..model.records import Standard
from ..wording.words import Words
from .archive import refreshed
from .console import Console


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    parser.add_argument(
        "action",
        nargs="?",
        choices=("list", "import", "withdraw", "reinstate"),
        help=words(msg("records.action-help")),
    )
    parser.add_argument("file", nargs="?", metavar="FILE|ID", help=words(msg("records.import-help")))
    parser.add_argument(
        "--map", action="append", default=[], metavar="HEADER=FIELD", help=words(msg("import.map-help"))
    )
    parser.add_argument("--reason", metavar="TEXT", help=words(msg("office.withdraw-help")))
    parser.add_argument("--json", action="store_true", help=words(msg("cli.json")))


def run(arguments: argparse.Namespace, console: Console) -> int:
    if arguments.action in ("withdraw", "reinstate") and arguments.file:
        _set_standing(arguments.action, arguments.file, arguments.reason or "", console)
        return 0
    if arguments.action in ("withdraw", "reinstate") or arguments.reason is not None:
        raise UserError("office.withdraw-call")
    if (arguments.action == "import") != (arguments.file is not None) or (
        arguments.map and not arguments.file
    ):
        raise UserError("records.import-call")
    profiles = {offer.key: offer.load() for offer in offered(console.home)[0]}
    if arguments.action == "import":
        _import(Path(arguments.file), arguments.map, [*profiles.values()], console, as_json=arguments.json)
    else:
        _list(profiles, console, as_json=arguments.json)
    return 0


def _set_standing(action: str, name: str, why: str, console: Console) -> None:
    if action == "reinstate":
        reinstate_standard(console.home, name)
        return
    withdraw_standard(console.home, name, why, date.today())
    register, archive = load_register(console.home), refreshed(console)
    console.say(withdrawal(register[name]))
    for entry in archive.having_used(uses_of(name, register, archive.used_standards())):
        console.say(entry.summary, " · ", str(entry.path))


def _import(
    path: Path, pairs: list[str], profiles: list[Profile], console: Console, *, as_json: bool
) -> None:
    if path.suffix.lower() in (".toml", ".pdf"):
        count = remember_standards(console.home, load(path))
        record, summary = {"changed": count}, msg("records.remembered", count=count)
    else:
        report = _import_list(path, pairs, profiles, console)
        record = {"added": report.added, "updated": report.updated, "unchanged": report.unchanged}
        summary = report.summary
    if as_json:
        console.json(record)
    else:
        console.say(summary)


def _import_list(path: Path, pairs: list[str], profiles: list[Profile], console: Console) -> ImportReport:
    source = RegisterImport(console.home, path, profiles)
    headers = source.headers
    targets = (*headers.fields, KEEP, IGNORE)
    for pair in pairs:
        header, _, target = (part.strip() for part in pair.rpartition("="))
        if not header or not headers.is_target(target):
            raise UserError("import.bad-map", typed=pair[:80], targets=targets)
        source.chosen[header_key(header)] = target
    if source.chosen:
        present = tuple(source.preview().columns)
        if absent := tuple(sorted(source.chosen.keys() - map(header_key, present))):
            raise UserError("import.no-such-column", columns=absent, present=present).at(path)

    report = source.store()
    if not report.problems:
        for note in report.notes:
            console.warning(note)
    if report.unknown:
        kept = "" if report.problems else msg("import.unknown-kept")
        unknown = msg("import.unknown-columns", columns=report.unknown)
        how = msg("import.how-to-map", column=report.unknown[0], targets=targets)
        console.warning(joined(unknown, kept, how))
    for problem in report.problems:
        console.note(UserError(problem).at(path).message)
    if report.problems:
        raise UserError("import.stopped", count=len(report.problems))
    return report


def _list(profiles: dict[str, Profile], console: Console, *, as_json: bool) -> None:
    register = load_register(console.home)
    fitting = {key: for_profile(register, profile) for key, profile in profiles.items()}
    roles, twins = role_field(profiles.values()), duplicates(register)
    for name, table in register.items():
        serves = [key for key, standards in fitting.items() if name in standards]
        if as_json:
            console.json({**_plain(table), "id": name, "fits": serves, "duplicates": twins.get(name, [])})
            continue
        standard = Standard.of(table)
        role, until = standard.role, standard.valid_until
        use = tuple(profiles[key].name for key in serves) if role == "reference" else roles.worded(role)
        mark = withdrawal(table) if is_withdrawn(table) else None
        parts = (standard.name, standard.serial, standard.certificate)
        until = until and msg("cli.valid-until", day=until)
        console.say(name, ": ", joined(*parts, until, use or None, mark, separator=" · "))
    if not register:
        console.note(msg("records.register-empty"))
    for name, others in twins.items():
        console.warning(name, ": ", duplicate_note(others, register))
    for warning in expiring(register, date.today()):
        console.warning(warning)


def _plain(value: Any) -> Any:
    """Numbers go as text, so that their digits are kept."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    if isinstance(value, Decimal):
        return f"{value:f}" if abs(value.adjusted()) < 30 else str(value)
    return value if isinstance(value, bool) else str(value)
