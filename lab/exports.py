"""Sessions into the Russian registry's upload file, and into a journal for spreadsheets."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from ..engine.assess import assess
from ..model.assessment import Assessment
from ..model.field import Table
from ..model.message import Message, UserError, joined, msg
from ..model.session import Session
from ..papers.exchange import arshin, arshin_facts
from ..papers.exchange.arshin_facts import Gap
from ..papers.exchange.journal import journal, journal_row
from ..sessions.atomic import save_output
from ..sessions.seal import content_hash, seal_is_broken
from ..wording.words import Words
from .confirming import doubt_lines
from .issuing import differences, unfinished
from .session_files import load, required_session_paths

__all__ = ["ExportReport", "Gap", "arshin_gaps", "arshin_refusal", "write_arshin", "write_csv"]

Paths = Iterable[str | PathLike[str]]
Tracker = Callable[[Sequence[str]], Iterable[str]]  # wraps the list of files, to show progress


@dataclass(slots=True)
class ExportReport:
    """Each message names its file."""

    written: list[Path] = field(default_factory=list)  # empty if nothing was
    kept: list[Path] = field(default_factory=list)  # the new names of files that were in the way
    count: int = 0  # of sessions written
    problems: list[Message] = field(default_factory=list)  # the gaps' messages among them
    gaps: list[tuple[Path, Gap]] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)

    @property
    def outcome(self) -> list[Message]:
        """What became of the output."""
        if not self.written:
            return [msg("exchange.nothing-written")]
        done = msg("exchange.written", count=self.count, files=tuple(map(str, self.written)))
        return [*(msg("files.kept", path=str(path)) for path in self.kept), done]


@dataclass(frozen=True, slots=True)
class _Submission:
    """What is kept of a session while the others are read."""

    path: str
    names: tuple[object, ...]  # by which a correction may name it
    replaces: object
    number: str
    xml: bytes
    problems: list[Message]
    gaps: list[Gap]
    warnings: list[Message]


def arshin_gaps(session: Session, settings: Table) -> list[Gap]:
    """List what the registry needs and the session lacks. Ask again after filling: one may show another."""
    return list(arshin_facts.gaps(assess(session), settings))


def arshin_extras(session: Session) -> list[Gap]:
    """List what the registry would take and does not demand."""
    return list(arshin_facts.optional_gaps(assess(session)))


def arshin_refusal(session: Session) -> Message | None:
    """Say why the registry cannot be given this session, whatever is filled in."""
    assessment = assess(session)
    return (
        next(iter(differences(assessment)), None)
        or _foreign(assessment)
        or next(arshin_facts.obstacles(session), None)
    )


def write_arshin(paths: Paths, out: Path, *, settings: Table, track: Tracker = iter) -> ExportReport:
    """Write `out`, then out-2 … past 5 MB; or nothing, if the report has any problem.

    A session that is not for the registry is a problem if it was named, and a warning if its folder was.
    """
    report, paths = ExportReport(), [str(path) for path in paths]
    files, records, seen = _files(paths, out), [], {}
    for path, assessment in _assessed(track(files), report):
        session = assessment.session
        if changes := differences(assessment):
            report.problems.append(_at(path, changes[0]))
        elif reason := _foreign(assessment):
            if path in paths:
                report.problems.append(_at(path, reason))
            else:
                report.warnings.append(_at(path, msg("exchange.left-out", reason=reason)))
        else:
            seen.setdefault(content_hash(session), []).append(_submission(path, assessment, settings))
    for copies in seen.values():
        # [registry] lies outside the hash, so one copy may have been filled in and another not.
        best = min(copies, key=lambda record: len(record.problems) + len(record.gaps))
        records.append(best)
        report.warnings += [
            _at(c.path, msg("exchange.copy", path=best.path)) for c in copies if c is not best
        ]
    results = list(_current(records, report))
    if results and not report.problems:
        for number, content in enumerate(arshin.upload_files(results), 1):
            _save(out if number == 1 else out.with_stem(f"{out.stem}-{number}"), content, report)
        report.count = len(results)
    return report


def write_csv(paths: Paths, out: Path, *, language: str, track: Tracker = iter) -> ExportReport:
    """Write a row for each session, whatever its verdict. An unreadable file does not hold back the rest."""
    report, words = ExportReport(), Words(language)
    rows = [
        journal_row(assessment, path, _state(assessment.session), words)
        for path, assessment in _assessed(track(_files(paths, out)), report)
    ]
    if rows:
        _save(out, journal(rows, words), report)
        report.count = len(rows)
    return report


def _files(paths: Paths, out: Path) -> list[str]:
    files = list(dict.fromkeys(required_session_paths(list(paths))))
    if not out.name:
        raise UserError("files.is-folder").at(out)
    for path in files:
        with contextlib.suppress(OSError):
            if out.samefile(path):
                raise UserError("exchange.is-input").at(out)
    return files


def _assessed(files: Iterable[str], report: ExportReport) -> Iterator[tuple[str, Assessment]]:
    for path in files:
        try:
            assessment = assess(load(path))
        except UserError as error:
            report.problems.append(error.message)
        else:
            report.warnings += doubt_lines(assessment, path)
            yield path, assessment


def _foreign(assessment: Assessment) -> Message | None:
    session = assessment.session
    for applies, key in (
        (session.simulated, "exchange.simulated"),
        (session.profile.example, "exchange.example"),
        (session.profile.attestation, "exchange.attestation"),
        (session.profile.calibration, "exchange.calibration"),
        (session.head.kind == "in-service", "exchange.in-service"),
    ):
        if applies:
            return msg(key)
    return unfinished(assessment)


def _submission(path: str, assessment: Assessment, settings: Table) -> _Submission:
    session = assessment.session
    problems, gaps = list(arshin_facts.obstacles(session)), list(arshin_facts.gaps(assessment, settings))
    xml, warnings = (b"", []) if problems or gaps else arshin.result(assessment, settings)
    head, serial = session.head, session.instrument.serial
    number = head.number or ""
    replaces = head.supersedes_id or (head.supersedes, serial)
    return _Submission(path, (head.id, (number, serial)), replaces, number, xml, problems, gaps, warnings)


def _current(records: list[_Submission], report: ExportReport) -> Iterator[bytes]:
    """Yield the records that no other among them corrects, and report on each."""
    corrections = {record.replaces: record for record in records}
    numbers: dict[str, str] = {}
    for record in records:
        newer = next((corrections[name] for name in record.names if name in corrections), record)
        if newer is not record:
            report.warnings.append(_at(record.path, msg("exchange.superseded", path=newer.path)))
            continue
        if (first := numbers.setdefault(record.number, record.path)) != record.path:
            report.warnings.append(msg("records.duplicate", number=record.number, files=(first, record.path)))
        report.problems += [
            _at(record.path, m) for m in (*record.problems, *(g.message for g in record.gaps))
        ]
        report.gaps += [(Path(record.path), gap) for gap in record.gaps]
        report.warnings += [_at(record.path, warning) for warning in record.warnings]
        yield record.xml


def _state(session: Session) -> object:
    state = "issued" if session.issued else "draft"
    if seal_is_broken(session):
        state = "changed"
    simulated = msg("records.mark-simulated") if session.simulated else None
    return joined(msg(f"records.mark-{state}"), simulated, separator=", ")


def _save(path: Path, content: bytes, report: ExportReport) -> None:
    if kept := save_output(path, content):
        report.kept.append(kept)
    report.written.append(path)


def _at(path: str, message: Message) -> Message:
    return msg("common.at", place=path, cause=message)
