"""Amendments, findings, statements and signatures."""

from collections.abc import Iterable, Iterator

from ...model.assessment import Finding
from ...model.field import Table
from ...model.message import joined, msg
from ..blocks import Block, Cell, Grid, Heading, Paragraph, Signatures
from ..places import place_of, value_at
from ..record import SIGNS, Record, head_cells

_AMENDING = ("correct", "remove", "undo", "void")
_LEGEND = {"capture": "papers.captured", "spectrum": "papers.from-spectrum", "copied": "papers.copied"}


def legend(record: Record) -> Iterator[Block]:
    """Explain the signs that the tables above have used."""
    for action, key in _LEGEND.items():
        if action in record.signs:
            devices = tuple(record.signs[action]) if action == "capture" else ()
            text = joined(msg(key), msg("judge.in-brackets", text=devices) if devices else None)
            yield Paragraph(record.say(text), "note", SIGNS[action])


def amendments(record: Record) -> Iterator[Block]:
    """ISO/IEC 17025, 7.5.2. A device or a file that replaced a value amended it too."""
    entries = [entry for entry in record.session.log if entry.get("action") in _AMENDING or _replaces(entry)]
    if entries:
        keys = ("papers.amended", "papers.original", "papers.new", "papers.who-when", "papers.why")
        yield Heading(record.text("papers.amendments"))
        yield Grid([head_cells(map(record.text, keys))], [_amendment(record, entry) for entry in entries])


def _replaces(entry: Table) -> bool:
    old, new = entry.get("old"), entry.get("new")
    return old is not None and not (
        isinstance(old, list) and isinstance(new, list) and new[: len(old)] == old
    )


def _amendment(record: Record, entry: Table) -> list[Cell]:
    session, address, action = record.session, tuple(entry.get("at", ())), entry.get("action")
    old, new = (record.say(value_at(session, address, entry.get(key))) for key in ("old", "new"))
    why = entry.get("why")
    if address[-1:] == ("void",) and "old" not in entry:
        new, why = record.text("fields.void"), why or entry.get("new")
    elif "new" not in entry:
        new = record.text("papers.removed")
    why = joined(msg("papers.undone") if action == "undo" else None, why, separator="; ")
    return [
        Cell(record.say(place_of(session, address, entry.get("old") or entry.get("new"))), left=True),
        Cell(old or record.nothing),
        Cell(new),
        Cell(record.say(joined(entry.get("who"), entry.get("time"), separator=", "))),
        Cell(record.say(why) or record.nothing, left=bool(why.parts)),
    ]


def findings(record: Record, title: str, found: Iterable[Finding]) -> Iterator[Block]:
    for number, finding in enumerate(found, 1):
        if number == 1:
            yield Heading(record.text(title))
        clause = finding.clause and f"[{record.text('common.clause', clause=finding.clause)}]".replace(
            " ", "\xa0"
        )
        yield Paragraph(record.say(joined(finding.message, clause)), bullet=f"{number}.")


def remarks(record: Record) -> Iterator[Block]:
    written = record.session.get("remarks") or ""
    texts = [*record.assessment.notes, *(line for line in written.splitlines() if line.strip())]
    if texts:
        yield Heading(record.text("fields.remarks"))
        yield from (Paragraph(record.say(text)) for text in texts)


def small_print(record: Record, *extra: object) -> Iterator[Block]:
    issued = record.session.get("issued", "time")
    stamp = issued and msg("papers.issued", time=issued)
    parts = (msg("papers.rule"), *extra, msg("papers.this-item"), msg("papers.embedded"), stamp)
    yield Paragraph(" ".join(record.say(part) for part in parts if part), "note")


def signatures(record: Record, *, authorised: bool = False, mark: bool = False) -> Signatures:
    session, heading = record.session, record.heading
    signers = [(record.text("fields.verifier"), record.say(session.get("verifier")))]
    if session.get("checker") or not authorised or record.form.checker:
        signers.append((record.text("fields.checker"), record.say(session.get("checker"))))
    if authorised:
        title = record.say(heading.get("head_title") or msg("papers.head"))
        signers.append((title, record.say(heading.get("head"))))
    return Signatures(
        signers,
        (record.text("papers.signature"), record.text("papers.full-name")),
        (record.text("fields.date"), record.say(session.get("date"))),
        record.text("papers.mark") if mark else "",
    )
