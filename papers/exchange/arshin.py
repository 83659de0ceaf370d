"""The batch upload file of ФГИС «Аршин», by the import schema of 2022-12-21."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from ...model.field import Table
from ...model.message import Message, Quantity, joined, msg
from ...model.result import Result
from ...model.session import Session
from ...wording.words import Words
from .arshin_facts import QUANTITIES, facts, means, room_values

LARGEST_FILE = 5_000_000
_HEAD = (
    b'<?xml version="1.0" encoding="UTF-8"?>\n'
    b'<gost:application xmlns:gost="urn://fgis-arshin.gost.ru/module-verifications/import/2020-06-19">\n'
)
_TAIL = b"</gost:application>\n"
_LONGEST_NOTE = 1024
_RUSSIAN = Words("ru")  # it also takes out the characters that XML cannot hold
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_MEANS = {
    "primary-standard": "npe",
    "standard": "uve",
    "reference-material": "ses",
    "instrument-standard": "mieta",
    "instrument": "mis",
}
# A tag with its text, or with a list of inner elements. One whose content is None is left out.
Element = tuple[str, Any]


def result(session: Session, stated: Result, settings: Table) -> tuple[bytes, list[Message]]:
    """Return one verification's record and its warnings. The session must have no gaps."""
    known = facts(session, settings)
    instrument, warnings = session.instrument, []

    def note(parts: Iterable[object]) -> str | None:
        text = " ".join(map(_RUSSIAN, parts)).strip()
        if len(text) > _LONGEST_NOTE:
            warnings.append(msg("exchange.cut", limit=_LONGEST_NOTE))
            return text[: _LONGEST_NOTE - 1] + "…"
        return text or None

    if stated.verdict == "pass":
        marks = [("signPass", known.mark_in_passport), ("signMi", known.mark_on_instrument)]
        outcome: Element = ("applicable", [("stickerNum", known.sticker_number), *marks])
        if stated.valid_until is None:
            warnings.append(msg("exchange.no-validity"))
    else:
        outcome = ("inapplicable", [("reasons", note(finding.message for finding in stated.reasons))])
    if known.record_number is not None:
        warnings.append(msg("exchange.registered", number=known.record_number))
    single = [
        ("mitypeNumber", known.type_number),
        ("manufactureNum", instrument.serial),
        ("manufactureYear", instrument.year),
        ("modification", known.modification),
    ]
    scope = note(stated.scope) if stated.reduced_scope else None
    record = [
        ("miInfo", [("singleMI", single)]),
        ("signCipher", known.sign_cipher),
        ("miOwner", instrument.owner),
        ("vrfDate", session.head.date),
        ("validDate", stated.valid_until),
        ("type", 1 if session.head.kind == "initial" else 2),
        ("calibration", False),
        outcome,
        ("docTitle", _document(stated)),
        ("metrologist", session.head.verifier),
        ("means", list(_means(session, stated))),
        (
            "conditions",
            [
                ("temperature", _span(session, "temperature")),
                ("pressure", _span(session, "pressure")),
                ("hymidity", _span(session, "humidity")),  # so the schema spells it
            ],
        ),
        ("brief_procedure", [("characteristics", scope)] if scope else None),
        ("additional_info", note([msg("exchange.protocol", number=session.head.number)])),
    ]
    return "".join(xml_lines(("result", record), "gost:", 1)).encode(), warnings


def packed(results: Iterable[bytes]) -> list[list[bytes]]:
    """Pack the records, in order, into as few files as the registry's limit of size allows."""
    batches: list[list[bytes]] = []
    room = 0
    for record in results:
        if len(record) > room:
            batches.append([])
            room = LARGEST_FILE - len(_HEAD) - len(_TAIL)
        batches[-1].append(record)
        room -= len(record)
    return batches


def upload_file(results: Iterable[bytes]) -> bytes:
    return b"".join([_HEAD, *results, _TAIL])


def _document(stated: Result) -> str:
    """The full citation where the registry has room for it, else its designation without the «title»."""
    full = _RUSSIAN(stated.document)
    forms = (full, full.partition("«")[0].strip(), _RUSSIAN(stated.procedure_name)[:128])
    return next(form for form in forms if 0 < len(form) <= 128)


def _means(session: Session, stated: Result) -> Iterator[Element]:
    standards = means(session, stated).values()
    for kind, tag in _MEANS.items():
        items: list[Element] = []
        for standard in standards:
            if standard.registry_kind != kind:
                continue
            number, serial = standard.registry_number, ("manufactureNum", standard.serial)
            item: Element = ("number", number)
            if kind == "reference-material":
                item = ("se", [("typeNum", number), ("manufactureYear", standard.year), serial])
            elif kind == "instrument":
                item = ("mi", [("typeNum", number), serial])
            if item not in items:  # the measures of one set share its number
                items.append(item)
        if items:
            yield tag, items


def _span(session: Session, key: str) -> str:
    values = room_values(session, key)
    low, high = min(values), max(values)
    return _RUSSIAN(
        joined(low if low != high else None, Quantity(high, QUANTITIES[key].unit), separator="…")
    )[:128]


def xml_lines(element: Element, prefix: str = "", depth: int = 0) -> Iterator[str]:
    (tag, content), indent = element, "  " * depth
    if isinstance(content, list):
        yield f"{indent}<{prefix}{tag}>\n"
        for inner in content:
            yield from xml_lines(inner, prefix, depth + 1)
        yield f"{indent}</{prefix}{tag}>\n"
    elif content is not None:
        plain = isinstance(content, int | date)  # a bool too
        text = str(content).lower() if plain else _RUSSIAN(content.strip()).translate(_ESCAPES)
        yield f"{indent}<{prefix}{tag}>{text}</{prefix}{tag}>\n"
