"""Asks what the recorded numbers mean, before the session's unit changes under them."""

from collections.abc import Sequence
from functools import partial

from ...calc.immutable import replace
from ...lab.drafts.unit_change import Affected, with_own_unit
from ...lab.register.register import load_register
from ...model.edit import Edit
from ...model.message import Quantity, joined, msg
from ..pages.host import PageHost
from ..picker import Confirmation, Item


def ask_about_numbers(work: PageHost, edit: Edit, numbers: Sequence[Affected]) -> None:
    shell = work.shell
    example = next((number for number in numbers if number.value), numbers[0])
    old, new = Quantity("", example.before.unit), Quantity("", example.after.unit)

    def change(to_convert: Sequence[Affected], why: str) -> None:
        conversions = [number.conversion() for number in to_convert]
        work.change([replace(edit, why=work.words(msg(why))), *conversions])
        if conversions:  # the earlier steps hold numbers in the old unit
            work.draft.forget_undo()
        shell.say(msg("work.unit-changed", unit=new, count=len(conversions)))

    def keep_digits() -> None:
        register = load_register(shell.lab.home)
        change(with_own_unit(work.draft.session, numbers, register), "work.unit-why-digits")

    items = []
    exact = all(number.is_exact for number in numbers)
    if exact:
        convert = partial(change, numbers, "work.unit-why-converted")
        items.append(Item(msg("work.unit-convert", unit=new), convert))
    items.append(Item(msg("work.unit-digits", unit=new), keep_digits))
    about = msg(
        "work.unit-about",
        count=len(numbers),
        old=old,
        what=example.before.label,
        was=example.before.worded(example.value),
        becomes=example.after.worded(example.value),
    )
    if not exact:
        about = joined(about, msg("work.unit-inexact", unit=new))
    keep = msg("work.unit-keep", unit=old)
    shell.push(Confirmation(shell, msg("work.unit-title"), items, about=about, decline=keep))
