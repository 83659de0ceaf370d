"""Beginning an instrument from a visit's page. Only what nobody knows yet is asked."""

from collections.abc import Callable
from functools import partial

from ...calc.immutable import replace
from ...engine.catalog import Offer, offered
from ...lab.names import folded_model
from ...lab.visits.planning import offer_for, recognised
from ...lab.visits.starting import SERIAL, start_listed
from ...lab.visits.visit import Listed
from ...model.message import joined, msg
from ..form import Prompt
from ..picker import Item, Picker
from ..work.visit import show_started
from ..work.workspace import open_file
from .page import VisitPage


def title_of(listed: Listed) -> object:
    return joined(listed.model, f"№ {listed.serial}" if listed.serial else None)


def ask_serial(page: VisitPage, find: Callable[[str], bool]) -> None:
    def answer(serial: str) -> None:
        if not find(serial):
            begin(page, Listed(serial=serial))

    page.shell.push(Prompt(page.shell, replace(SERIAL, help=None), answer, about=msg("visit.add-about")))


def begin(page: VisitPage, listed: Listed) -> None:
    shell, offers = page.shell, offered(page.shell.lab.home)[0]
    begun = [other for other in reversed(page.visit.instruments) if other.session and other.model]
    if listed.procedure is None:
        listed = recognised(listed, page.visit.customer, shell.lab.archive)
    alike = [other for other in begun if folded_model(other.model or "") == folded_model(listed.model or "")]
    if offer := offer_for(listed.procedure or next((other.procedure for other in alike), None), offers):
        _choose_kind(page, listed, offer)
        return
    types = {} if listed.model else {(other.model, other.procedure): None for other in begun}
    items = [
        Item(
            model,
            partial(_choose_kind, page, replace(listed, model=model), offer),
            offer.shown_name,
            msg("visit.like"),
        )
        for model, procedure in types
        if (offer := offer_for(procedure, offers))
    ]
    items += [
        Item(offer.shown_name, partial(_choose_kind, page, listed, offer), offer.title, msg("visit.under"))
        for offer in offers
    ]
    shell.push(Picker(shell, title_of(listed), items))


def _choose_kind(page: VisitPage, listed: Listed, offer: Offer) -> None:
    shell, lab = page.shell, page.shell.lab

    def start(kind: str) -> None:
        started = start_listed(
            page.visit, listed, offer.load(), kind, settings=lab.settings, archive=lab.archive
        )
        show_started(shell, started, partial(open_file, shell))

    if len(offer.kinds) == 1:
        start(offer.kinds[0])
        return
    title = joined(title_of(listed), offer.shown_name, msg("fields.kind"), separator=" · ")
    items = [Item(msg(f"common.{kind}"), partial(start, kind)) for kind in offer.kinds]
    shell.push(Picker(shell, title, items, about=offer.title))
