"""The cells under a check that was answered no: its items, to mark those that failed, and a few words."""

from functools import partial

from ...model.defects import failed_items, item_text
from ...model.edit import Edit
from ...model.field import Field
from ...model.message import Message, joined
from ...model.schema import DEFECT_NOTE
from ...model.session import Session
from ..cells import InputCell
from .host import PageHost


def defect_cells(work: PageHost, check: Field) -> list[InputCell]:
    """All are optional, so the cursor stops at none unless it is led there."""
    session, cells = work.draft.session, []
    failed = failed_items(session, check)
    reworded = [item for item in failed if item not in check.items]
    for index, item in enumerate((*check.items, *reworded)):
        label = joined("[✗]" if item in failed else "[ ]", item)
        action = partial(_toggle, work, check, item)
        cells.append(InputCell(id=("defects", check.key, index), label=label, action=action))
    address = ("defects", check.key, "note")
    value = DEFECT_NOTE.value_in(session.get("defects", check.key) or {})
    note = InputCell(id=address, label=DEFECT_NOTE.label, field=DEFECT_NOTE, address=address, value=value)
    return [*cells, note]


def edits_to_start(session: Session, check: str | int) -> list[Edit]:
    """The tables are made by edits of their own, so that undo leaves none behind."""
    tables = (("defects",), ("defects", check))
    return [Edit(address, None, {}, logged=False) for address in tables if session.get(*address) is None]


def _toggle(work: PageHost, check: Field, item: Message | str) -> None:
    session, address = work.draft.session, ("defects", check.key, "items")
    texts, failed = session.get(*address) or [], failed_items(session, check)
    if item in failed:
        kept = [text for text, other in zip(texts, failed, strict=True) if other != item]
        work.change([Edit(address, texts, kept or None)])
    elif isinstance(item, Message):
        marking = Edit((*address, len(texts)), None, item_text(session, item))
        work.change([*edits_to_start(session, check.key), marking])
