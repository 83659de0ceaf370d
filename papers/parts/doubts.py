"""The doubts that someone answered for, and those that are still open."""

from collections.abc import Iterator

from ...model.explain import clause_note
from ...model.message import joined
from ..blocks import Block, Cell, Grid, Heading
from ..record import Record, head_cells
from .closing import findings


def doubts(record: Record) -> Iterator[Block]:
    rows = []
    for finding in record.assessment.findings:
        if finding.doubt and (answer := finding.doubt.confirmation):
            rows.append(
                [
                    Cell(record.say(joined(finding.message, clause_note(finding.clause))), left=True),
                    Cell(record.say(joined(answer.who, answer.time, separator=", "))),
                    Cell(record.say(answer.why), left=True),
                ]
            )
    if rows:
        yield Heading(record.text("answers.confirmed-title"))
        yield Grid([head_cells(map(record.text, ("answers.doubt", "answers.who-when", "papers.why")))], rows)
    yield from findings(record, "answers.open-title", record.assessment.doubts_on_paper)
