"""Protocols, certificates and worksheets: as PDF, and as text for a terminal."""

import os
import unicodedata
from collections.abc import Callable
from datetime import UTC, date, datetime, time
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from ...calc.immutable import replace
from ...engine.assess import assess
from ...model.assessment import Assessment
from ...model.field import Table
from ...model.home import Home
from ...model.message import Message, UserError, msg
from ...model.profile import Profile
from ...model.records import LabHeading
from ...model.session import Session
from ...papers.blocks import Paper
from ...papers.certificate import certificate
from ...papers.events import with_events
from ...papers.kinds import NoPaper, certificate_kind, refuse_future
from ...papers.logo import logo_picture, small_logo
from ...papers.places import find_text, place_of
from ...papers.protocol import protocol
from ...papers.record import Record
from ...papers.worksheet import worksheet
from ...sessions import events
from ...sessions.atomic import save_output
from ...sessions.frozen import thaw
from ...sessions.seal import customer_copy, seal_is_broken
from ...sessions.writing import session_bytes
from ...wording.words import LANGUAGES, PSEUDO, Words
from ..audit import causes, differences, stated_result
from ..second_hand import compared, issued_uncompared
from ..settings import load_settings
from ..signatures.signed_papers import refuse_signed

PaperName = Literal["protocol", "certificate"]


def heading_of(settings: Table) -> LabHeading:
    """Return what an issued session keeps of the lab's settings. Raises UserError for a bad logo."""
    texts = {key: text for key, text in LabHeading.of(settings).table().items() if text.strip()}
    if "logo" in texts:
        texts["logo"] = small_logo(texts["logo"].strip())
    return LabHeading.of(texts)


def session_heading(session: Session, settings: Table) -> LabHeading:
    """An issued session keeps its heading. A draft has the lab's, under the name that the draft gives."""
    own = LabHeading(organization=session.head.organization or None)
    if session.issued:
        return session.issue.heading.filled_from(own)
    return own.filled_from(heading_of(settings))


def paper_language(session: Session, settings: Table, asked: str | None = None) -> str:
    """Return the language asked for, else the issued one, else the lab's, else the procedure's."""
    if asked:
        return _words(asked).language
    choices = (session.issue.language, settings.get("paper_language"), session.profile.language)
    return next((language for language in choices if language in LANGUAGES), LANGUAGES[0])


def render_paper(assessment: Assessment, paper: PaperName, *, language: str, settings: Table) -> bytes:
    """Return a PDF/A-3b file with the session inside. "certificate" is whichever paper the verdict gives."""
    session = assessment.session
    blocks = _paper(assessment, paper, language, settings)
    withholds = session.issue.withhold_log or settings.get("withhold_log")
    inside = _for_customer(session) if paper == "certificate" and withholds else session
    return _pdf(blocks, session_heading(session, settings), inside, settings)


def preview_paper(
    assessment: Assessment, paper: PaperName, *, language: str, settings: Table, width: int
) -> list[str]:
    """Return the same paper as lines of at most `width` terminal cells."""
    from ...papers.plain import paper_text

    return paper_text(_paper(assessment, paper, language, {**settings, "logo": ""}), width)


def worded_paper(assessment: Assessment, paper: PaperName, language: str, settings: Table) -> Paper:
    """Return the paper as today's judgement words it, before any event is put into it."""
    session = assessment.session
    comparison = compared(session.profile, settings)
    if comparison and session.frozen and issued_uncompared(session, stated_result(session)):
        comparison = None  # a translation keeps the mark of its original
    if session.frozen:  # what was added to [registry] since is not under the seal
        assessment = replace(assessment, session=session.put(("registry",), dict(session.issue.registry)))
    heading = session_heading(session, settings)
    record = Record(assessment, _words(language), heading, compared=comparison)
    return protocol(record) if paper == "protocol" else certificate(record)


def stays_as_issued(assessment: Assessment, language: str) -> bool:
    """Whether its papers are the frozen ones. A translation is worded today, so today's result must agree."""
    session = assessment.session
    if not session.frozen or seal_is_broken(session):
        return False
    is_translation = language != session.issue.language
    return not is_translation or bool(session.issue.withheld or differences(assessment) or causes(assessment))


def reprint_notes(assessment: Assessment, language: str) -> list[Message]:
    """Say what whoever prints an issued paper again must know."""
    session = assessment.session
    notes = [msg("review.mark-annulled")] if events.annulment(session) else []
    if stays_as_issued(assessment, language):
        notes += [msg("issuing.as-issued", change=change) for change in differences(assessment)]
        if language != session.issue.language:
            notes.append(msg("issuing.not-translated"))
    return notes


def render_worksheet(profile: Profile, kind: str, *, language: str, settings: Table) -> bytes:
    """Return a blank form for one kind of verification."""
    if kind not in profile.kinds:
        raise UserError("papers.wrong-kind", kind=kind, procedure=profile.name, kinds=profile.kinds)
    heading = heading_of(settings)
    blank = worksheet(profile, kind, _words(language), heading, compared(profile, settings))
    return plain_pdf(blank, heading, settings)


def plain_pdf(paper: Paper, heading: LabHeading, settings: Table) -> bytes:
    """Return a paper that is about no one session."""
    return _pdf(paper, heading, None, settings)


def write_protocol(session: Session, path: str | PathLike[str], *, language: str | None = None) -> Path:
    """Write the protocol, whatever the verdict. A different file of that name is kept as NAME.old.pdf."""
    return _write(session, "protocol", Path(path), language)


def write_certificate(session: Session, path: str | PathLike[str], *, language: str | None = None) -> Path:
    """Write the certificate, or on `fail` the notice. Raises NoPaper if the session has neither."""
    return _write(session, "certificate", Path(path), language)


def as_known(
    session: Session, paper: PaperName, home: Home, warn: Callable[[Message], object] | None = None
) -> Session:
    """Return the session with the events that the home knows of. Refuses a certificate dated ahead.

    `warn` is told if the result does not stand, which its papers do not show unless it is annulled.
    """
    if paper == "certificate":
        refuse_future(session)
    if not session.issued and not session.events:
        return session
    from ..archive.archive import Archive  # late: a draft's paper needs no archive

    entry = Archive(home).standing_of(session, Path())
    if warn and entry.why and entry.standing != "annulled":
        warn(entry.why)
    return session if entry.seal_broken else events.with_events(session, entry.events)


def check_output(path: Path, source: Path | None = None, *, over_signed: bool = False) -> None:
    """Refuse to put a paper in the place of a session, or of a signed paper."""
    real = Path(os.path.realpath(path))
    if any(name.rstrip(". ").lower().endswith(".toml") for name in (path.name, real.name)):
        raise UserError("papers.output-toml").at(str(path))
    try:
        same = source is not None and path.samefile(source)
    except OSError:  # it does not exist yet, or saving will say what is wrong
        same = False
    if same:
        raise UserError("papers.output-is-input").at(str(path))
    if not over_signed:
        refuse_signed(path)


def _write(session: Session, paper: PaperName, path: Path, language: str | None) -> Path:
    check_output(path)
    home = Home.default()
    settings, session = load_settings(home), as_known(session, paper, home)
    language = paper_language(session, settings, language)
    save_output(path, render_paper(assess(session), paper, language=language, settings=settings))
    return path


def _words(language: str) -> Words:
    if language not in (*LANGUAGES, PSEUDO):
        raise UserError("papers.wrong-language", language=language, languages=LANGUAGES)
    return Words(language)


def _paper(assessment: Assessment, paper: PaperName, language: str, settings: Table) -> Paper:
    session, words = assessment.session, _words(language)
    if stays_as_issued(assessment, language):
        blocks, words = _frozen_paper(assessment, paper), _words(session.issue.language or language)
    else:
        blocks = worded_paper(assessment, paper, language, settings)
    return with_events(blocks, session, words, is_certificate=paper == "certificate")


def _frozen_paper(assessment: Assessment, paper: PaperName) -> Paper:
    frozen = assessment.session.issue.frozen
    if text := frozen.protocol if paper == "protocol" else frozen.certificate:
        return thaw(Paper, text)
    if paper == "protocol":
        raise UserError("issuing.no-protocol")
    certificate_kind(assessment)  # which says why there is none, unless today there would be one
    raise NoPaper(msg("issuing.no-certificate"), 2)


def _for_customer(session: Session) -> Session:
    """A draft has no seal to keep. A seal of 1.0 covers the log, and would not hold without it."""
    if session.issued and not session.frozen:
        return session
    return customer_copy(session)


def _pdf(paper: Paper, heading: LabHeading, session: Session | None, settings: Table) -> bytes:
    from ...papers.pdf.document import paper_pdf
    from ...papers.pdf.pen import MissingGlyph

    logo = logo_picture(heading.logo) if heading.logo else None
    attached, font = session and session_bytes(session), settings.get("font", "")
    try:
        return paper_pdf(paper, time=_time(session), logo=logo, session=attached, font=font)
    except MissingGlyph as missing:
        place = _place_of(missing.character, heading, session) or missing.text[:60]
        raise no_glyph(missing.character).at(place) from None


def no_glyph(character: str) -> UserError:
    code = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    return UserError("papers.no-glyph", character=character, code=code)


def _place_of(character: str, heading: LabHeading, session: Session | None) -> Any:
    if session and (address := find_text(session.data, character)):
        return place_of(session, address)
    key = next((key for key, text in heading.table().items() if character in text), None)
    return key and msg("papers.setting", name=msg(f"lab.{key.replace('_', '-')}"))


def _time(session: Session | None) -> datetime:
    """An unissued paper is dated by the day alone, so that writing it again leaves no old copy behind."""
    issued = session and session.issue.time
    if not issued:
        return datetime.combine(date.today(), time(), UTC)
    issued = issued.replace(microsecond=0, tzinfo=issued.tzinfo or UTC)
    return issued.astimezone(UTC) if 1000 < issued.year < 9999 else datetime(2000, 1, 1, tzinfo=UTC)
