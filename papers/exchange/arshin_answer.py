"""Reads what ФГИС «Аршин» answers to an upload. No schema was found: docs/exchange.md has the outline."""

import re
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from ...calc.immutable import immutable
from ...model.message import UserError

_GLOBAL_ID = re.compile("[0-9A-Za-z-]{1,64}")
_PLACE = re.compile("-?[0-9]{1,18}")
_LONGEST_NUMBER, _LONGEST_ERROR = 128, 500


@immutable(kw_only=True)
class Outcome:
    """What became of one record. Without a `global_id` it was rejected."""

    place: int  # corrId
    global_id: str = ""
    number: str = ""
    error: str = ""


class _PlainTree(TreeBuilder):
    def doctype(self, name: str, pubid: str | None, system: str | None) -> None:
        """Entities can swell without bound, or name other files."""
        raise UserError("arshin.answer-doctype")


def read_answer(content: bytes) -> list[Outcome]:
    """Return the outcomes in the order of their corrId. Raises UserError."""
    parser = XMLParser(target=_PlainTree())
    try:
        parser.feed(content)
        root = parser.close()
    except (ParseError, ValueError, LookupError) as error:  # the last two: its encoding
        raise UserError("arshin.answer-not-xml", cause=str(error)[:100]) from error
    records = root.findall("{*}appProcessed/{*}record")
    if root.tag.rpartition("}")[2] != "protocol" or not records:
        raise UserError("arshin.answer-no-records")
    outcomes = [_outcome(record, count) for count, record in enumerate(records, 1)]
    for tag, values in (
        ("corrId", [str(outcome.place) for outcome in outcomes]),
        ("globalID", [outcome.global_id for outcome in outcomes if outcome.global_id]),
        ("certNum", [outcome.number for outcome in outcomes if outcome.number]),
    ):
        if len(set(values)) < len(values):
            raise UserError("arshin.answer-repeats", tag=tag)
    return sorted(outcomes, key=lambda outcome: outcome.place)


def is_global_id(text: str) -> bool:
    return _GLOBAL_ID.fullmatch(text) is not None


def is_record_number(text: str) -> bool:
    return len(text) <= _LONGEST_NUMBER and text.isprintable()


def _outcome(record: Element, count: int) -> Outcome:
    place = (record.findtext("{*}corrId") or record.get("corrId") or "").strip()
    global_id = (record.findtext("{*}success/{*}globalID") or "").strip()
    number = (record.findtext("{*}success/{*}certNum") or "").strip()
    for tag, is_sound in (
        ("corrId", _PLACE.fullmatch(place)),
        ("globalID", not global_id or is_global_id(global_id)),
        ("certNum", is_record_number(number)),
    ):
        if not is_sound:
            raise UserError("arshin.answer-bad-value", record=count, tag=tag)
    if global_id:
        return Outcome(place=int(place), global_id=global_id, number=number)
    # The error's element is not known, so all the rest is shown.
    rest = (text for child in record if not child.tag.endswith("corrId") for text in child.itertext())
    error = "".join(filter(str.isprintable, " ".join(" ".join(rest).split())))
    return Outcome(place=int(place), error=error[:_LONGEST_ERROR])
