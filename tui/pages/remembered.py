"""The instrument's page offers the customers and the types that the archive knows."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from ...lab.archive.remembered import InstrumentType, lasting_setup, type_setup
from ...lab.drafts.unit_change import affected
from ...lab.names import folded_model
from ...model.edit import Edit
from ...model.message import joined, msg
from ...model.records import Instrument
from ...model.session import Address, Session
from ..cells import InputCell
from ..offers import matching, name_offers
from ..picker import Item
from .host import PageHost

_MODEL, _MAKER = ("instrument", "model"), ("instrument", "manufacturer")


class NameOffers:
    def __init__(self, work: PageHost) -> None:
        self._work, self._known = work, work.recollection

    def attach(self, cells: Sequence[InputCell]) -> None:
        for cell in () if self._work.draft.session.issued else cells:
            if cell.address in (("instrument", "owner"), ("customer",)):
                cell.offers = partial(self._customer_offers, cell)
            elif cell.address in (_MODEL, _MAKER):
                cell.offers = partial(self._type_offers, cell)

    def _look(self) -> None:
        lab = self._work.shell.lab
        if not (lab.archive.is_whole or lab.refreshing):  # the app was opened on a file
            lab.refresh_archive()
        self._known.update(lab.archive.entries, without=self._work.draft.path)

    def _customer_offers(self, cell: InputCell, typed: str) -> list[Item]:
        self._look()
        return name_offers(self._known.customers, partial(self._work.choose, cell), typed)

    def _type_offers(self, cell: InputCell, typed: str) -> list[Item]:
        self._look()
        session = self._work.draft.session
        if cell.address == _MODEL:
            found = matching(self._known.types, lambda known: f"{known.model} {known.manufacturer}", typed)
            found.sort(key=lambda known: not known.serves(session.profile.id))
            # Unasked, a pressure gauge is not offered as a thermometer.
            return [self._item(cell, known) for known in found if typed or known.serves(session.profile.id)]
        model = folded_model(session.instrument.model or "")
        own = [
            known for known in self._known.types if folded_model(known.model) == model and known.manufacturer
        ]
        if found := matching(own, lambda known: known.manufacturer, typed):
            return [self._item(cell, known) for known in found]
        makers: Counter[str] = Counter()
        for known in self._known.types:
            makers[known.manufacturer] += len(known.sessions)
        del makers[""]
        return name_offers(makers, partial(self._work.choose, cell), typed)

    def _item(self, cell: InputCell, known: InstrumentType) -> Item:
        is_model = cell.address == _MODEL
        title, other = (known.model, known.manufacturer) if is_model else (known.manufacturer, known.model)
        detail = joined(other or None, known.registry_number or None, separator=" · ")
        return Item(title, partial(self._take, cell, known), detail)

    def _take(self, cell: InputCell, known: InstrumentType) -> None:
        """Beside the cell under the cursor, only empty ones are filled."""
        work, session = self._work, self._work.draft.session
        facts: dict[Address, str] = {
            _MODEL: known.model,
            _MAKER: known.manufacturer,
            ("instrument", "registry_number"): known.registry_number or self._told_to_arshin(known),
        }
        own = Edit(cell.address, session.get(*cell.address), facts.pop(cell.address))
        edits = [Edit(at, None, text) for at, text in facts.items() if text and session.get(*at) is None]
        setup = list(_setup_edits(session, known))
        work.line.set("")
        work.refusal = None
        if edits := [*edits, *setup, *([own] if own.old != own.new else [])]:
            work.change(edits)
        work.skip(cell)
        if setup:
            after = work.draft.session
            given = [(field, field.value_in(after.setup)) for field in after.profile.setup]
            values = [
                joined(f.label, f.worded(value), separator=": ") for f, value in given if value is not None
            ]
            work.shell.say(msg("office.setup-taken", values=joined(*values, separator="; ")))

    def _told_to_arshin(self, known: InstrumentType) -> str:
        """A number that was typed for the registry's file is kept with the type, and in no session."""
        from ...lab.arshin.known import Knowledge

        instrument = Instrument(model=known.model, manufacturer=known.manufacturer)
        return Knowledge(self._work.shell.lab.home).of_type(instrument, "type_number") or ""


def _setup_edits(session: Session, known: InstrumentType) -> Iterator[Edit]:
    """A set-up is taken whole or not at all: its numbers belong together, and to their unit."""
    if session.series or lasting_setup(session):
        return
    setup = type_setup(known, session.profile)
    edits = [Edit(("setup", key), None, value) for key, value in setup.items()]
    if not any(affected(session, edit) for edit in edits):
        yield from edits
