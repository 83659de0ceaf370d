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

from ...model.assessment import Assessment
from ...model.figure import Figure
from ...model.message import joined, msg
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


def journal_row(assessment: Assessment, file: str, state: object, words: Words) -> list[str]:
    session = assessment.session
    head, instrument = session.head, session.instrument
    standards = [
        joined(session.standard(name).name or name, session.standard(name).certificate, separator=", ")
        for name in assessment.standards_in_use
    ]
    results = [
        joined(point.title, _figure(point.figures[point.step.chart]), separator=": ")
        for point in assessment.points
        if point.judged and point.step.chart in point.figures
    ]
    reasons = () if assessment.verdict == "pass" else (finding.message for finding in assessment.reasons)
    cells = (
        *(head.number, head.date, session.profile.name, head.kind and msg(f"common.{head.kind}")),
        *(instrument.model, instrument.serial, instrument.manufacturer, instrument.owner),
        *(assessment.worded_verdict, assessment.valid_until, state),
        *(head.certificate_number, session.registry.record_number, head.supersedes),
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


def _figure(figure: Figure) -> object:
    """A figure never stands alone in a cell: no decimal mark suits every Excel."""
    limit = figure.shown_limit
    return joined(figure.shown, limit and msg("judge.in-brackets", text=limit.brief(figure.spec.unit)))


def _cell(value: object, words: Words) -> str:
    if isinstance(value, date):
        return value.isoformat()  # the one form that every Excel takes as a date
    text = words(value).strip()[:_LONGEST_CELL]
    if text.startswith(_FORMULA_STARTS):
        return f"'{text}"
    if len(text) < 250 and _CONVERTED.fullmatch(text) and not _SAFE_WHOLE.fullmatch(text):
        return f'="{text}"'
    return text
