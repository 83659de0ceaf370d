"""Whether issued files are still what was issued, and still stand."""

from collections.abc import Iterable
from pathlib import Path

from ...calc.immutable import immutable, replace
from ...engine.assess import assess
from ...model.message import Message, UserError, msg
from ...sessions.events import event_line
from ...sessions.seal import content_hash
from ..archive.archive import Archive
from ..archive.entry import ArchiveEntry, entry_for
from ..audit import causes, differences, unsealed_parts
from ..signatures.paper_check import PaperCheck, Trust, check_file


@immutable
class SealReport:
    path: str
    paper: PaperCheck  # of a PDF's pages and signatures
    entry: ArchiveEntry | None = None  # None if a PDF is changed beyond reading
    hash: str | None = None  # of its session's content now
    changes: tuple[object, ...] = ()  # of its session
    notes: tuple[object, ...] = ()

    @property
    def state(self) -> str:
        if self.entry is None or self.paper.fault == "changed":
            return "changed"
        if self.entry.issued and self.entry.standing == "annulled":
            return "annulled"
        if self.changes:
            return "changed"
        return self.paper.fault or ("intact" if self.entry.issued else "not-issued")

    @property
    def headline(self) -> Message:
        is_whole = self.entry and not self.entry.seal_broken and self.paper.fault is None
        return msg(
            "records.verify-otherwise"
            if self.state == "changed" and is_whole
            else f"records.verify-{self.state}"
        )

    @property
    def lines(self) -> tuple[object, ...]:
        return (*self.changes, *self.notes, *self.paper.lines)


def verified(
    paths: Iterable[str], archive: Archive, trust: Trust | None = None
) -> tuple[list[SealReport], list[Message]]:
    """Return a report on each file that can be read, and what is wrong with each of the others."""
    reports, faults = [], []
    for path in paths:
        try:
            reports.append(_report(path, check_file(Path(path), trust, archive.home)))
        except UserError as error:
            faults.append(error.message)
    ranked = iter(archive.rank([report.entry for report in reports if report.entry]))
    return [_with_standing(report, next(ranked)) if report.entry else report for report in reports], faults


def _report(path: str, paper: PaperCheck) -> SealReport:
    session, paper = paper.session, replace(paper, session=None, printed=None)  # a folder may have thousands
    if session is None:
        return SealReport(path, paper)
    try:
        entry = entry_for(session, Path(path))
    except UserError as error:
        raise error.at(path) from error
    if not session.issued:
        return SealReport(path, paper, entry, content_hash(session))
    assessment, issue = assess(session), session.issue
    notes = [] if entry.seal_broken else [*causes(assessment), *unsealed_parts(session)]
    notes.append(
        msg("records.verify-issued", time=issue.time or "—", by=issue.by or "—", hash=issue.hash or "—")
    )
    return SealReport(path, paper, entry, content_hash(session), tuple(differences(assessment)), tuple(notes))


def _with_standing(report: SealReport, entry: ArchiveEntry) -> SealReport:
    notes: list[object] = [entry.why] if entry.why and entry.standing != "changed" else []
    reviews = [event_line(e) for e in entry.events if e.action in ("checked", "approved", "returned")]
    return replace(report, entry=entry, notes=(*notes, *report.notes, *reviews))
