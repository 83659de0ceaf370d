"""Which paper a verdict leads to, beside the protocol."""

from datetime import date
from typing import Literal

from ..model import schema
from ..model.assessment import EXIT_CODES, Assessment
from ..model.message import Message, UserError, msg
from ..model.session import Session

Kind = Literal["certificate", "notice", "attestation"]


class NoPaper(UserError):
    """The session has no certificate or notice. `exit_code` is what `poverka certificate` ends with."""

    def __init__(self, message: Message, exit_code: int) -> None:
        super().__init__(message)
        self.exit_code = exit_code


def certificate_kind(assessment: Assessment) -> Kind:
    """Name the paper that a verdict leads to. Raises NoPaper, which says why there is none."""
    session, verdict = assessment.session, assessment.verdict
    profile = session.profile
    if session.head.kind == "in-service":
        raise NoPaper(msg("papers.none-in-service"), 2)
    if verdict in ("invalid", "incomplete"):
        key = "papers.none-invalid" if verdict == "invalid" else "papers.none-incomplete"
        raise NoPaper(msg(key, reason=assessment.reasons[0].message), EXIT_CODES[verdict])
    if verdict == "pass":
        return "attestation" if profile.attestation else "certificate"
    if profile.calibration:
        raise NoPaper(msg("papers.none-calibration"), 2)
    if profile.attestation:
        raise NoPaper(msg("papers.none-attestation", procedure=profile.name), 2)
    if missing := lacking_particulars(session):
        raise NoPaper(msg("papers.none-missing", fields=missing), EXIT_CODES["incomplete"])
    return "notice"


def refuse_future(session: Session) -> None:
    """Tomorrow is let through: it is today in another time zone."""
    day, today = session.head.date, date.today()
    if day is not None and (day - today).days > 1:
        raise UserError("issuing.future", day=day, today=today)


def lacking_particulars(session: Session) -> tuple[Message, ...]:
    """Return the labels of what must be said of the verification and the instrument, and is not."""
    tables = (
        (schema.head_fields(session.profile), session.head.table()),
        (schema.INSTRUMENT, session.instrument.table()),
    )
    return tuple(
        field.label
        for fields, table in tables
        for field in fields
        if field.required and field.value_in(table) is None
    )


def title_of(kind: Kind) -> str:
    return "papers.notice" if kind == "notice" else "papers.certificate"
