"""Which paper a verdict leads to, beside the protocol."""

from typing import Literal

from ..model import schema
from ..model.assessment import EXIT_CODES, Assessment
from ..model.message import Message, UserError, msg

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
    if session.get("kind") == "in-service":
        raise NoPaper(msg("papers.none-in-service"), 2)
    if verdict in ("invalid", "incomplete"):
        key = "papers.none-invalid" if verdict == "invalid" else "papers.none-incomplete"
        raise NoPaper(msg(key, reason=assessment.reasons[0].message), EXIT_CODES[verdict])
    if verdict == "pass":
        return "attestation" if profile.attestation else "certificate"
    if profile.attestation:
        raise NoPaper(msg("papers.none-attestation", procedure=profile.name), 2)
    tables = (
        (schema.head_fields(profile), session.data),
        (schema.INSTRUMENT, session.get("instrument") or {}),
    )
    missing = [
        f.label for fields, table in tables for f in fields if f.required and f.value_in(table) is None
    ]
    if missing:
        raise NoPaper(msg("papers.none-missing", fields=tuple(missing)), EXIT_CODES["incomplete"])
    return "notice"


def title_of(kind: Kind) -> str:
    return "papers.notice" if kind == "notice" else "papers.certificate"
