"""One session into a digital calibration certificate."""

from dataclasses import field
from pathlib import Path

from ...calc.immutable import immutable
from ...engine.assess import assess
from ...model.assessment import EXIT_CODES
from ...model.field import Table
from ...model.message import Message, UserError, msg
from ...model.result import Result
from ...model.session import Session
from ...model.version import program_version
from ...papers.exchange.countries import is_country
from ...papers.exchange.dcc.document import certificate, measurement_results
from ...papers.exchange.dcc.facts import Facts, gaps
from ...papers.exchange.dcc.writer import Writer
from ...papers.kinds import NoPaper, refuse_future
from ...papers.stating import full_result
from ...sessions.events import with_events
from ...sessions.seal import seal_is_broken
from ...wording.words import Words
from ..archive.archive import Archive
from ..audit import differences, stated_result
from ..drafts.confirming import doubt_lines
from ..issuing.issuing import unfinished
from ..issuing.papers import paper_language, session_heading
from ..register.register import standards_of
from ..second_hand import compared


@immutable
class Dcc:
    content: bytes | None  # None if there is any gap
    gaps: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


def known_country(session: Session, settings: Table) -> str | None:
    return session.head.country or session.issue.heading.country or settings.get("country")


def dcc_of(
    session: Session,
    path: Path,
    *,
    settings: Table,
    archive: Archive,
    language: str | None = None,
    country: str | None = None,
    site: str | None = None,
) -> Dcc:
    """`country` and `site` stand in for what the session does not say. Raises UserError, or NoPaper."""
    if seal_is_broken(session):
        raise UserError("records.seal-broken")
    entry = archive.standing_of(session, path)
    if entry.why and (session.issued or entry.standing in ("superseded", "outranked", "annulled")):
        raise UserError(entry.why)
    session = with_events(session, entry.events)
    result, warnings = _result(session, path, settings)
    if session.profile.calibration and result.verdict == "fail":
        raise NoPaper(msg("papers.none-calibration"), 2)
    refuse_future(session)
    head = session.head
    # A country that was sealed as "Germany" can be put right in no other way.
    own_country = head.country if is_country(head.country) else None
    facts = Facts(
        session=session,
        result=result,
        heading=session_heading(session, {**settings, "logo": ""}),
        standards=standards_of(session),
        country=own_country or country or known_country(session, settings),
        site=head.site or site,
        version=session.issue.version or program_version(),
    )
    for own, given in ((own_country, country), (head.site, site)):
        if own and given and own.strip().lower() != given.strip().lower():
            warnings.append(msg("dcc.session-holds", own=own, given=given))
    words = Words(paper_language(session, settings, language), calibration=session.profile.calibration)
    writer = Writer(words)
    results = measurement_results(facts, writer)
    if lacking := [*gaps(facts), *(msg("dcc.refused-unit", unit=unit) for unit in writer.refused)]:
        return Dcc(None, lacking)
    warnings += [msg("dcc.foreign-unit", unit=unit) for unit in writer.foreign]
    return Dcc(certificate(facts, results, writer), warnings=warnings)


def _result(session: Session, path: Path, settings: Table) -> tuple[Result, list[Message]]:
    if session.frozen:
        return stated_result(session), []
    assessment = assess(session)
    # A seal of 1.0 keeps no figures, and today's cannot stand under another verdict.
    if changes := differences(assessment):
        raise UserError(changes[0])
    if assessment.verdict not in ("pass", "fail") and (reason := unfinished(assessment)):
        raise NoPaper(reason, EXIT_CODES[assessment.verdict])
    warnings = [] if session.issued else [msg("dcc.draft"), *doubt_lines(assessment, path)]
    return full_result(assessment, compared(session.profile, settings)), warnings
