"""A lab's own list of standards, from CSV or xlsx, into the register: all of it or none."""

from collections.abc import Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...model import schema
from ...model.home import Home
from ...model.message import Message, UserError, joined, msg
from ...model.profile import Profile
from ...model.records import Standard
from ..names import squeezed
from ..sheets.spreadsheet import Spreadsheet
from ..sheets.workbook import sheets_in
from .columns import Column, Headers
from .header import Listing, find_listing, guess_listing
from .mapping import load_mapping, remember_mapping
from .register import (
    Register,
    changing_register,
    find_standard,
    for_profile,
    is_withdrawn,
    load_register,
    same_digits,
    updated,
    usual_id,
)
from .rows import ReadRows, read_rows
from .units import with_known_units

MOST_STANDARDS = 5000


@dataclass(slots=True)
class ImportReport:
    """What an import does, or would do: the ids of the standards, and what the user should look at."""

    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    problems: list[Message] = field(default_factory=list)  # any one stops the import
    columns: dict[str, tuple[Column, list[str]]] = field(default_factory=dict)  # by header, with first cells
    standards: list[dict[str, Any]] = field(default_factory=list)  # as they were read

    @property
    def summary(self) -> Message:
        counts = {"added": len(self.added), "updated": len(self.updated), "unchanged": len(self.unchanged)}
        return msg("records.imported", **counts)

    @property
    def unknown(self) -> tuple[str, ...]:
        return tuple(header for header, (column, _) in self.columns.items() if column.is_unknown)


class RegisterImport:
    """A file, read once. `profiles` add their own columns, and a note on each standard that none can use."""

    def __init__(self, home: Home, path: Path, profiles: Iterable[Profile] = ()) -> None:
        self.chosen: dict[str, str] = {}  # the user's mapping, by `header_key`, over the remembered one
        self._home, self._path, self._profiles = home, path, tuple(profiles)
        self._remembered = load_mapping(home)
        self._readings = sheets_in(path)

    @property
    def headers(self) -> Headers:
        return Headers(self._profiles, self.chosen, self._remembered)

    def preview(self) -> ImportReport:
        return self._into(load_register(self._home))

    def store(self) -> ImportReport:
        """Save the standards and the mapping; or neither, if the report has problems."""
        with changing_register(self._home) as register:
            merged = deepcopy(register)
            report = self._into(merged)
            if not report.problems:
                register.update(merged)
        if not report.problems:
            remember_mapping(self._home, self.chosen)
        return report

    def _into(self, register: Register) -> ImportReport:
        read = ReadRows()
        report = ImportReport(notes=read.notes, problems=read.problems)
        try:
            listings = self._listings(read.notes)
        except UserError as error:
            raise error.at(self._path) from error
        for listing in listings:
            read_rows(listing, read)
            for place, column in listing.columns.items():
                cells = [text for row in listing.rows[:20] if (text := row.cell(place).text)]
                report.columns.setdefault(column.header, (column, cells[:3]))
        report.standards = _distinct(read)
        if len(report.standards) > MOST_STANDARDS:
            report.problems.append(msg("files.too-many", limit=MOST_STANDARDS))
        if not report.standards and not report.problems:
            report.problems.append(msg("records.no-rows"))
        if not report.problems:
            _merge(register, report.standards, report)
            _note_unusable(register, self._profiles, report)
        return report

    def _listings(self, notes: list[Message]) -> list[Listing]:
        headers = self.headers
        sheets = [sheet for sheet in self._readings if isinstance(sheet, Spreadsheet)]
        found = [listing for sheet in sheets if (listing := find_listing(sheet, headers))]
        if not found:
            for fault in self._readings:
                if isinstance(fault, UserError):
                    raise fault
            found = [listing for sheet in sheets if (listing := guess_listing(sheet, headers))]
        if not found:
            raise UserError("records.no-header", columns=tuple(item.label for item in schema.STANDARD))
        if not any(isinstance(sheet, Spreadsheet) and sheet.name for sheet in self._readings):  # a CSV file
            return [max(found, key=lambda listing: (listing.known, len(listing.columns)))]
        for sheet in sheets:
            if sheet.hidden:
                notes.append(msg("import.hidden-sheet", sheet=sheet.name))
            elif sheet.rows and not any(listing.sheet is sheet for listing in found):
                notes.append(msg("records.sheet-skipped", sheet=sheet.name))
        return found


def _note_unusable(register: Register, profiles: Sequence[Profile], report: ImportReport) -> None:
    read = {name: register[name] for name in (*report.added, *report.updated, *report.unchanged)}
    usable = {name for profile in profiles for name in for_profile(read, profile)}
    unusable = tuple(name for name in read if name not in usable and not is_withdrawn(read[name]))
    if profiles and unusable:
        report.notes.append(msg("records.fits-none", ids=unusable))


def _distinct(read: ReadRows) -> list[dict[str, Any]]:
    """A row that is repeated counts once; two that disagree are for the user to settle."""
    seen: dict[object, tuple[object, dict[str, Any]]] = {}
    for place, table in read.standards:
        standard = Standard.of(table)
        signs = (standard.name, standard.certificate, standard.serial)
        if not standard.name or not standard.certificate:
            signs = (str(len(seen)),)  # a column is missing, which is a problem of its own
        key = table.get("id") or tuple((text or "").casefold() for text in signs)
        first, earlier = seen.setdefault(key, (place, table))
        if not same_digits(earlier, table):
            read.problems.append(UserError("records.row-twice", first=first).at(place).message)
    return [table for _, table in seen.values()]


def _merge(register: Register, tables: list[dict[str, Any]], report: ImportReport) -> None:
    for name, row in zip(_ids(register, tables), tables, strict=True):
        table = {key: value for key, value in row.items() if key != "id"}
        old = register.get(name, {})
        before, after = Standard.of(old), Standard.of(table)
        renamed = (before.name or "").casefold() != (after.name or "").casefold()
        other_item = renamed and before.certificate != after.certificate
        same_item = {} if other_item else old
        if updated(same_item, table) is not None:
            try:
                table = with_known_units(table, same_item)
            except UserError as error:
                report.problems.append(error.message)
        merged = updated(same_item, table)
        if merged is None:
            report.notes.append(msg("records.newer-kept", what=after.name, until=before.valid_until))
        if merged is None or same_digits(merged, old):
            report.unchanged.append(name)
        else:
            (report.updated if name in register else report.added).append(name)
            register[name] = merged
            was, now = _shown(old), _shown(merged)
            if lost := [key for key in was if was[key] != now.get(key)]:
                note = msg("import.replaced", id=name, old=_listed(was, lost), new=_listed(now, lost))
                report.notes.append(note)


def _shown(table: dict[str, Any]) -> dict[str, str]:
    """Return each value with its unit, by its key in the register."""
    flat = {key: value for key, value in table.items() if not isinstance(value, dict | list)}
    if isinstance(lines := table.get("value"), dict):
        flat |= {f"value.{line}": value for line, value in lines.items()}
    units = table.get("units", {})
    return {key: f"{value} {units.get(key, '')}".strip() for key, value in flat.items()}


def _listed(shown: dict[str, str], keys: list[str]) -> object:
    return joined(*(f"{key} = {shown.get(key, '—')}" for key in keys), separator="; ")


def _ids(register: Register, tables: list[dict[str, Any]]) -> list[str]:
    """Give each row its own id: the file's, that of the same item in the register, or a new one."""
    ids: list[str | None] = [table.get("id") for table in tables]
    claimed = set(ids)
    by_sign: dict[tuple[str, str], Register] = {}  # so that no row is compared with the whole register
    for name, table in register.items():
        for key in ("serial", "certificate"):
            by_sign.setdefault(_sign(table, key), {})[name] = table
    # Serial and certificate are surer than an id made of the name, so every row tries them first.
    for key in ("serial", "certificate", None):
        for index, table in enumerate(tables):
            if ids[index] is not None or (key and key not in table):
                continue
            slug = usual_id(table)
            near = by_sign.get(_sign(table, key), {}) if key else {slug: register.get(slug, {})}
            for name, other in near.items():
                if name not in claimed and find_standard({name: other}, "" if key else slug, table):
                    ids[index] = name
                    claimed.add(name)
                    break
    taken, counts = {*register, *ids}, {}
    for index, table in enumerate(tables):
        slug = usual_id(table)
        while ids[index] is None:
            counts[slug] = counts.get(slug, 0) + 1
            name = f"{slug}-{counts[slug]}" if counts[slug] > 1 else slug
            if name not in taken:
                ids[index] = name
                taken.add(name)
    return [name for name in ids if name is not None]


def _sign(table: dict[str, Any], key: str) -> tuple[str, str]:
    return squeezed(table.get("name", "")), squeezed(table.get(key, ""))
