"""The file of verifications for Росаккредитация. No schema was found: docs/exchange.md has the outline."""

import re
from collections.abc import Iterable
from datetime import date

from ...calc.immutable import immutable
from ...model.message import UserError
from .arshin import Element, xml_lines

MOST_RECORDS = 999
_LAST_UNCHECKED = 1_001_998  # СНИЛС up to 001-001-998 have no check digits


@immutable(kw_only=True)
class Verification:
    global_id: str
    day: date | None
    valid_until: date | None
    type: str
    last_name: str
    first_name: str
    snils: str
    fit: bool


def accreditation_file(records: Iterable[Verification], *, final: bool) -> bytes:
    """The portal keeps the records as drafts, unless the file is `final`."""
    data = [("VerificationMeasuringInstrument", _record(record)) for record in records]
    message = [("VerificationMeasuringInstrumentData", data), ("SaveMethod", 2 if final else 1)]
    return ('<?xml version="1.0" encoding="UTF-8"?>\n' + "".join(xml_lines(("Message", message)))).encode()


def snils_digits(typed: str) -> str:
    """Return the eleven digits. The last two check the nine before them, weighted from 9 down to 1."""
    digits = re.sub(r"[\s-]", "", typed)
    if not re.fullmatch("[0-9]{11}", digits):
        raise UserError("arshin.snils-form", typed=typed[:40])
    total = sum(int(digit) * (9 - place) for place, digit in enumerate(digits[:9]))
    if int(digits[:9]) > _LAST_UNCHECKED and total % 101 % 100 != int(digits[9:]):
        raise UserError("arshin.snils-check", typed=typed[:40])
    return digits


def _record(record: Verification) -> list[Element]:
    name = [("Last", record.last_name), ("First", record.first_name)]
    return [
        ("NumberVerification", record.global_id),
        ("DateVerification", record.day),
        ("DateEndVerification", record.valid_until),
        ("TypeMeasuringInstrument", record.type),
        ("ApprovedEmployee", [("Name", name), ("SNILS", record.snils)]),
        ("ResultVerification", 1 if record.fit else 2),
    ]
