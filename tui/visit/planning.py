"""Planning a visit: for whom and when, and with which instruments."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from typing_extensions import override

from ...calc.immutable import replace
from ...lab.archive.remembered import customers
from ...lab.settings import setting
from ...lab.visits.customer_list import read_list
from ...lab.visits.planning import add_listed, due_at, listed_from, recognised
from ...lab.visits.sharing import change_particulars
from ...lab.visits.visit import Listed, Visit, all_visits, changing_visit, visit_path
from ...model.field import Field
from ...model.message import Message, UserError, joined, msg
from ...sessions.atomic import discard
from ..form import FormScreen, PathPrompt
from ..mode import ModeStack
from ..picker import Item, Picker
from ..reader import Reader
from .beginning import title_of
from .page import VisitPage

_CUSTOMER = Field(key="customer", type="text", label=msg("fields.customer"))
_PLACE = Field(key="place", type="text", label=msg("fields.place"), required=False, ask=True)
_DAY = Field(key="date", type="date", label=msg("fields.date"))


class Visits(Picker):
    """All visits, and the way to a new one: typing offers the customers of the archive."""

    def __init__(self, shell: ModeStack, show: Callable[[Visit], VisitPage]) -> None:
        super().__init__(shell, msg("visit.all"), about=msg("visit.all-about"))
        self._show = show
        self._visits, self._faults = all_visits(shell.lab.home)
        self._visits.sort(key=lambda visit: visit.date, reverse=True)
        self._entries: object = None

    @override
    def shown(self) -> Sequence[Item]:
        archive, section = self.shell.lab.archive, msg("visit.new-for")
        if archive.entries is not self._entries:
            self._entries = archive.entries
            days = setting(self.shell.lab.last_settings, "due_days")
            due = customers(archive.due(date.today(), days))
            names = sorted(customers(archive.entries), key=lambda name: -due[name])
            current = [visit for visit in self._visits if not visit.is_over(date.today())]
            self.items = [
                *(self._item(visit, msg("visit.current")) for visit in current),
                *(
                    Item(
                        name,
                        partial(self._plan, name),
                        msg("visit.due", count=due[name]) if due[name] else "",
                        section,
                    )
                    for name in names
                ),
                *(self._item(visit, msg("visit.past")) for visit in self._visits if visit not in current),
            ]
        found, typed = super().shown(), " ".join(self.filter.text.split())
        if not typed or any(item.title == typed for item in found):
            return found or [Item(msg("visit.new"), partial(self._plan, None))]
        return [*found, Item(msg("visit.new-customer", name=typed), partial(self._plan, typed))]

    @override
    def below(self, width: int) -> Sequence[Any]:
        return super().below(width) or [
            r for f in self._faults[:2] for r in self.note_lines(f, "warning", width)
        ]

    def _item(self, visit: Visit, section: Message) -> Item:
        return Item(
            visit.customer or msg("visit.title"), partial(self._show, visit), visit_detail(visit), section
        )

    def _plan(self, customer: str | None) -> None:
        shell = self.shell
        earlier = next((visit.place for visit in self._visits if visit.customer == customer), None)

        def done(values: dict[str, Any]) -> None:
            visit = Visit.new(values["date"], values["customer"], values.get("place"))
            with changing_visit(shell.lab.home, visit):
                pass
            page = self._show(visit)
            if _due(page):
                offer_due(page)

        values = {"customer": customer, "place": earlier, "date": date.today()}
        _form(shell, msg("visit.new"), values, msg("visit.plan"), done)


def visit_detail(visit: Visit) -> object:
    return joined(visit.date, msg("visit.count", count=len(visit.instruments)), separator=" · ")


def edit_particulars(page: VisitPage) -> None:
    def done(values: dict[str, Any]) -> None:
        changed = replace(page.visit, **{"place": None, **values})
        change_particulars(page.visit, page.shell.lab.archive, changed)

    values = {field.key: getattr(page.visit, field.key) for field in (_CUSTOMER, _PLACE, _DAY)}
    _form(page.shell, msg("visit.particulars"), values, msg("visit.save"), done)


def _form(
    shell: ModeStack,
    title: Message,
    values: dict[str, Any],
    button: Message,
    done: Callable[[dict[str, Any]], object],
) -> None:
    def check(values: dict[str, Any]) -> None:
        if lacking := [field for field in (_CUSTOMER, _DAY) if field.key not in values]:
            raise UserError("visit.lacking", what=lacking[0].label)
        done(values)

    given = {key: value for key, value in values.items() if value is not None}
    shell.push(FormScreen(shell, title, (_CUSTOMER, _PLACE, _DAY), given, done=(button, check)))


def _due(page: VisitPage) -> list[tuple[Listed, object]]:
    lab, visit = page.shell.lab, page.visit
    entries = due_at(visit.customer or "", visit, lab.archive, setting(lab.settings, "due_days"))
    return [
        (listed_from(e), joined(e.procedure_name, msg("work.until", day=e.ends), separator=" · "))
        for e in entries
    ]


def offer_due(page: VisitPage) -> None:
    shell = page.shell
    page.reload()
    if not (due := _due(page)):
        days = setting(shell.lab.settings, "due_days")
        shell.say(
            msg("visit.none-due" if shell.lab.archive.is_whole else "visit.still-indexing", days=days),
            "warning",
        )
        return

    def add_one(listed: Listed) -> None:
        _add(page, [listed])
        if len(due) > 1:
            offer_due(page)

    items = [Item(msg("visit.add-all", count=len(due)), partial(_add, page, [listed for listed, _ in due]))]
    items += [
        Item(title_of(listed), partial(add_one, listed), note, msg("visit.or-one")) for listed, note in due
    ]
    shell.push(Picker(shell, msg("visit.add-due"), items))


def ask_list(page: VisitPage) -> None:
    shell = page.shell

    def preview(path: Path) -> None:
        found = read_list(path)
        instruments = [
            recognised(listed, page.visit.customer, shell.lab.archive) for listed in found.instruments
        ]
        lines: list[tuple[int, object]] = []
        if found.notes:
            lines += [(0, msg("visit.list-notes")), *((1, note) for note in found.notes)]
        lines.append((0, msg("visit.count", count=len(instruments))))
        for listed in instruments:
            there = msg("visit.listed-already") if page.visit.find(listed.serial, listed.model) else None
            lines.append(
                (
                    1,
                    joined(
                        title_of(listed), listed.manufacturer, listed.inventory_number, there, separator=" · "
                    ),
                )
            )
        shell.push(
            Reader(shell, path.name, lines, accept=(msg("visit.add-short"), partial(_add, page, instruments)))
        )

    shell.push(PathPrompt(shell, msg("visit.add-list"), preview, about=msg("visit.list-about")))


def _add(page: VisitPage, instruments: Sequence[Listed]) -> None:
    page.shell.say(msg("visit.added", count=add_listed(page.shell.lab.home, page.visit, instruments)))


def choose_to_take_off(page: VisitPage, unbegun: Sequence[Listed]) -> None:
    def take_off(listed: Listed) -> None:
        with changing_visit(page.shell.lab.home, page.visit) as visit:
            visit.instruments = [other for other in visit.instruments if other != listed]
        page.shell.say(msg("work.removed", what=title_of(listed)))

    items = [Item(title_of(listed), partial(take_off, listed)) for listed in unbegun]
    page.shell.push(Picker(page.shell, msg("visit.take-off"), items))


def drop_visit(page: VisitPage) -> None:
    page.reload()
    if not page.visit.instruments:  # another copy of the app may have added one
        page.shell.pop(page)
        discard(visit_path(page.shell.lab.home, page.visit.id))
        page.shell.top.resume()


def show_standards(page: VisitPage, warnings: Sequence[Message]) -> None:
    lines: list[tuple[int, object]] = []
    if warnings:
        lines += [(0, msg("visit.standards-ended")), *((1, warning) for warning in warnings)]
    lines.append((0, msg("visit.standards-used")))
    for name, table in page.visit.standards.items():
        until = msg("work.until", day=table.get("valid_until"))
        lines.append((1, joined(table.get("name", name), table.get("certificate"), until, separator=" · ")))
    if not page.visit.standards:
        lines.append((1, msg("visit.standards-none")))
    page.shell.push(Reader(page.shell, msg("visit.standards"), lines))
