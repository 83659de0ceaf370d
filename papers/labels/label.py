"""What an issued session's label says, in words and in its code."""

import re
from collections.abc import Iterator, Sequence

from ...calc.immutable import immutable
from ...model.message import Message, msg
from ...model.result import Result
from ...model.session import Session
from ...wording.words import Words, printable

_REGISTRY = "https://fgis.gost.ru/fundmetrology/cm/results/"
# The record's own number ends that of the certificate, as in С-АБВ/10-03-2026/123456789.
_RECORD = re.compile(r"(?:.*/)?(?:([0-9])-)?([0-9]{1,15})")


@immutable
class Row:
    text: str
    strong: bool = False
    spare: Message | None = None  # its name, if a small label may go without it
    rank: int = 0  # of the spare rows, the lowest is given room first


@immutable
class Label:
    title: str
    failed: bool
    marks: Sequence[str]
    rows: Sequence[Row]
    codes: Sequence[str]  # the first that has room is drawn


def label_of(session: Session, result: Result, words: Words, *, record_number: str, compared: bool) -> Label:
    """`compared` says that the procedure's limits are first-hand, or were checked against the text."""
    kind, marks = _kind(session), list(_marks(session, result, compared))
    link = registry_link(record_number) if kind == "verification" else None
    is_real = not (result.simulated or session.profile.example)
    return Label(
        title=words(msg(f"labels.{kind}-{result.verdict}")),
        failed=result.verdict != "pass",
        marks=[words(msg(f"labels.mark-{mark}")) for mark in marks],
        rows=list(_rows(session, result, kind, words)),
        codes=[link] if link and is_real else _plain_codes(session, result, kind, marks),
    )


def registry_link(record_number: str) -> str | None:
    found = _RECORD.fullmatch(record_number.strip())
    return found and f"{_REGISTRY}{found[1] or 1}-{found[2]}"


def _kind(session: Session) -> str:
    if session.profile.calibration:
        return "calibration"
    if session.head.kind == "in-service":
        return "check"
    return "attestation" if session.profile.attestation else "verification"


def _marks(session: Session, result: Result, compared: bool) -> Iterator[str]:
    if result.simulated:
        yield "simulated"
    if session.profile.example:
        yield "example"
    if session.issue.in_doubt:
        yield "doubt"
    if not compared:
        yield "method" if session.profile.calibration else "limits"


def _number(session: Session) -> str:
    return session.head.paper_number or ""


def _until(result: Result, kind: str) -> object:
    """ISO/IEC 17025, 7.8.4.3: a calibration's label recommends no interval."""
    return result.valid_until if result.verdict == "pass" and kind != "calibration" else None


def _rows(session: Session, result: Result, kind: str, words: Words) -> Iterator[Row]:
    head, instrument = session.head, session.instrument
    if instrument.model:
        yield Row(words(instrument.model), spare=msg("fields.model"), rank=2)
    yield Row(words(msg("labels.serial", number=instrument.serial)), strong=True)
    if instrument.inventory_number:
        text = words(msg("labels.inventory", number=instrument.inventory_number))
        yield Row(text, spare=msg("fields.inventory-number"), rank=4)
    yield Row(words(msg("labels.date", day=head.date)))
    if until := _until(result, kind):
        yield Row(words(msg("labels.until", day=until)), strong=True)
    if result.verdict == "pass" and result.reduced_scope:
        yield Row(words(msg("labels.reduced")), strong=True)
    if result.verdict != "pass" and kind != "calibration":
        yield Row(words(msg("labels.do-not-use")), strong=True)
    yield Row(words(msg("labels.number", number=_number(session))), spare=msg("fields.number"))
    if organization := session.issue.heading.organization or head.organization:
        yield Row(words(organization), spare=msg("fields.organization"), rank=1)
    if head.verifier:
        yield Row(words(head.verifier), spare=msg("fields.verifier"), rank=3)


def _plain_codes(session: Session, result: Result, kind: str, marks: Sequence[str]) -> list[str]:
    """The same in every language. The seal's first digits tie the label to its file."""
    passed = result.verdict == "pass"
    outcome = {"calibration": "calibrated" if passed else "not calibrated"}.get(kind, result.verdict)
    number, instrument = _number(session), session.instrument
    seal = (session.issue.hash or "").rpartition(":")[2][:16]
    days = (session.head.date, _until(result, kind))
    full = (number, instrument.model, instrument.serial, *days, outcome, seal)
    unreal = [mark for mark in marks if mark in ("simulated", "example")]
    return [_fields(*full, *unreal), _fields(number, instrument.serial, *unreal), _fields(number, *unreal)]


def _fields(*values: object) -> str:
    return "|".join(printable(str(value or "")).replace("|", "/") for value in values)
