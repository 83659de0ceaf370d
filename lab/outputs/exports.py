"""Sessions into the Russian registry's upload file, and into a journal for spreadsheets."""

import contextlib
from collections.abc import Iterable, Sequence
from pathlib import Path

from ...calc.immutable import immutable
from ...model.field import Table
from ...model.message import Message, UserError, joined, msg
from ...papers.exchange import arshin, arshin_facts
from ...papers.exchange.journal import journal, journal_row
from ...wording.words import Words
from ..archive.archive import Archive
from ..archive.entry import ArchiveEntry, entry_for
from ..archive.standing import grouped
from ..arshin.known import Knowledge
from ..arshin.marks import with_copies
from ..arshin.refusals import doubts_of, not_as_issued, not_for_registry, second_record
from ..audit import stated_result
from ..names import folded
from ..session_files import load
from ..session_paths import required_session_paths
from .export_report import ExportReport, Paths, Tracker, of_file


@immutable
class _Chosen:
    """The files that were asked for, ranked with what the home holds of them."""

    copies: list[list[ArchiveEntry]]  # of each content, the file that speaks for it first
    related: list[ArchiveEntry]


def write_arshin(
    paths: Paths, out: Path, *, settings: Table, archive: Archive, track: Tracker = iter
) -> ExportReport:
    """Write `out`, then out-2 … past 5 MB; or nothing, if the report has any problem.

    A session that is not for the registry is a problem if it was named, and a warning if its folder was.
    """
    report, named = ExportReport(), [str(path) for path in paths]
    known = Knowledge(archive.home)
    chosen, records, sent = _choose(named, out, archive, track, report), [], []
    for files in _with_stand_ins(chosen, named):
        entry = files[0]
        if entry.standing == "changed" and entry.instead is None:
            report.problems.append(of_file(entry, entry.why))
        elif entry.standing != "stands":
            is_mistake = str(entry.path) in named and len(chosen.copies) == 1
            _leave_out(entry, entry.why, is_mistake, report)
        elif record := _arshin_record(files, named, settings, known, report):
            records.append(record)
            sent.append(entry)
            report.warnings += [of_file(entry, note) for note in second_record(entry, chosen.related)]
    for alike in grouped(sent, lambda entry: folded(entry.number)):
        if len(alike) > 1:  # they are drafts, or only one would stand
            paths = [str(entry.path) for entry in alike]
            report.warnings.append(msg("records.duplicate", number=alike[0].number, files=paths))
    if records and not report.problems:
        for number, content in enumerate(map(arshin.upload_file, arshin.packed(records)), 1):
            report.save(out if number == 1 else out.with_stem(f"{out.stem}-{number}"), content)
        report.count = len(records)
    return report


def write_csv(
    paths: Paths, out: Path, *, language: str, archive: Archive, track: Tracker = iter
) -> ExportReport:
    """Write a row for each verification, whatever its verdict. An unreadable file holds back no other."""
    report, words, named = ExportReport(), Words(language), [str(path) for path in paths]
    chosen, rows = _choose(named, out, archive, track, report), []
    groups = _with_stand_ins(chosen, named)
    listed = {files[0].content for files in groups}
    for entry, *copies in groups:
        report.warnings += _copies_named(copies, entry)
        if entry.standing not in ("clash", "diverged") and entry.instead and entry.instead.content in listed:
            _leave_out(entry, entry.why, False, report)
            continue
        with report.noting():
            session = with_copies([entry])
            report.warnings += doubts_of(session, entry)
            state = joined(*entry.marks, separator=", ")
            in_force = entry.standing == "stands"
            rows.append(journal_row(session, stated_result(session), str(entry.path), state, words, in_force))
    if rows:
        report.save(out, journal(rows, words))
        report.count = len(rows)
    return report


def _choose(
    named: Sequence[str], out: Path, archive: Archive, track: Tracker, report: ExportReport
) -> _Chosen:
    files = list(dict.fromkeys(required_session_paths(named, kept=True)))
    if not out.name:
        raise UserError("files.is-folder").at(out)
    for path in files:
        with contextlib.suppress(OSError):
            if out.samefile(path):
                raise UserError("exchange.is-input").at(out)
    entries = []
    for path in track(files):
        with report.noting():
            entries.append(entry_for(load(path), Path(path)))
    related = archive.rank(entries)
    copies = grouped(related[: len(entries)], lambda entry: (entry.content, entry.standing))
    for group in copies:
        group.sort(key=lambda entry: (entry.copy_of is not None, not entry.issued, entry.is_kept))
    return _Chosen(copies, related)


def _with_stand_ins(chosen: _Chosen, named: Sequence[str]) -> list[list[ArchiveEntry]]:
    """Where an issued file was overwritten, edited or removed, the home's own copy takes its place."""
    groups, contents = list(chosen.copies), {files[0].content for files in chosen.copies}
    ranked = {entry.path: entry for entry in chosen.related}
    for files in chosen.copies:
        draft = files[0]
        lost = _lost_result(draft) if str(draft.path) not in named else None
        if draft.copy_of and draft.copy_of.issued and not draft.issued:
            files.insert(0, ranked[draft.copy_of.path])
        elif lost and lost.content not in contents:
            contents.add(lost.content)
            groups.append([ranked[lost.path]])
    return groups


def _lost_result(entry: ArchiveEntry) -> ArchiveEntry | None:
    result = entry.instead
    if result is None or (entry.standing == "clash" and result.instrument != entry.instrument):
        return None
    return result if result.is_kept or entry.standing == "outranked" else None


def _arshin_record(
    files: Sequence[ArchiveEntry],
    named: Sequence[str],
    settings: Table,
    known: Knowledge,
    report: ExportReport,
) -> bytes | None:
    entry = files[0]
    with report.noting():
        session = with_copies(files)
        report.warnings += [*_copies_named(files[1:], entry), *doubts_of(session, entry)]
        if reason := not_for_registry(session):
            _leave_out(entry, reason, any(str(file.path) in named for file in files), report)
            return None
        result = stated_result(session)
        problems = [not_as_issued(session), *arshin_facts.obstacles(session)]
        session = known.filled(session, result)
        gaps = list(arshin_facts.gaps(session, result, settings))
        report.problems += [of_file(entry, m) for m in (*problems, *(gap.message for gap in gaps)) if m]
        report.gaps += [(entry.path, gap) for gap in gaps]
        if gaps or any(problems):
            return None
        xml, warnings = arshin.result(session, result, settings)
        if entry.registry_state == "sent":
            warnings.append(msg("arshin.was-sent"))
        if not session.issued and not any(str(file.path) in named for file in files):
            warnings.append(msg("exchange.unissued"))
        report.warnings += [of_file(entry, warning) for warning in warnings]
        return xml
    return None


def _copies_named(copies: Iterable[ArchiveEntry], taken: ArchiveEntry) -> list[Message]:
    return [of_file(copy, msg("exchange.copy", path=str(taken.path))) for copy in copies if not copy.is_kept]


def _leave_out(entry: ArchiveEntry, reason: Message | None, is_mistake: bool, report: ExportReport) -> None:
    if is_mistake:
        report.problems.append(of_file(entry, reason))
    else:
        report.warnings.append(of_file(entry, msg("exchange.left-out", reason=reason)))
