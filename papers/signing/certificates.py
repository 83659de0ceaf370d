"""What a key's certificate says of its holder, and the roots that a lab trusts."""

from datetime import datetime
from pathlib import Path
from typing import Any

from pyhanko.keys import load_certs_from_pemder_data

from ...model.message import Message, UserError, msg
from ...sessions.textfile import read_bytes

LARGEST_KEY_FILE = 1_000_000


def holder(name: Any) -> str:
    """Return the person or body that a certificate's subject or issuer names."""
    common = name.native.get("common_name") or name.human_friendly
    return " ".join(common) if isinstance(common, list) else common


def unfit(certificate: Any, time: datetime) -> Message | None:
    """Say why the key may not sign at that time, if it may not."""
    if time > certificate.not_valid_after:
        return msg("signing.key-expired", date=certificate.not_valid_after.date())
    if time < certificate.not_valid_before:
        return msg("signing.key-early", time=certificate.not_valid_before.astimezone())
    usage = certificate.key_usage_value
    if usage is not None and not usage.native & {"digital_signature", "non_repudiation"}:
        return msg("signing.key-not-for-signing")
    return None


def read_roots(path: Path) -> list[Any]:
    """Read the certificates of a PEM or DER file."""
    try:
        content = read_bytes(path, limit=LARGEST_KEY_FILE)
    except UserError as error:
        raise error.at(str(path)) from error
    try:
        roots = [root for root in load_certs_from_pemder_data(content) if root.subject.native]
    except Exception:  # a damaged file can make asn1crypto raise anything
        roots = []
    if not roots:
        raise UserError("signing.not-a-root").at(str(path))
    return roots
