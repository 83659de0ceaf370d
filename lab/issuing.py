"""Sealing a session, writing its papers, and showing later what has changed."""

from collections.abc import Mapping
from datetime import datetime
from pathlib import Path

from ..engine.assess import assess
from ..model.assessment import Assessment
from ..model.field import Table
from ..model.message import Message, UserError, msg
from ..model.records import Issue
from ..model.session import Session
from ..model.version import program_version
from ..papers.kinds import NoPaper, certificate_kind, lacking_particulars
from ..sessions.atomic import save_file
from ..sessions.seal import content_hash, seal_is_broken
from ..sessions.textfile import cause
from .new_sessions import stem_of


def seal(
    session: Session, *, settings: Table, language: str | None, when: datetime, may_mark: bool = False
) -> Session:
    """Return the session with [issued] filled. Write its papers before saving it: they may be refused.

    With `may_mark`, open doubts do not hold it back: they mark each page of its papers.
    """
    from .papers import paper_language, session_heading

    if session.issued:
        raise UserError("records.already-issued")
    assessment = assess(session)
    if obstacle := unfinished(assessment) or (not may_mark and in_doubt(assessment)):
        raise UserError(obstacle)
    if assessment.open_doubts:
        session = session.put(("format",), 2)  # format 1 has no `in_doubt`
    issue = Issue(
        time=(when if when.tzinfo else when.astimezone()).replace(microsecond=0),
        by=session.head.verifier,
        hash=content_hash(session),
        verdict=assessment.verdict,
        valid_until=assessment.valid_until,
        version=program_version(),
        language=paper_language(session, settings, language),
        papers=list(_papers(assessment)),
        in_doubt=bool(assessment.open_doubts),
        heading=session_heading(session, settings),
    )
    return session.put(("issued",), issue.table())


def unfinished(assessment: Assessment) -> Message | None:
    """Say why the session is not yet a result that can be issued or registered, if it is not."""
    if assessment.verdict not in ("pass", "fail"):
        verdict = msg(f"common.{assessment.verdict}")
        return msg("records.no-result", verdict=verdict, reason=assessment.reasons[0].message)
    lacking = lacking_particulars(assessment.session)
    return msg("records.lacking", what=lacking) if lacking else None


def in_doubt(assessment: Assessment) -> Message | None:
    """Say that doubts hold the session back, if they do."""
    count = len(assessment.doubts_to_answer)
    return msg("answers.first", count=count) if count else None


def render_papers(session: Session, *, settings: Table) -> dict[str, bytes]:
    """Return the protocol, and the certificate or notice where one exists, by file name."""
    from .papers import paper_language, render_paper

    assessment = assess(session)
    if changes := differences(assessment):
        raise UserError(changes[0])
    language = session.issue.language or paper_language(session, settings)
    return {
        f"{stem_of(session)}_{name}.pdf": render_paper(
            assessment,
            "protocol" if name == "protocol" else "certificate",
            language=language,
            settings=settings,
        )
        for name in _papers(assessment)
    }


def write_papers(session: Session, folder: Path, *, settings: Table) -> list[Path]:
    """Write nothing unless every paper can be made."""
    return place_files(folder, render_papers(session, settings=settings))


def place_files(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """A name that a different file has becomes name-2, name-3 …; the same file is not written again."""
    return [_place(folder / name, content) for name, content in files.items()]


def audit(session: Session) -> list[Message]:
    """List how an issued session differs from what was issued. A draft has nothing to differ from."""
    return differences(assess(session)) if session.issued else []


def differences(assessment: Assessment) -> list[Message]:
    """The audit of a session that has been judged already."""
    session = assessment.session
    if not session.issued:
        return []
    issue = session.issue
    changes = [msg("records.seal-broken")] if seal_is_broken(session) else []
    then, until = issue.verdict, issue.valid_until
    if then != assessment.verdict:
        changes.append(
            msg(
                "records.verdict-differs",
                then=msg(f"common.{then}") if then in ("pass", "fail") else then or "—",
                now=msg(f"common.{assessment.verdict}"),
                version=issue.version or "—",
            )
        )
    elif until != assessment.valid_until:
        changes.append(msg("records.validity-differs", then=until or "—", now=assessment.valid_until or "—"))
    return changes


def _papers(assessment: Assessment) -> tuple[str, ...]:
    try:
        return ("protocol", certificate_kind(assessment))
    except NoPaper:
        return ("protocol",)


def _place(wanted: Path, content: bytes) -> Path:
    path, number = wanted, 1
    try:
        while path.exists() or path.is_symlink():
            if path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content:
                return path
            number += 1
            path = wanted.with_stem(f"{wanted.stem}-{number}")
    except OSError as error:
        raise UserError(cause(error)).at(path) from error
    save_file(path, content)
    return path
