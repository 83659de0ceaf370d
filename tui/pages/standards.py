"""The standards of a session, typed once or taken from the lab's register."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date
from functools import cached_property, partial

from typing_extensions import override

from ...calc.immutable import replace
from ...engine.standards import judge_standard
from ...lab.register.fitting import doubts_about, misfits
from ...lab.register.keeping import duplicate_note, duplicates
from ...lab.register.register import expiring, find_standard, for_profile, load_register
from ...lab.register.withdrawn import withdrawal, withdrawn_among
from ...model.assessment import Finding
from ...model.edit import Edit
from ...model.field import Table, holds
from ...model.message import UserError, joined, msg
from ...model.records import Standard
from ...model.schema import STANDARD, standard_fields
from ...model.session import Address, free_name, role_of
from ..cells import InputCell
from ..mode import Command
from ..picker import Item, Picker
from .groups import NEW, Group, GroupPage
from .host import PageHost


class StandardsPage(GroupPage):
    id = "standards"
    observed = False

    def __init__(self, work: PageHost) -> None:
        super().__init__(work)
        page = self.session.profile.standards
        self.title, self.instruction, self.clause = page.title, page.instruction, page.clause

    @override
    def owns(self, address: Address) -> bool:
        return address[:1] == ("standards",)

    @cached_property
    @override
    def findings(self) -> Sequence[Finding]:
        """Also what is wrong with a standard that no series uses yet: one is about to."""
        findings = [finding for finding in self.assessment.findings if self.owns(finding.address)]
        for name, table in self.session.standards.items():
            role = role_of(table)
            if name not in self.assessment.standards_in_use and role in ("reference", *self._roles):
                findings += judge_standard(self.session, name, role)
        for point in self.assessment.points:
            names = [name for ref in point.step.standard_refs for name in ref.names_in(point.table)]
            if not point.started and names:
                address = ("standards", names[0])
                foreseen = (f for f in point.findings if f.forecast or f.status == "invalid")
                findings += (replace(f, status="invalid", address=address) for f in foreseen)
        by_text = {str(finding.message): finding for finding in findings}  # each is told once
        return list(by_text.values())

    @cached_property
    def _roles(self) -> list[str]:
        """The roles that the planned points will need, references last."""
        roles = ["climate"]
        for point in self.assessment.points:
            if point.live:
                roles += point.roles
        return list(dict.fromkeys([*roles, *self._named_roles]))

    @cached_property
    def _named_roles(self) -> list[str]:
        """The roles whose standards a series chooses by name, so that there may be several of each."""
        session = self.session
        steps = [step for step in session.profile.steps.values() if holds(step.when, {}, session.data)]
        roles = [ref.role for step in steps for ref in step.standard_refs] if steps else ["reference"]
        return sorted(roles, key=lambda role: role == "reference")

    @property
    def _absent(self) -> list[str]:
        present = set(map(role_of, self.session.standards.values()))
        return [role for role in self._roles if role not in present]

    @property
    @override
    def awaits_entry(self) -> bool:
        return self.missing or bool(self._absent)

    @property
    @override
    def status(self) -> str:
        return "incomplete" if super().status == "pass" and self._absent else super().status

    @override
    def build_groups(self) -> list[Group]:
        groups = []
        for name, table in self.session.standards.items():
            address, standard = ("standards", name), Standard.of(table)
            cells = self.field_cells(standard_fields(self.session.profile, standard.role), table, address)
            until = msg("work.until", day=standard.valid_until) if standard.valid_until else None
            own = (cell for cell in cells if cell.address == (*address, "value") and cell.field)
            value = next((c.worded(c.value, unit=bool(c.field and c.field.chosen_unit)) for c in own), None)
            title, summary = standard.name or name, joined(value or None, until, separator="  ")
            groups.append(Group(address, title, cells, summary, address, self.status_of(address)))
        for role in self._roles:
            if role in self._absent or role in self._named_roles:
                cell = InputCell(id=(NEW, role), label=STANDARD[0].label, field=STANDARD[0], ask=True)
                cell.required = role in self._absent and role not in self._named_roles
                cell.hint = joined(
                    msg("work.tab-register"), None if role in self._absent else msg("work.no-more")
                )
                cell.suggest = partial(self._offers, role)
                groups.append(Group(cell.id, self.session.profile.roles[role].label, [cell]))
        return groups

    @override
    def first_cell(self) -> InputCell:
        wanted = (cell for cell in self.cells if cell.awaits_entry and (cell.required or not cell.address))
        return next(wanted, self.cells[-1])

    @override
    def edits(self, cell: InputCell, edit: Edit) -> list[Edit]:
        if cell.address[2:] == ("role",):
            return [*self._of_old_role(str(cell.address[1]), edit.new or "reference"), edit]
        if cell.address or not isinstance(cell.id, tuple):
            return [edit]
        return self._added(cell.id[1], edit.new)

    def _of_old_role(self, name: str, role: str) -> list[Edit]:
        """Remove the values that mean nothing in the new role, or something else."""
        table, roles = self.session.standards[name], self.session.profile.roles
        if role == role_of(table):
            return []
        for series, ref in self.uses(name, "standards"):
            if ref.role != role:
                raise UserError("work.role-in-use", what=table.get("name", name), series=series)
        keys = {field.path[0] for field in roles[role_of(table)].fields}
        if role_of(table) == "reference":  # a standard of any role may have these
            keys &= {field.path[0] for field in roles[role].fields}
        return [Edit(("standards", name, key), value, None) for key, value in table.items() if key in keys]

    def _added(self, role: str, name: str) -> list[Edit]:
        wanted = _short_id(name) if role in ("reference", *self._named_roles) else role
        address = ("standards", free_name(wanted, self.session.standards))
        return [Edit(address, None, {"role": role}, logged=False), Edit((*address, "name"), None, name)]

    @override
    def notes(self, cell: InputCell) -> Iterable[tuple[object, str]]:
        yield from super().notes(cell)
        today = date.today()
        for message in expiring(_valid_on(today, self.session.standards), today):
            yield message, "warning"
        for message in self._register_notes:
            yield message, "warning"
        for name in self._misfits:
            yield msg("office.fits-no-step", what=self.session.standard(name).name or name), "void"

    @cached_property
    def _misfits(self) -> list[str]:
        return misfits(self.session)

    @cached_property
    def _register_notes(self) -> list[object]:
        standards = self.session.standards
        notes: list[object] = []
        with suppress(UserError):  # Tab, and the home screen, say what is wrong with the register
            notes += map(
                withdrawal, withdrawn_among(standards, load_register(self.work.shell.lab.home)).values()
            )
        for name, others in list(duplicates(standards).items())[-1:]:
            notes.append(
                joined(self.session.standard(name).name, duplicate_note(others, standards), separator=": ")
            )
        return notes

    @override
    def commands(self) -> Sequence[Command]:
        shell = self.work.shell
        known = self.session.profile.roles
        roles = [Item(role.label, partial(self._add, name, role.label)) for name, role in known.items()]
        return [
            Command(
                msg("work.from-register"), lambda: shell.push(Picker(shell, self.title, self._offers(None)))
            ),
            Command(msg("work.add-standard"), lambda: shell.push(Picker(shell, msg("fields.role"), roles))),
            *self.remove_command("standards"),
        ]

    def _offers(self, role: str | None) -> list[Item]:
        from ...lab.bench.templates import TEMPLATES

        items = self._from_register(role)
        if role in (None, "reference"):
            for template in TEMPLATES.get(self.session.profile.id, ()):
                add = partial(self._add, "reference", template.name)
                items.append(Item(template.name, add, joined("n ≈", template.nominal), msg("work.templates")))
        return items

    def _from_register(self, role: str | None) -> list[Item]:
        session, section = self.session, msg("work.register")
        suitable = for_profile(load_register(self.work.shell.lab.home), session.profile)
        unused = {
            name: table
            for name, table in suitable.items()
            if find_standard(session.standards, name, table) is None
        }
        valid = _valid_on(session.head.date or date.today(), unused)
        doubts = doubts_about(unused, valid, session)
        wanted = {name: table for name, table in valid.items() if name not in doubts}
        items = []
        if len(whole_set := self._whole_set(wanted)) > 1:
            names = tuple(Standard.of(table).name or name for name, table in whole_set.items())
            items.append(
                Item(msg("work.take-all", count=len(names)), partial(self._take, whole_set), names, section)
            )
        for name in sorted(unused, key=lambda name: name in doubts):
            standard = Standard.of(unused[name])
            if role in (None, standard.role):
                note = joined(doubts.get(name), certificate_note(standard), separator="  ")
                status = "warning" if name in doubts else ""
                status = status if name in valid else "invalid"
                take = partial(self._take, {name: unused[name]})
                items.append(Item(standard.name or name, take, note, section, status))
        return items

    def _whole_set(self, offered: Mapping[str, Table]) -> dict[str, Table]:
        """Choose every one that a series may name, and the first of each other role that is absent."""
        chosen, absent = {}, set(self._absent)
        for name, table in offered.items():
            role = role_of(table)
            if role in absent or role in self._named_roles:
                chosen[name] = table
                absent.discard(role)
        return chosen

    def _add(self, role: str, name: object) -> None:
        self.work.line.set("")
        self.work.enter(self._added(role, self.work.words(name)))

    def _take(self, tables: Mapping[str, Table]) -> None:
        edits, taken = [], set(self.session.standards)
        for name, table in tables.items():
            free = free_name(name, taken)
            taken.add(free)
            edits.append(Edit(("standards", free), None, dict(table)))
        self.work.line.set("")
        self.work.change(edits)
        self.work.go_to_first_cell()
        self.work.shell.say(msg("work.taken", count=len(edits)))


def _valid_on(day: date, tables: Mapping[str, Table]) -> dict[str, Table]:
    """A standard with no last day counts as valid."""
    return {name: table for name, table in tables.items() if (Standard.of(table).valid_until or day) >= day}


def certificate_note(standard: Standard) -> object:
    return joined(standard.certificate, msg("work.until", day=standard.valid_until), separator="  ")


def _short_id(name: str) -> str:
    """The list of steps shows the id: "QK1" of "Glass block QK1", else the name's first words."""
    words = re.findall(r"[\w.-]+", name)
    codes = [word for word in words if re.search(r"\d", word) and re.search(r"[^\W\d]", word)]
    return (codes[-1] if codes else "-".join(words[:2]))[:24] or "reference"
