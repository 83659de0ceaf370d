"""Planning a visit: the instruments that are due at a customer, or that their own list names."""

from collections.abc import Iterable, Sequence
from datetime import date

from ...calc.immutable import replace
from ...engine.catalog import Offer, offered
from ...model.home import Home
from ...model.message import Message
from ..archive.archive import Archive
from ..archive.entry import ArchiveEntry
from ..archive.standing import in_force
from ..names import folded, folded_model, squeezed
from ..register.register import for_profile, load_register
from .standards import expired, standard_id
from .visit import Listed, Visit, changing_visit


def due_at(customer: str, visit: Visit, archive: Archive, days: int) -> list[ArchiveEntry]:
    """Return the customer's instruments that run out within `days` of the visit, and are not on it yet."""
    name = squeezed(customer)
    theirs = (e for e in archive.due(visit.date, days) if name in map(squeezed, e.parties))
    new = (entry for entry in theirs if entry.serial and visit.find(entry.serial, entry.model) is None)
    return sorted(new, key=lambda entry: entry.instrument or ())  # like ones are worked together


def listed_from(entry: ArchiveEntry) -> Listed:
    return Listed(serial=entry.serial, model=entry.model or None, procedure=entry.procedure)


def recognised(listed: Listed, customer: str | None, archive: Archive) -> Listed:
    """Add the type and the procedure, as far as the archive leaves no doubt of them."""
    if not listed.model:
        serial, name = folded(listed.serial), squeezed(customer or "")
        own = [e for e in archive.entries if folded(e.serial) == serial and name in map(squeezed, e.parties)]
        if len({entry.instrument for entry in own}) != 1:
            return listed
        listed = replace(listed, model=own[0].model or None)
    model = folded_model(listed.model or "")
    alike = [e for e in in_force(archive.entries) if model and e.instrument and e.instrument[0] == model]
    same = [entry for entry in alike if listed.is_same(entry.serial, entry.model)]
    procedures = {entry.procedure for entry in same[:1] or alike}
    return replace(listed, procedure=procedures.pop()) if len(procedures) == 1 else listed


def add_listed(home: Home, visit: Visit, instruments: Iterable[Listed]) -> int:
    """Return how many were not on the visit yet."""
    with changing_visit(home, visit) as current:
        before = len(current.instruments)
        for listed in instruments:
            if current.find(listed.serial, listed.model) is None:
                current.put(listed)
        return len(current.instruments) - before


def offer_for(procedure: str | None, offers: Sequence[Offer]) -> Offer | None:
    """Where the lab has a procedure of a built-in one's id, only the user can say which is meant."""
    fitting = [offer for offer in offers if offer.id == procedure]
    return fitting[0] if len(fitting) == 1 else None


def standards_warnings(visit: Visit, home: Home, today: date) -> list[Message]:
    """Name each standard that an instrument not yet begun could use, and that has ended by their day."""
    procedures = {listed.procedure for listed in visit.instruments if listed.session is None}
    if not procedures or visit.is_over(today):
        return []
    day, register, offers = max(visit.date, today), load_register(home), offered(home)[0]
    known = [offer_for(procedure, offers) for procedure in procedures]
    if all(known):
        names = {name for offer in known if offer for name in for_profile(register, offer.load())}
        register = {name: table for name, table in register.items() if name in names}
    by_id = {standard_id(table): table for table in (*visit.standards.values(), *register.values())}
    return expired(by_id, day)
