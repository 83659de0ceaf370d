"""Labels for the issued sessions among some files, in one PDF."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from ...engine.assess import assess
from ...model.field import Table
from ...model.message import Message, UserError, msg
from ...papers.labels.label import Label, label_of
from ...papers.labels.stock import Stock, stock_of
from ...sessions.seal import seal_is_broken
from ...wording.words import Words
from ..archive.archive import Archive
from ..archive.entry import ArchiveEntry, entry_for
from ..archive.standing import grouped
from ..audit import differences, stated_result
from ..issuing.papers import check_output, no_glyph, paper_language
from ..second_hand import issued_uncompared
from ..session_files import load
from ..session_paths import required_session_paths
from ..settings import setting
from .export_report import ExportReport, Paths, Tracker, of_file


def label_stock(settings: Table, size: str | None = None, sheet: str | None = None, start: int = 1) -> Stock:
    """What is not given is as the lab has set it."""
    return stock_of(size or setting(settings, "label_size"), sheet or setting(settings, "label_sheet"), start)


def write_labels(
    paths: Paths,
    out: Path,
    *,
    settings: Table,
    archive: Archive,
    stock: Stock | None = None,
    language: str | None = None,
    track: Tracker = iter,
) -> ExportReport:
    """Write a label for each result that stands, in the order given. One that has none holds back no other.

    Such a session is a problem if it was named, and a warning if its folder was.
    """
    # Late: fpdf takes long to import.
    from ...papers.labels.pdf import LabelFile
    from ...papers.pdf.pen import MissingGlyph

    stock, named = stock or label_stock(settings), [str(path) for path in paths]
    report, left_out = ExportReport(), []
    with LabelFile(stock, settings.get("font", "")) as file:
        for entry in _standing(named, out, archive, track, report):
            try:
                left_out += file.add(_label(entry, settings, language, report)).left_out
            except MissingGlyph as missing:
                report.problems.append(no_glyph(missing.character).at(str(entry.path)).message)
            except UserError as error:
                report.problems.append(error.at(str(entry.path)).message)
        if file.count:
            report.save(out, file.content())
            report.count = file.count
    if left_out:
        names = {str(name): name for name in left_out}
        report.warnings.append(msg("labels.left-out", size=stock.name, rows=list(names.values())))
    return report


def _standing(
    named: Sequence[str], out: Path, archive: Archive, track: Tracker, report: ExportReport
) -> Iterator[ArchiveEntry]:
    files, entries = list(dict.fromkeys(required_session_paths(named))), []
    check_output(out)
    for path in track(files):
        check_output(out, Path(path), over_signed=True)
        with report.noting():
            entries.append(entry_for(load(path), Path(path)))
    for copies in grouped(archive.rank(entries)[: len(entries)], lambda e: (e.content, e.standing)):
        entry = next((copy for copy in copies if copy.issued), copies[0])
        if reason := _refusal(entry):
            is_named = any(str(copy.path) in named for copy in copies)
            said = report.problems if is_named else report.warnings
            said.append(of_file(entry, msg("labels.none", reason=reason)))
        else:
            others = (copy for copy in copies if copy is not entry)
            report.warnings += [of_file(copy, msg("exchange.copy", path=str(entry.path))) for copy in others]
            yield entry


def _refusal(entry: ArchiveEntry) -> Message | None:
    if not entry.issued:
        return msg("labels.draft")
    if entry.seal_broken:
        return msg("records.seal-broken")
    return entry.why or (None if entry.verdict in ("pass", "fail") else msg("labels.draft"))


def _label(entry: ArchiveEntry, settings: Table, language: str | None, report: ExportReport) -> Label:
    session = load(entry.path)
    if not session.issued or seal_is_broken(session):  # since it was ranked
        raise UserError("records.seal-broken")
    if entry.judged_otherwise:
        changes = differences(assess(session))
        report.warnings += [of_file(entry, msg("issuing.as-issued", change=change)) for change in changes]
    if entry.valid_until and entry.valid_until < date.today():
        report.warnings.append(of_file(entry, msg("labels.expired", day=entry.valid_until)))
    result = stated_result(session)
    return label_of(
        session,
        result,
        Words(paper_language(session, settings, language), calibration=session.profile.calibration),
        record_number=entry.record_number,
        compared=not issued_uncompared(session, result),
    )
