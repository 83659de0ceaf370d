"""Checking each signature in a PDF, with no network."""

import io
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from asn1crypto.cms import ContentInfo
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.diff_analysis import ModificationLevel
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko.sign.validation.settings import KeyUsageConstraints
from pyhanko.sign.validation.status import SignatureCoverageLevel
from pyhanko_certvalidator import ValidationContext

from ...calc.immutable import immutable
from ...model.message import UserError
from .certificates import holder, unfit
from .marks import signature_count


@immutable(kw_only=True)
class Signature:
    field: str
    signer: str
    issuer: str
    key: bytes  # tells two holders of one name apart
    time: datetime  # by the signer's own clock
    key_ends: datetime
    unchanged: bool  # what it signed is as it was, and only other signatures have been added
    trusted: bool


def read_signatures(content: bytes, roots: Sequence[Any], now: datetime) -> list[Signature]:
    """Return them in the order of signing. Raises UserError if any is damaged or has been taken out."""
    try:
        embedded = PdfFileReader(io.BytesIO(content)).embedded_regular_signatures
        found = [_checked(item, roots, now, last=item is embedded[-1]) for item in embedded]
    except Exception as error:  # a damaged PDF can make pyHanko raise anything
        raise UserError("signing.unreadable") from error
    if not found or len(found) < signature_count(content):
        raise UserError("signing.unreadable")
    return found


def _checked(embedded: Any, roots: Sequence[Any], now: datetime, *, last: bool) -> Signature:
    # A paper outlives its signer's key, so the key is judged as of the signing.
    time = embedded.self_reported_timestamp or now
    context = ValidationContext(trust_roots=list(roots), allow_fetching=False, moment=time)
    any_usage = KeyUsageConstraints(key_usage=set())  # `unfit` judges it: a key may state none
    status = validate_pdf_signature(
        embedded, context, ts_validation_context=context, key_usage_settings=any_usage
    )
    if last:
        only_signed = status.coverage == SignatureCoverageLevel.ENTIRE_FILE
    else:
        level = status.modification_level
        only_signed = bool(status.docmdp_ok) and level is not None and level <= ModificationLevel.FORM_FILLING
    # The room left over behind a signature is the one part of the file that it cannot cover.
    value = bytes(embedded.pkcs7_content)
    padding = value[len(ContentInfo.load(value).dump()) :]
    certificate = embedded.signer_cert
    return Signature(
        field=embedded.field_name,
        signer=holder(certificate.subject),
        issuer=holder(certificate.issuer),
        key=certificate.public_key.sha256,
        time=time.astimezone(),
        key_ends=certificate.not_valid_after,
        unchanged=status.intact and status.valid and only_signed and not any(padding),
        trusted=status.trusted and unfit(certificate, time) is None,
    )
