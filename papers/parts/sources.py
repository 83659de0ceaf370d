"""Where a procedure's limits come from, if not from its official text, and who has compared them with it."""

from collections.abc import Iterator

from ...model.message import joined, msg
from ..blocks import Block, Paragraph
from ..record import Record


def sources(record: Record, *, listed: bool) -> Iterator[Block]:
    """Once they are compared, the limits rest on the official text, and the sources are not listed."""
    profile, compared = record.profile, record.compared
    if compared:
        text = compared.text or profile.name
        yield Paragraph(
            record.text("sources.compared", name=compared.by, day=compared.date, text=text), "note"
        )
    elif profile.second_hand:
        named = msg("sources.listed", sources=joined(*profile.sources, separator="; "))
        yield Paragraph(record.say(joined(msg("sources.on-paper"), named if listed else None)), "note")
