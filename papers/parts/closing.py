"""The legend, findings, statements and signatures."""

from collections.abc import Iterable, Iterator

from ...model.assessment import Finding
from ...model.explain import is_clause
from ...model.message import Message, joined, msg
from ...sessions.events import reviewer, same_person
from ..blocks import Block, Heading, Paragraph, Signatures
from ..record import SIGNS, Record
from .decision import decision_rule

_LEGEND = {"capture": "papers.captured", "spectrum": "papers.from-spectrum", "copied": "papers.copied"}


def legend(record: Record) -> Iterator[str]:
    """Explain the signs that the tables have used."""
    for action, key in _LEGEND.items():
        if action in record.signs:
            devices = tuple(map(record.device, record.signs[action])) if action == "capture" else ()
            text = joined(msg(key), msg("judge.in-brackets", text=devices) if devices else None)
            yield f"{SIGNS[action]} {record.say(text)}"


def findings(record: Record, title: str, found: Iterable[Finding]) -> Iterator[Block]:
    for number, finding in enumerate(found, 1):
        if number == 1:
            yield Heading(record.text(title))
        clause = ""
        if is_clause(finding.clause):
            unbroken = record.text("common.clause", clause=finding.clause).replace(" ", "\xa0")
            clause = f"[{unbroken}]"
        yield Paragraph(record.say(joined(finding.message, clause)), bullet=f"{number}.")


def of_type(record: Record) -> Iterator[Message]:
    if record.form.of_type and record.assessment.verdict == "pass" and not record.profile.calibration:
        number = record.session.instrument.registry_number or record.session.registry.type_number
        yield msg("papers.of-type", number=number or "_" * 10)


def remarks(record: Record) -> Iterator[Block]:
    written = record.session.head.remarks or ""
    texts = [*record.assessment.notes, *(line for line in written.splitlines() if line.strip())]
    if texts:
        yield Heading(record.text("fields.remarks"))
        yield from (Paragraph(record.say(text)) for text in texts)


def small_print(record: Record, *extra: object) -> Iterator[Block]:
    stamp = None
    if not record.session.issued:
        stamp = msg("papers.unsealed")
    elif time := record.session.issue.time:
        stamp = msg("papers.issued", time=time)
    old_seal = msg("issuing.old-seal") if record.session.issued and not record.session.frozen else None
    parts = (decision_rule(record), *extra, msg("papers.this-item"), msg("papers.embedded"), stamp, old_seal)
    yield Paragraph(" ".join(record.say(part) for part in parts if part), "note")


def signatures(record: Record, *, authorised: bool = False, mark: bool = False) -> Signatures:
    """A checker's or an approver's line is blank until they have done it; papers/events.py then fills it."""
    session, heading = record.session, record.heading
    as_typed = session.issued and not session.frozen  # release 1.0 issued it with these names
    signers = {"verifier": (record.text("fields.verifier"), record.say(session.head.verifier))}
    if session.head.checker or reviewer(session, "checked") or not authorised or record.form.checker:
        name = session.head.checker if as_typed else None
        signers["checker"] = (record.text("fields.checker"), record.say(name))
    if authorised:
        title = record.say(record.in_own_script(heading.head_title) or msg("papers.head"))
        # In a one-person lab, to issue is to approve.
        is_own = same_person(heading.head, session.head.verifier)
        signers["approver"] = (title, record.say(heading.head if as_typed or is_own else None))
    return Signatures(
        list(signers.values()),
        (record.text("papers.signature"), record.text("papers.full-name")),
        (record.text("fields.date"), record.say(session.head.date)),
        record.text("papers.mark") if mark else "",
        list(signers),
    )
