"""Freezing a finished session into its issued form, and making its papers."""

from collections.abc import Mapping
from datetime import date, datetime
from pathlib import Path

from ...calc.immutable import replace
from ...engine.assess import assess
from ...model.assessment import Assessment
from ...model.field import Table
from ...model.message import Message, UserError, msg
from ...model.records import Frozen, Issue
from ...model.schema import PRINTED_REGISTRY
from ...model.session import Session
from ...model.version import program_version
from ...papers.kinds import NoPaper, certificate_kind, lacking_particulars, refuse_future
from ...sessions.atomic import file_stem, save_file
from ...sessions.events import REVIEW, in_force, last_of, reviewer, same_person
from ...sessions.frozen import freeze
from ...sessions.loadable import loadable_bytes
from ...sessions.seal import content_hash, events_hash, inputs_hash, seal_is_broken
from ...sessions.textfile import cause
from ..audit import differences
from ..drafts.new_sessions import stem_of
from ..session_files import parse_session
from ..settings import setting

_NEEDED = {"none": (), "checker": ("checked",), "head": ("approved",), "both": ("checked", "approved")}


def seal(
    session: Session, *, settings: Table, language: str | None, when: datetime, may_mark: bool = False
) -> Session:
    """Return the session with [issued] filled. It is issued only once lab/issuing/ledger.py has given it out.

    With `may_mark`, open doubts do not hold it back: they mark each page of its papers.
    """
    from ...papers.stating import full_result
    from ..second_hand import compared
    from .papers import paper_language, session_heading, worded_paper

    if session.issued:
        raise UserError("records.already-issued")
    assessment = assess(session)
    obstacle = unfinished(assessment) or (not may_mark and in_doubt(assessment))
    if obstacle := obstacle or unreviewed(session, settings):
        raise UserError(obstacle)
    refuse_future(session)
    language = paper_language(session, settings, language)
    issue = Issue(
        time=(when if when.tzinfo else when.astimezone()).replace(microsecond=0),
        by=session.head.verifier,
        verdict=assessment.verdict,
        valid_until=assessment.valid_until,
        version=program_version(),
        language=language,
        papers=list(_papers(assessment)),
        in_doubt=bool(assessment.open_doubts),
        withhold_log=bool(settings.get("withhold_log")),
        inputs=inputs_hash(session),
        heading=session_heading(session, settings),
        registry=_printed_registry(session),
        frozen=Frozen(result=freeze(full_result(assessment, compared(session.profile, settings)))),
    )
    # The papers are worded from the session as it will stand, and then go under its seal themselves.
    to_be = replace(assessment, session=_sealed(session, issue))
    protocol = freeze(worded_paper(to_be, "protocol", language, settings))
    certificate = freeze(worded_paper(to_be, "certificate", language, settings)) if issue.papers[1:] else None
    frozen = replace(issue.frozen, protocol=protocol, certificate=certificate)
    sealed = parse_session(loadable_bytes(_sealed(session, replace(issue, frozen=frozen))))
    if seal_is_broken(sealed):
        raise UserError("issuing.would-not-hold")
    return sealed


def _sealed(session: Session, issue: Issue) -> Session:
    session = session.put(("format",), 2).put(("issued",), issue.table())
    session = session.put(("issued", "hash"), content_hash(session))
    return session.put(("issued", "events_hash"), events_hash(session))


def _printed_registry(session: Session) -> dict[str, object]:
    printed = {key: value for key in PRINTED_REGISTRY if (value := session.get("registry", key))}
    standards = {name: table for name in session.registry.standards if (table := _added(session, name))}
    return {**printed, "standards": standards} if standards else printed


def _added(session: Session, name: str) -> dict[str, object]:
    table = session.named("registry.standards").get(name, {})
    return {key: value for key, value in table.items() if not key.startswith("x_")}


def unreviewed(session: Session, settings: Table) -> Message | None:
    """Say whose word the session still needs, by the lab's rule, if anyone's."""
    last = last_of(in_force(session), *REVIEW)
    if last and last.action == "returned":
        return msg("review.was-returned", who=last.who, why=last.why)
    lacking = next((a for a in _NEEDED[setting(settings, "approval")] if not reviewer(session, a)), None)
    return msg(f"review.not-{lacking}") if lacking else None


def is_unapproved(session: Session, settings: Table) -> bool:
    """Whether the lab has a head, who has neither done nor approved this work."""
    head = settings.get("head")
    return bool(head) and not (same_person(head, session.head.verifier) or reviewer(session, "approved"))


def lacks_interval(session: Session, verdict: str) -> bool:
    """Whether its certificate would never run out. One Enter too many passes the interval by."""
    renews = verdict == "pass" and session.head.kind != "in-service" and not session.profile.calibration
    return renews and not (session.get("interval_months") or session.profile.interval_months)


def long_past(assessment: Assessment) -> Message | None:
    """In January, last year is typed by habit; and it makes an expired standard valid again."""
    day, until, today = assessment.session.head.date, assessment.valid_until, date.today()
    is_past = (day and (today - day).days >= 365) or (until and until < today)
    return msg("issuing.long-past", day=day, today=today) if is_past else None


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


def render_papers(session: Session, *, settings: Table, language: str | None = None) -> dict[str, bytes]:
    """Return an issued session's protocol, and its certificate or notice if it has one, by file name."""
    from .papers import paper_language, render_paper

    assessment = assess(session)
    changes = differences(assessment)
    if changes and (seal_is_broken(session) or not session.frozen):
        raise UserError(changes[0])
    language = paper_language(session, settings, language)
    names = session.issue.papers if session.frozen else _papers(assessment)
    return {
        f"{stem_of(session)}_{file_stem(name)}.pdf": render_paper(
            assessment,
            "protocol" if name == "protocol" else "certificate",
            language=language,
            settings=settings,
        )
        for name in names
        if not (name == "protocol" and session.issue.withheld)
    }


def write_papers(session: Session, folder: Path, *, settings: Table) -> list[Path]:
    """Write nothing unless every paper can be made."""
    return place_files(folder, render_papers(session, settings=settings))


def place_files(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """A name that a different file has becomes name-2, name-3 …; the same file is not written again."""
    return [_place(folder / name, content) for name, content in files.items()]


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
