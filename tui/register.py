"""The register of standards on the screen: its list, and all that can be done with one standard."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from pathlib import Path

from typing_extensions import override

from ..engine.catalog import offered, register_name
from ..lab.register import keeping
from ..lab.register.register import (
    Register,
    changing_register,
    expiring,
    is_withdrawn,
    load_register,
    role_field,
    roles_of,
)
from ..lab.register.withdrawn import withdrawal
from ..model.field import Table
from ..model.message import UserError, joined, msg
from ..model.profile import Profile
from ..model.records import Standard
from ..model.session import role_of
from .archive import RecallScreen
from .form import PathPrompt, ask_reason
from .mode import Command, ModeStack
from .pages.standards import certificate_note
from .picker import Confirmation, Item, Picker
from .standard_form import ChangeForm, NewForm, blank_standard
from .text import ScreenLine, wrap

_USUAL_REASONS = ("used-up", "damaged", "failed", "recalled")


class RegisterScreen(Picker):
    stays_open = True

    def __init__(self, shell: ModeStack) -> None:
        super().__init__(shell, msg("home.register"), about=msg("home.register-about"))
        self._home = shell.lab.home
        self._register: Register = {}
        self._twins: dict[str, list[str]] = {}
        self._names: dict[int, str] = {}  # of each item's standard
        self._list()

    @override
    def resume(self) -> None:
        name = self._current()
        super().resume()
        self.shell.guarded(partial(self._list, name))

    def _list(self, cursor_on: str | None = None) -> None:
        register = self._register = load_register(self._home)
        self._twins, title = keeping.duplicates(register), msg("home.import")

        def order(name: str) -> tuple[bool, date]:
            return is_withdrawn(register[name]), Standard.of(register[name]).valid_until or date.max

        standards = {name: self._item(name) for name in sorted(register, key=order)}
        self._names = {id(item): name for name, item in standards.items()}
        self.items = [
            Item(msg("office.add"), partial(self._choose_procedure, self._choose_role)),
            Item(title, lambda: self.shell.push(PathPrompt(self.shell, title, self._import))),
            *standards.values(),
        ]
        if cursor_on in standards:
            self.filter.set("")
            self.selected = self.items.index(standards[cursor_on])

    def _item(self, name: str) -> Item:
        table, today = self._register[name], date.today()
        standard, section = Standard.of(table), msg("judge.standards")
        if is_withdrawn(table):
            status, section = "void", msg("office.withdrawn-section")
        elif (standard.valid_until or today) < today:
            status = "invalid"
        else:
            status = "warning" if name in self._twins or expiring({name: table}, today) else "pass"
        title = joined(standard.name or name, standard.serial and f"№ {standard.serial}")
        detail = joined(certificate_note(standard), msg("office.duplicate") if name in self._twins else None)
        return Item(title, partial(self._choose, name), detail, section, status)

    def _current(self) -> str | None:
        items = self.shown()
        return self._names.get(id(items[self.selected])) if self.selected < len(items) else None

    @override
    def below(self, width: int) -> Sequence[ScreenLine]:
        name = self._current()
        notes = self._notes(name) if name else []
        return super().below(width) or wrap(self.words(joined(*notes)), width, "warn")[:3]

    def _notes(self, name: str) -> list[object]:
        table = self._register[name]
        if is_withdrawn(table):
            return [withdrawal(table)]
        twins = [keeping.duplicate_note(self._twins[name], self._register)] if name in self._twins else []
        return [*twins, *expiring({name: table}, date.today())]

    @override
    def commands(self) -> Sequence[Command]:
        name = self._current()
        if name is None:
            return ()
        return [Command(msg("office.recall"), partial(self._recall, name), "f7", msg("office.recall-short"))]

    def _import(self, path: Path) -> None:
        from .import_preview import ImportPreview

        self.shell.push(ImportPreview(self.shell, path))

    def _table(self, name: str) -> Table:
        """As the file has it now."""
        self._list(name)
        return keeping.present(self._register, name)

    def _profiles(self, table: Table) -> list[Profile]:
        return keeping.profiles_of(table, offered(self._home)[0])

    def _choose(self, name: str) -> None:
        table = self._table(name)
        profiles = self._profiles(table)
        fields = keeping.value_fields(table, profiles)
        values = keeping.form_values(table, fields)
        worded = [joined(f.label, f.worded(values[f.key]), separator=": ") for f in fields if f.key in values]
        use = [p.name for p in profiles] if role_of(table) == "reference" else []
        about = joined(
            joined(role_field(profiles).worded(role_of(table)), *use, separator=" · "),
            *worded,
            keeping.other_values(table, values),
            separator="; ",
        )
        standing = (
            Item(msg("office.reinstate"), partial(self._reinstate, name))
            if is_withdrawn(table)
            else Item(msg("office.withdraw"), partial(self._withdraw, name))
        )
        items = [
            Item(msg("home.edit"), partial(self._change, name, profiles)),
            Item(msg("office.renew"), partial(self._renew, name, profiles)),
            standing,
            Item(msg("office.recall"), partial(self._recall, name)),
            Item(msg("office.serve"), partial(self._choose_procedure, partial(self._serve, name))),
            Item(msg("home.drop"), partial(self._ask_to_drop, name)),
        ]
        title = Standard.of(table).name or name
        self.shell.push(
            Picker(self.shell, title, items, about=joined(about, *self._notes(name), separator=". "))
        )

    def _choose_procedure(self, then: Callable[[Profile], object]) -> None:
        offers = offered(self._home)[0]
        items = [
            Item(offer.shown_name, lambda offer=offer: then(offer.load()), offer.title) for offer in offers
        ]
        self.shell.push(Picker(self.shell, msg("office.for-procedure"), items))

    def _choose_role(self, profile: Profile) -> None:
        roles = [role for role in profile.roles if role in roles_of(profile) or role == "reference"]
        items = [Item(profile.roles[role].label, partial(self._add, profile, role)) for role in roles]
        self.shell.push(Picker(self.shell, joined(profile.name, msg("fields.role"), separator=" · "), items))

    def _add(self, profile: Profile, role: str) -> None:
        def save(table: Table) -> None:
            self._saved(keeping.add_standard(self._home, table))

        title = joined(msg("office.add"), profile.roles[role].label, separator=" · ")
        self.shell.push(NewForm(self.shell, title, blank_standard(profile, role), [profile], save))

    def _change(self, name: str, profiles: Sequence[Profile]) -> None:
        self.shell.push(ChangeForm(self.shell, name, self._table(name), profiles))

    def _renew(self, name: str, profiles: Sequence[Profile]) -> None:
        def save(table: Table) -> None:
            keeping.renew_standard(self._home, name, table, seen=old)
            self._saved(name)

        old = self._table(name)
        kept = {key: old[key] for key in ("name", "role", "serial", "year") if key in old}
        title = joined(msg("office.renew"), old.get("name", name), separator=" · ")
        self.shell.push(NewForm(self.shell, title, kept, profiles, save, old))

    def _saved(self, name: str) -> None:
        self._list(name)
        notes = self._notes(name)
        self.shell.say(joined(msg("office.saved"), *notes), "warning" if notes else "pass")

    def _serve(self, name: str, profile: Profile) -> None:
        """Let one more procedure use it, and ask for the values that this one needs."""
        table = self._table(name)
        if role_of(table) != "reference" and role_of(table) not in roles_of(profile):
            raise UserError("office.no-such-role", procedure=profile.name)
        profiles = [*self._profiles(table), profile]
        if role_of(table) == "reference":
            with changing_register(self._home) as register:
                named = table.get("procedures") or map(register_name, profiles)
                keeping.present(register, name)["procedures"] = [
                    *dict.fromkeys([*named, register_name(profile)])
                ]
        self._change(name, profiles)

    def _withdraw(self, name: str) -> None:
        def withdraw(why: str) -> None:
            keeping.withdraw_standard(self._home, name, why, date.today(), seen=seen)
            self._list(name)
            self.shell.say(msg("office.withdrawn-now"), "warning")

        seen = self._table(name)
        about = msg("office.withdraw-about", what=seen.get("name", name))
        usual = [msg(f"office.reason-{reason}") for reason in _USUAL_REASONS]
        ask_reason(self.shell, about, usual, withdraw, proposes=False)

    def _reinstate(self, name: str) -> None:
        keeping.reinstate_standard(self._home, name)
        self._saved(name)

    def _recall(self, name: str) -> None:
        title = self._table(name).get("name", name)
        uses, archive = partial(keeping.uses_of, name, self._register), self.shell.lab.archive
        self.shell.push(RecallScreen(self.shell, title, lambda: uses(archive.used_standards())))

    def _ask_to_drop(self, name: str) -> None:
        def drop() -> None:
            with changing_register(self._home) as register:
                keeping.check_unrenewed(register.get(name, seen), seen)
                register.pop(name, None)
            self._list()

        seen, items = self._table(name), [Item(msg("home.drop"), drop)]
        self.shell.push(
            Confirmation(self.shell, seen.get("name", name), items, about=msg("office.drop-about"))
        )
