"""Issuing all that is ready on a visit, with its papers and a summary in one folder."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from ...engine.assess import assess
from ...model.field import Table
from ...model.home import Home
from ...model.message import UserError, msg
from ...model.session import Session
from ...papers.visit_summary import SummaryLine, summary_paper
from ...sessions.atomic import file_stem, save_output
from ...sessions.shared_file import holding
from ...wording.words import Words
from ..archive.archive import Archive
from ..archive.entry import entry_for
from ..archive.part import ArchivePart, parts_for
from ..issuing.issuing import place_files, write_papers
from ..issuing.ledger import give_out_in_place
from ..issuing.papers import heading_of, paper_language, plain_pdf
from ..issuing.stale_papers import withdraw_papers
from ..outputs.labels import write_labels
from ..screen_language import screen_language
from ..session_files import load
from ..signatures.signed_papers import papers_of, refuse_signed, signed_papers_of
from .members import Member, members_of
from .preparing import Ahead, made_ahead, prepared
from .sharing import shared_session
from .survey import State, obstacle
from .visit import Visit, load_visit


@dataclass(slots=True)
class Outcome:
    folder: Path
    issued: list[Member] = field(default_factory=list)
    left: list[tuple[Member, object]] = field(default_factory=list)  # ready, until it came to them
    problems: list[object] = field(default_factory=list)  # with the other papers


def folder_of(visit: Visit, home: Home) -> Path:
    """Its name begins with the id, so it is found again although the customer's name is corrected."""
    stem = file_stem(visit.id)
    return next(iter(sorted(home.papers.glob(f"{stem}*"))), home.papers / file_stem(stem, visit.customer))


def issue_ready(
    visit: Visit,
    ready: Sequence[State],
    archive: Archive,
    settings: Table,
    progress: Callable[[int], object] = lambda done: None,
) -> Outcome:
    """Issue those that the user has seen as ready, each by itself: one that fails holds back no other."""
    outcome = Outcome(folder_of(visit, archive.home))
    drafts = [(state.member, state.member.path, state.ready) for state in ready]
    drafts = [(member, path, seen) for member, path, seen in drafts if path and seen]
    parts = parts_for([member.entry or entry_for(seen, path) for member, path, seen in drafts], archive)
    with closing(made_ahead([seen for _, _, seen in drafts], settings)) as made:
        for done, ((member, path, seen), part) in enumerate(zip(drafts, parts, strict=True)):
            progress(done)
            try:
                _issue(path, seen, next(made), visit, part, settings, outcome.folder)
                outcome.issued.append(member)
            except UserError as error:
                outcome.left.append((member, error.message))
    progress(len(drafts))
    archive.refresh()
    _gather(load_visit(archive.home, visit.id) or visit, archive, settings, outcome)
    return outcome


def _issue(
    path: Path,
    seen: Session,
    ahead: Ahead | None,
    visit: Visit,
    part: ArchivePart,
    settings: Table,
    folder: Path,
) -> None:
    with holding(path):
        session = part.with_known_events(shared_session(load(path), path, part.home))
        if _observed(session) != _observed(seen):
            raise UserError("visit.changed-meanwhile")
        if why := obstacle(assess(session), visit, settings, part.home):
            raise UserError("visit.not-issued", why=why)
        ready = prepared(session, ahead, settings)
        give_out_in_place(ready, path, part, folder)
    if path.is_relative_to(part.home.root):
        part.note_issued(ready.session.issue.hash or "")


def _observed(session: Session) -> dict[str, object]:
    return {
        key: value for key, value in session.data.items() if key not in ("log", "visit", "events", "format")
    }


def _gather(visit: Visit, archive: Archive, settings: Table, outcome: Outcome) -> None:
    """Add the papers of those that were issued before, and the summary and the labels of all."""
    lines, paths, folder = [], [], outcome.folder
    fresh = {member.path for member in outcome.issued}
    with _noted(outcome):
        _withdraw_stale(folder, archive)
    for member in members_of(visit, archive):
        if member.entry and member.entry.standing == "correcting":  # the one that it corrects still stands
            continue
        session = None
        with _noted(outcome):
            session = _standing_result(member, archive)
            if session and member.path not in fresh:
                _add_papers(archive.with_known_events(session), folder, archive.home, settings)
        lines.append(_line(member, session))
        paths += [member.path] if session and member.path else []
    if not paths:
        return
    with _noted(outcome):
        _write_summary(visit, lines, settings, folder, archive.home)
    with _noted(outcome):
        report = write_labels(paths, folder / "labels.pdf", settings=settings, archive=archive)
        outcome.problems += [*report.problems, *report.warnings]


def _withdraw_stale(folder: Path, archive: Archive) -> None:
    """A result may have been annulled or corrected on another laptop, whose folder was then merged."""
    results = [entry for entry in archive.entries if entry.issued and not entry.seal_broken]
    seals = {entry.seal for entry in results}
    seals -= {entry.seal for entry in results if entry.standing == "stands"}
    names = tuple(path.name for path in folder.glob("*.pdf"))
    for number in {entry.number for entry in results if entry.seal in seals}:
        if any(name.startswith(file_stem(number)) for name in names):
            withdraw_papers(archive.home, number, lambda session: session.issue.hash in seals)


@contextmanager
def _noted(outcome: Outcome) -> Iterator[None]:
    try:
        yield
    except UserError as error:
        outcome.problems.append(error.message)


def _standing_result(member: Member, archive: Archive) -> Session | None:
    if member.path is None or not (session := load(member.path)).issued:
        return None
    entry = member.entry or archive.standing_of(session, member.path)
    return session if entry.standing == "stands" else None


def _add_papers(session: Session, folder: Path, home: Home, settings: Table) -> None:
    for signed in signed_papers_of(session, home.papers):
        with suppress(OSError):  # it has gone since it was listed
            place_files(folder, {signed.name: signed.read_bytes()})
    if len(papers_of(session, folder)) < len(session.issue.papers) or not papers_of(session, folder):
        write_papers(session, folder, settings=settings)


def _line(member: Member, issued: Session | None) -> SummaryLine:
    if issued is not None:
        return SummaryLine(issued.instrument.model, issued.instrument.serial, issued)
    note = msg("visit.summary-unfinished" if member.path else "visit.summary-absent")
    if member.entry and member.entry.standing == "annulled":
        note = msg("standing.annulled")
    return SummaryLine(member.listed.model, member.listed.serial, None, note)


def _write_summary(
    visit: Visit, lines: Sequence[SummaryLine], settings: Table, folder: Path, home: Home
) -> None:
    first = next(line.issued for line in lines if line.issued)
    heading = heading_of(settings).filled_from(first.issue.heading)
    languages = {paper_language(line.issued, settings) for line in lines if line.issued}
    language = (
        languages.pop() if len(languages) == 1 else settings.get("paper_language") or screen_language(home)
    )
    paper = summary_paper(visit.customer, visit.place, lines, heading, Words(language))
    refuse_signed(path := folder / "summary.pdf")
    save_output(path, plain_pdf(paper, heading, settings))
