"""The standards of a session, typed once or taken from the lab's register."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property, partial

from typing_extensions import override

from ...engine.plan import roles_needed
from ...engine.standards import judge_standard
from ...lab.register import expiring, find_standard, for_profile, load_register
from ...model.assessment import Finding
from ...model.edit import Edit
from ...model.field import Table, holds
from ...model.message import joined, msg
from ...model.schema import ROLES, STANDARD, standard_fields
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
        """Also what is wrong with a reference that no series names yet: it is about to."""
        findings = [finding for finding in self.assessment.findings if self.owns(finding.address)]
        for name in self.session.names("standards"):
            if name not in self.assessment.standards_in_use:
                findings += judge_standard(self.session, name, as_reference=True)
        for point in self.assessment.points:
            if not point.started and "standard" in point.table:
                address = ("standards", point.table["standard"])
                foreseen = (f for f in point.findings if f.forecast or f.status == "invalid")
                findings += (replace(f, status="invalid", address=address) for f in foreseen)
        return list({str(finding.message): finding for finding in findings}.values())

    @cached_property
    def _roles(self) -> list[str]:
        """The roles that the planned points will need, references last."""
        session = self.session
        roles = [role for p in self.assessment.points if p.live for role in roles_needed(p.step, p.table)]
        steps = [step for step in session.profile.steps.values() if holds(step.when, {}, session.data)]
        referenced = any(field.to == "standards" for step in steps for field in step.fields)
        return list(dict.fromkeys(["climate", *roles, *(["reference"] if referenced or not steps else [])]))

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
            address = ("standards", name)
            cells = self.field_cells(standard_fields(self.session.profile, role_of(table)), table, address)
            until = table.get("valid_until") and msg("work.until", day=table["valid_until"])
            value = None if isinstance(table.get("value"), Mapping) else table.get("value")
            summary = joined(value, until, separator="  ")
            groups.append(
                Group(address, table.get("name") or name, cells, summary, address, self.status_of(address))
            )
        for role in self._roles:
            if role in self._absent or role == "reference":
                cell = InputCell(id=(NEW, role), label=STANDARD[0].label, field=STANDARD[0], ask=True)
                cell.required = role in self._absent and role != "reference"
                cell.hint = joined(
                    msg("work.tab-register"), None if role in self._absent else msg("work.no-more")
                )
                cell.suggest = partial(self._offers, role)
                groups.append(Group(cell.id, msg(f"common.{role}"), [cell]))
        return groups

    @override
    def first_cell(self) -> InputCell:
        wanted = (cell for cell in self.cells if cell.awaits_entry and (cell.required or not cell.address))
        return next(wanted, self.cells[-1])

    @override
    def edits(self, cell: InputCell, edit: Edit) -> list[Edit]:
        if cell.address or not isinstance(cell.id, tuple):
            return [edit]
        return self._added(cell.id[1], edit.new)

    def _added(self, role: str, name: str) -> list[Edit]:
        address = (
            "standards",
            free_name(_short_id(name) if role == "reference" else role, self.session.standards),
        )
        return [Edit(address, None, {"role": role}, logged=False), Edit((*address, "name"), None, name)]

    @override
    def notes(self, cell: InputCell) -> Iterable[tuple[object, str]]:
        yield from super().notes(cell)
        today = date.today()
        good = {name: t for name, t in self.session.standards.items() if t.get("valid_until", today) >= today}
        yield from ((message, "warning") for message in expiring(good, today))

    @override
    def commands(self) -> Sequence[Command]:
        shell = self.work.shell
        roles = [
            Item(msg(f"common.{role}"), partial(self._add, role, msg(f"common.{role}"))) for role in ROLES
        ]
        return [
            Command(
                msg("work.from-register"), lambda: shell.push(Picker(shell, self.title, self._offers(None)))
            ),
            Command(msg("work.add-standard"), lambda: shell.push(Picker(shell, msg("fields.role"), roles))),
            *self.remove_command("standards"),
        ]

    def _offers(self, role: str | None) -> list[Item]:
        from ...lab.bench.templates import TEMPLATES

        session, day = self.session, self.session.get("date") or date.today()
        known = for_profile(load_register(self.work.shell.lab.home), session.profile)
        known = {n: t for n, t in known.items() if find_standard(session.standards, n, t) is None}
        # "All" takes every reference still valid, and the first of each other role that is needed.
        valid = {name: table for name, table in known.items() if table.get("valid_until", day) >= day}
        firsts = {
            role_of(table): name for name, table in reversed(valid.items()) if role_of(table) in self._absent
        }
        wanted = {
            n: t for n, t in valid.items() if n in firsts.values() or role_of(t) == "reference" in self._roles
        }
        section = msg("work.register")
        names = tuple(table.get("name", name) for name, table in wanted.items())
        items = [
            Item(msg("work.take-all", count=len(names)), partial(self._take, wanted), names, section)
        ] * (len(names) > 1)
        for name, table in known.items():
            if role in (None, role_of(table)):
                detail = joined(
                    table.get("certificate"), msg("work.until", day=table.get("valid_until")), separator="  "
                )
                take = partial(self._take, {name: table})
                items.append(
                    Item(table.get("name", name), take, detail, section, "" if name in valid else "invalid")
                )
        for template in TEMPLATES.get(session.profile.id, ()) if role in (None, "reference") else ():
            add = partial(self._add, "reference", template.name)
            items.append(Item(template.name, add, joined("n ≈", template.nominal), msg("work.templates")))
        return items

    def _add(self, role: str, name: object) -> None:
        self.work.line.set("")
        self.work.enter(self._added(role, self.work.words(name)))

    def _take(self, tables: Mapping[str, Table]) -> None:
        edits, taken = [], set(self.session.standards)
        for name, table in tables.items():
            taken.add(name := free_name(name, taken))
            edits.append(Edit(("standards", name), None, dict(table)))
        self.work.line.set("")
        self.work.change(edits)
        self.work.go_to_first_cell()
        self.work.shell.say(msg("work.taken", count=len(edits)))


def _short_id(name: str) -> str:
    """The list of steps shows the id: "QK1" of "Glass block QK1", else the name's first words."""
    words = re.findall(r"[\w.-]+", name)
    codes = [word for word in words if re.search(r"\d", word) and re.search(r"[^\W\d]", word)]
    return (codes[-1] if codes else "-".join(words[:2]))[:24] or "reference"
