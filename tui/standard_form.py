"""The forms in which a standard of the register is changed, added and renewed."""

from collections.abc import Callable, Sequence
from typing import Any

from typing_extensions import override

from ..calc.immutable import replace
from ..engine.catalog import register_name
from ..lab.register.keeping import (
    check_unrenewed,
    form_values,
    other_values,
    unit_field,
    value_fields,
    with_values,
)
from ..lab.register.register import certified_keys, changing_register, role_field
from ..model import schema
from ..model.field import Field, Table
from ..model.message import Message, UserError, msg
from ..model.profile import Profile
from ..model.records import Standard
from ..model.session import role_of
from ..sessions.shared_file import changed_keys
from .cells import InputCell
from .form import FormScreen
from .keys import Key
from .mode import Command, ModeStack
from .picker import Confirmation, Item

_UNIT = "(unit)"  # the form's own cell, which no key of a standard can be


class _StandardForm(FormScreen):
    def __init__(
        self,
        shell: ModeStack,
        title: object,
        table: Table,
        profiles: Sequence[Profile],
        *,
        about: object,
        done: tuple[Message, Callable[[dict[str, Any]], object]] | None = None,
    ) -> None:
        super().__init__(shell, title, (), {}, self._enter_values, about=about, results=self._rest, done=done)
        self.table, self._profiles = dict(table), profiles
        choices = (unit_field(profile, role_of(table)) for profile in profiles)
        self._choice = next(filter(None, choices), None)
        stored = table.get("units", {}).values()
        known = [choice.value for choice in self._choice.choices] if self._choice else []
        self._unit = next((unit for unit in stored if unit in known), self._choice and self._choice.default)
        self.values = self._laid_out()

    def leading_fields(self) -> Sequence[Field]:
        return schema.STANDARD

    def trailing_fields(self) -> Sequence[Field]:
        return schema.STANDARD_REGISTRY

    def change(self, changes: dict[str, Any]) -> None:
        self.table = with_values(self.table, self._fields, changes)

    def _laid_out(self) -> dict[str, Any]:
        """Make the fields for the unit that is now chosen, and return their values."""
        profiles, unit = self._profiles, []
        if choice := self._choice:
            unit = [replace(choice, key=_UNIT, required=True, help=msg("office.unit-help"))]
            setup = {choice.key: self._unit} if self._unit else {}
            profiles = [profile.in_units(setup) if profile.in_units else profile for profile in profiles]
        own = value_fields(self.table, profiles)
        self._fields = [*self.leading_fields(), *unit, *own, *self.trailing_fields()]
        return form_values(self.table, self._fields) | ({_UNIT: self._unit} if self._unit else {})

    def _enter_values(self, values: dict[str, Any]) -> None:
        changes = changed_keys(self.values, values)
        if _UNIT in changes:
            self._unit = changes.pop(_UNIT)
        elif not self._unit and any(f.chosen_unit and changes.get(f.key) is not None for f in self._fields):
            raise UserError("office.unit-first")
        if changes:
            self.change(changes)
        values.clear()  # the form goes on to show what others have changed meanwhile
        values.update(self._laid_out())

    def _rest(self, values: dict[str, Any]) -> Sequence[object]:
        return [rest] if (rest := other_values(self.table, values)) else []


class ChangeForm(_StandardForm):
    """Each entry is saved at once."""

    def __init__(self, shell: ModeStack, name: str, table: Table, profiles: Sequence[Profile]) -> None:
        self._name, self._role = name, role_field(profiles)
        if role_of(table) not in [choice.value for choice in self._role.choices]:  # its procedure has gone
            self._role = replace(self._role, type="text", choices=())
        super().__init__(
            shell, Standard.of(table).name or name, table, profiles, about=msg("home.edit-about")
        )

    @override
    def trailing_fields(self) -> Sequence[Field]:
        return (*schema.STANDARD_REGISTRY, self._role)

    @override
    def change(self, changes: dict[str, Any]) -> None:
        if lacking := tuple(f.label for f in schema.STANDARD if changes.get(f.key, "") is None):
            raise UserError("office.lacks", what=lacking)
        if "role" in changes and (changes["role"] or "reference") != role_of(self.table):
            if certified_keys(self.table):
                raise UserError("office.role-has-values")
            self._profiles, self._choice = (), None
        with changing_register(self.shell.lab.home) as register:
            old = register.get(self._name, self.table)  # another copy may have taken it out
            check_unrenewed(old, self.table)
            register[self._name] = self.table = with_values(old, self._fields, changes)
        if "certificate" in changes and certified_keys(self.table):
            self.shell.say(msg("office.values-stay", certificate=old.get("certificate", "")), "warning")


class NewForm(_StandardForm):
    """Nothing is saved until its button is pressed. With `old`, it is for that one's next certificate."""

    def __init__(
        self,
        shell: ModeStack,
        title: object,
        table: Table,
        profiles: Sequence[Profile],
        save: Callable[[Table], object],
        old: Table | None = None,
    ) -> None:
        self._start, self._save, self._old = dict(table), save, old or {}
        about = msg("office.renew-about" if old else "office.add-about")
        super().__init__(shell, title, table, profiles, about=about, done=(msg("office.save"), self._store))

    @override
    def leading_fields(self) -> Sequence[Field]:
        return schema.STANDARD[1:] if self._old else schema.STANDARD

    @override
    def trailing_fields(self) -> Sequence[Field]:
        return schema.STANDARD_REGISTRY[:2] if self._old else schema.STANDARD_REGISTRY

    @override
    def cells(self) -> Sequence[InputCell]:
        cells = super().cells()
        before = {field.key: field for field in value_fields(self._old, self._profiles)} if self._old else {}
        for cell in cells:
            if field := cell.field:
                shown = before.get(field.key, field)
                was = form_values(self._old, [shown]).get(field.key)
                cell.hint = None if was is None else msg("office.was", value=shown.worded(was))
                cell.proposal = lambda field=field: field.propose
        return cells

    @override
    def commands(self) -> Sequence[Command]:
        save = msg("office.save")
        return [*super().commands(), Command(save, lambda: self.settle() and self._finish(), "ctrl+s", save)]

    def _store(self, values: dict[str, Any]) -> None:
        if lacking := tuple(cell.label for cell in self.cells() if cell.required and cell.value is None):
            raise UserError("office.lacks", what=lacking)
        self._save(self.table)

    @override
    def key(self, key: Key) -> None:
        if key != "escape" or (self.table == self._start and not self.line.text):
            super().key(key)
            return
        # A split arrow key looks like Esc, which must destroy nothing.
        items = [Item(msg("office.leave-unsaved"), lambda: self.shell.pop(self))]
        self.shell.push(Confirmation(self.shell, self._title, items, decline=msg("office.go-on-typing")))


def blank_standard(profile: Profile, role: str) -> dict[str, Any]:
    return {"procedures": [register_name(profile)]} if role == "reference" else {"role": role}
