"""A lab's folder of keys: its root, and a personal key for each who signs."""

import os
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from pathlib import Path

from ...calc.immutable import immutable
from ...model.message import Message, UserError, msg
from ...papers.signing.extra import load_libraries
from ...papers.signing.secret import Password
from ...sessions.atomic import discard, file_stem
from ...sessions.textfile import cause
from ...wording.words import printable

ROOT_KEY, ROOT_CERTIFICATE = "root.p12", "root.pem"
_LONGEST_NAME = 64  # bytes of UTF-8: the bound of X.520, as cryptography counts it


@immutable
class Passwords:
    old_root: Callable[[], Password]
    new_root: Callable[[], Password]
    person: Callable[[str], Password]


def make_keys(
    folder: Path, people: Sequence[str], *, organization: str, years: int, passwords: Passwords
) -> list[Message]:
    """Make the root unless the folder has it. Nothing is written until all is made, and nothing replaced."""
    load_libraries()
    from ...papers.signing.keys import new_personal_key, new_root, open_key

    paths, now = _key_paths(folder, people), datetime.now(UTC)
    root_key, root_certificate = folder / ROOT_KEY, folder / ROOT_CERTIFICATE
    files: dict[Path, bytes] = {}
    told = []
    if os.path.lexists(root_key):
        root = open_key(root_key, passwords.old_root)
    elif os.path.lexists(root_certificate):
        raise UserError("signing.root-key-absent", name=ROOT_KEY).at(str(folder))
    elif not organization.strip():
        raise UserError("signing.no-organization")
    else:
        root = new_root(printable(organization).strip(), now)
        files[root_key] = root.file(passwords.new_root())
        told.append(msg("signing.root-key-made", path=str(root_key)))
    if not os.path.lexists(root_certificate):
        files[root_certificate] = root.public_file()
        told.append(msg("signing.root-made", path=str(root_certificate), fingerprint=root.fingerprint))
    for path, person in paths.items():
        key = new_personal_key(person, root, now, years)
        files[path] = key.file(passwords.person(person))
        until = key.certificate.not_valid_after_utc.date()
        told.append(msg("signing.key-made", path=str(path), name=person, date=until))
    for path, content in files.items():
        _create(path, content, mode=0o644 if path == root_certificate else 0o600)
    return told


def _key_paths(folder: Path, people: Sequence[str]) -> dict[Path, str]:
    paths: dict[Path, str] = {}
    taken = {ROOT_KEY}
    for typed in people:
        person = " ".join(printable(typed).split())
        if not 0 < len(person.encode()) <= _LONGEST_NAME:
            raise UserError("signing.name-length", name=person)
        path = folder / f"{file_stem(person)}.p12"
        if path.name.casefold() in taken or os.path.lexists(path):
            raise UserError("signing.key-exists").at(str(path))
        taken.add(path.name.casefold())
        paths[path] = person
    return paths


def _create(path: Path, content: bytes, *, mode: int) -> None:
    """Other users can at no moment read a key, and a second copy of the program cannot replace it."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            try:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            except BaseException:
                discard(path)
                raise
    except OSError as error:
        raise UserError(cause(error)).at(str(path)) from error
