"""What a session tells the register on closing. It adds by itself, and overwrites only if told to."""

from collections.abc import Iterator

from ...lab.drafts.draft import Draft
from ...lab.register.register import add_standards, remember_standards
from ...model import schema
from ...model.field import Table
from ...model.message import UserError, joined, msg
from ...model.profile import Profile
from ...model.records import Standard
from ...model.session import role_of
from ..mode import ModeStack
from ..picker import Item, Picker


def hand_over_standards(shell: ModeStack, draft: Draft) -> None:
    home, session = shell.lab.home, draft.session
    try:
        differing = add_standards(home, session, since=draft.opened)
    except UserError as error:
        failure = msg("saving.register-not-added", cause=error.message)
        shell.parting.append(failure)
        if shell.modes and shell.top.notice is None:  # word of a rescue copy matters more
            shell.say(failure, "warning")
        return
    if not differing:
        return
    names = tuple(Standard.of(old).name or name for name, (old, _) in differing.items())
    unanswered = msg("saving.register-left", names=names, path=str(draft.path))
    shell.parting.append(unanswered)

    def update() -> None:
        count = remember_standards(home, session, only=differing)
        shell.parting.remove(unanswered)
        shell.say(msg("records.remembered", count=count))

    changes = [
        msg("common.at", place=name, cause=joined(*_changes(old, new, session.profile), separator=", "))
        for name, (old, new) in zip(names, differing.values(), strict=True)
    ]
    # Keeping comes first, so that no run of Enters changes the register.
    items = [
        Item(msg("saving.register-keep"), lambda: shell.parting.remove(unanswered)),
        Item(msg("saving.register-update"), update),
    ]
    about = msg("saving.register-differs", changes=joined(*changes, separator="; "))
    if shell.modes:
        shell.push(Picker(shell, msg("saving.register-title"), items, about=about))


def _changes(old: Table, new: Table, profile: Profile) -> Iterator[object]:
    for field in schema.standard_fields(profile, role_of(new)):
        before, after = field.value_in(old), field.value_in(new)
        if str(before) != str(after):
            if field.type == "corrections":
                before, after = (rows and field.worded(rows) for rows in (before, after))
            yield joined(field.label, "—" if before is None else before, "→", "—" if after is None else after)
