"""Protocols, certificates and worksheets: as PDF, and as text for a terminal."""

import os
import unicodedata
from datetime import UTC, date, datetime, time
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from ..engine.assess import assess
from ..model.assessment import Assessment
from ..model.field import Table
from ..model.home import Home
from ..model.message import UserError, msg
from ..model.profile import Profile
from ..model.records import LabHeading
from ..model.session import Session
from ..papers.blocks import Paper
from ..papers.certificate import certificate
from ..papers.kinds import NoPaper, certificate_kind
from ..papers.logo import logo_picture, small_logo
from ..papers.places import find_text, place_of
from ..papers.protocol import protocol
from ..papers.record import Record
from ..papers.worksheet import worksheet
from ..sessions.atomic import save_output
from ..sessions.writing import session_bytes
from ..wording.words import LANGUAGES, PSEUDO, Words
from .second_hand import compared
from .settings import load_settings
from .signed_papers import refuse_signed

__all__ = [
    "NoPaper", "certificate_kind", "check_output", "heading_of", "paper_language", "preview_paper",
    "render_paper", "render_worksheet", "session_heading", "write_certificate", "write_protocol",
]  # fmt: skip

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
    record = _record(assessment, language, settings)
    return _pdf(_build(record, paper), record.heading, assessment.session, settings)


def preview_paper(
    assessment: Assessment, paper: PaperName, *, language: str, settings: Table, width: int
) -> list[str]:
    """Return the same paper as lines of at most `width` terminal cells."""
    from ..papers.plain import paper_text

    return paper_text(_build(_record(assessment, language, {**settings, "logo": ""}), paper), width)


def render_worksheet(profile: Profile, kind: str, *, language: str, settings: Table) -> bytes:
    """Return a blank form for one kind of verification."""
    if kind not in profile.kinds:
        raise UserError("papers.wrong-kind", kind=kind, procedure=profile.name, kinds=profile.kinds)
    heading = heading_of(settings)
    blank = worksheet(profile, kind, _words(language), heading, compared(profile, settings))
    return _pdf(blank, heading, None, settings)


def write_protocol(session: Session, path: str | PathLike[str], *, language: str | None = None) -> Path:
    """Write the protocol, whatever the verdict. A different file of that name is kept as NAME.old.pdf."""
    return _write(session, "protocol", Path(path), language)


def write_certificate(session: Session, path: str | PathLike[str], *, language: str | None = None) -> Path:
    """Write the certificate, or on `fail` the notice. Raises NoPaper if the session has neither."""
    return _write(session, "certificate", Path(path), language)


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
    settings = load_settings(Home.default())
    language = paper_language(session, settings, language)
    save_output(path, render_paper(assess(session), paper, language=language, settings=settings))
    return path


def _words(language: str) -> Words:
    if language not in (*LANGUAGES, PSEUDO):
        raise UserError("papers.wrong-language", language=language, languages=LANGUAGES)
    return Words(language)


def _record(assessment: Assessment, language: str, settings: Table) -> Record:
    session = assessment.session
    heading = session_heading(session, settings)
    return Record(assessment, _words(language), heading, compared=compared(session.profile, settings))


def _build(record: Record, paper: PaperName) -> Paper:
    return protocol(record) if paper == "protocol" else certificate(record)


def _pdf(paper: Paper, heading: LabHeading, session: Session | None, settings: Table) -> bytes:
    from ..papers.pdf.document import paper_pdf
    from ..papers.pdf.pen import MissingGlyph

    logo = logo_picture(heading.logo) if heading.logo else None
    attached, font = session and session_bytes(session), settings.get("font", "")
    try:
        return paper_pdf(paper, time=_time(session), logo=logo, session=attached, font=font)
    except MissingGlyph as missing:
        character = missing.character
        code = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
        place = _place_of(character, heading, session) or missing.text[:60]
        raise UserError("papers.no-glyph", character=character, code=code).at(place) from None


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
