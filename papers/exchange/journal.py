"""A journal of sessions that Excel opens by a double click, whatever its language.

Excel splits a UTF-8 file by the system's list separator, a comma in English and a semicolon in Russian,
and a `sep=` line makes it forget the encoding. UTF-16 with tabs is read alike everywhere.
"""

import codecs
import csv
import io
import re
from collections.abc import Iterable
from datetime import date

from ...model.assessment import verdict_word
from ...model.message import joined, msg
from ...model.result import Result
from ...model.session import Session
from ...wording.words import Words
from ..room_spans import room_spans

_COLUMNS = (
    "fields.number", "fields.date", "exchange.procedure", "fields.kind", "fields.model", "fields.serial",
    "fields.manufacturer", "fields.owner", "exchange.verdict", "fields.valid-until", "exchange.state",
    "fields.certificate-number", "fields.record-number", "fields.supersedes", "fields.verifier",
    "fields.organization", "judge.standards", "exchange.results", "exchange.reasons", "exchange.file",
    "papers.conditions",
)  # fmt: skip
_LONGEST_CELL = 32_000  # Excel's is 32,767
_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_SAFE_WHOLE = re.compile(r"0|[1-9][0-9]{0,10}")
# Excel would make a number or a date of these: 004217, 2026-01, 1.10, 12E3, MAR-1. None can hold a quote.
_MONTH = (
    "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|янв|фев|мар|апр|ма[йя]|июн|июл|авг|сен|окт|ноя|дек)"
)
_CONVERTED = re.compile(rf"(?=.*[0-9])(?:[0-9 .,:/%()$eе+-]|[ap]m|{_MONTH}[a-zа-я]{{0,6}}+)++", re.IGNORECASE)


def journal_row(
    session: Session, result: Result, file: str, state: object, words: Words, in_force: bool
) -> list[str]:
    """A result that is not in force has no validity."""
    head, instrument = session.head, session.instrument
    standards = [
        joined(session.standard(name).name or name, session.standard(name).certificate, separator=", ")
        for name in result.standards_in_use
    ]
    results = [joined(figure.point, figure.against_limit, separator=": ") for figure in result.charted()]
    reasons = (finding.message for finding in result.reasons)
    has_paper = any(name != "protocol" for name in session.issue.papers)
    certificate = head.certificate_number or (head.number if has_paper else None)
    cells = (
        *(head.number, head.date, result.procedure_name, head.kind and msg(f"common.{head.kind}")),
        *(instrument.model, instrument.serial, instrument.manufacturer, instrument.owner),
        *(verdict_word(result.verdict, head.kind), result.valid_until if in_force else None, state),
        *(certificate, session.registry.record_number, head.supersedes),
        *(head.verifier, head.organization),
        *(joined(*standards, separator="; "), joined(*results, separator="; "), joined(*reasons), file),
        joined(*room_spans(session), separator="; "),
    )
    return [_cell(cell, words) for cell in cells]


def journal(rows: Iterable[list[str]], words: Words) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, dialect="excel-tab")
    writer.writerow(words(msg(key)) for key in _COLUMNS)
    writer.writerows(rows)
    return codecs.BOM_UTF16_LE + text.getvalue().encode("utf-16-le")


def _cell(value: object, words: Words) -> str:
    if isinstance(value, date):
        return value.isoformat()  # the one form that every Excel takes as a date
    text = words(value).strip()[:_LONGEST_CELL]
    if text.startswith(_FORMULA_STARTS):
        return f"'{text}"
    if len(text) < 250 and _CONVERTED.fullmatch(text) and not _SAFE_WHOLE.fullmatch(text):
        return f'="{text}"'
    return text
