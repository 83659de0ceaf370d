"""Limits that were not read in the official text: the lab's record of who compared them with it."""

from datetime import date

from ..model.field import Table
from ..model.home import Home
from ..model.message import Message, UserError, msg
from ..model.profile import Profile
from ..model.records import LimitsCompared
from ..model.result import Result
from ..model.session import Session
from ..wording.words import printable
from .settings import changing_settings


def compared(profile: Profile, settings: Table) -> LimitsCompared | None:
    """Return the latest record that is of just these limits. It holds for an unchanged copy too."""
    if not profile.second_hand:
        return None
    records = reversed(_records(settings))
    return next((r for r in records if r.limits == profile.limits_digest and r.by and r.date), None)


def issued_uncompared(session: Session, result: Result) -> bool:
    """Whether its papers were issued with the mark, whatever the settings have come to say since.

    Its marks are frozen in words that a later release may change, so the others are counted off.
    """
    others = (session.profile.example, result.simulated, session.issue.in_doubt)
    return session.profile.second_hand and len(result.marks) > sum(others)


def standing(profile: Profile, settings: Table) -> Message:
    """Say whether the limits have been compared, and what follows."""
    if record := compared(profile, settings):
        return msg("sources.compared", name=record.by, day=record.date, text=record.text or profile.name)
    earlier = [record for record in _records(settings) if record.procedure == profile.id]
    if earlier:
        return msg("sources.lapsed", name=earlier[-1].by, day=earlier[-1].date)
    return msg("sources.not-compared")


def record_comparison(home: Home, profile: Profile, *, by: str, text: str = "", today: date) -> None:
    """`text` names the edition that was read. Records of other limits stay: older sessions may carry them."""
    by, text = printable(by).strip(), printable(text).strip()
    if not any(character.isalpha() for character in by):
        raise UserError("sources.no-name")
    record = LimitsCompared(
        procedure=profile.id, limits=profile.limits_digest, by=by, date=today, text=text or str(profile.name)
    )
    _replace(home, profile, [record])


def withdraw_comparison(home: Home, profile: Profile) -> None:
    _replace(home, profile, [])


def _records(settings: Table) -> list[LimitsCompared]:
    return [LimitsCompared.of(table) for table in settings.get("compared", ())]


def _replace(home: Home, profile: Profile, new: list[LimitsCompared]) -> None:
    with changing_settings(home) as settings:
        kept = [
            table for table in settings.pop("compared", ()) if table.get("limits") != profile.limits_digest
        ]
        if tables := [*kept, *(record.table() for record in new)]:
            settings["compared"] = tables
