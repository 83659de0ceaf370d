from decimal import Decimal

import pytest

from poverka.model.message import Message, UserError
from poverka.sessions.checker import Checker

GETTERS = [
    (lambda table: table.string("a"), ""),
    (lambda table: table.string("a", "usual"), "usual"),
    (lambda table: table.flag("a"), False),
    (lambda table: table.whole("a"), 0),
    (lambda table: table.number("a"), Decimal(1)),
    (lambda table: table.positive("a"), Decimal(1)),
    (lambda table: table.numbers("a", 5), ()),
    (lambda table: table.choice("a", ("x", "y")), "x"),
    (lambda table: table.strings("a"), ()),
    (lambda table: table.text("a"), Message({"en": "a"})),
    (lambda table: table.texts("a"), ()),
    (lambda table: table.take("a", str, "files.type-text"), ""),
    (lambda table: table.table("a").string("needed"), ""),
    (lambda table: [item.string("needed") for item in table.listed("a")], [""]),
    (lambda table: list(table.tables("a")), []),
    (lambda table: table.bounds(("a", "b", "c", "d")), None),
]


def places(faults):
    return [fault.message.arguments["place"] for fault in faults]


@pytest.mark.parametrize(("get", "stand_in"), GETTERS)
def test_one_mistake_is_one_fault_raised_or_collected(get, stand_in):
    raw, faults = {"a": [[]]}, []
    with pytest.raises(UserError) as caught:
        get(Checker(raw, "top"))
    assert get(Checker(raw, "top", faults)) == stand_in
    assert [fault.message for fault in faults] == [caught.value.message]
    assert places(faults)[0].startswith("top.a")


def test_every_fault_is_collected_with_its_place():
    faults = []
    top = Checker({"steps": {"one": {"bad": 1, "worse": 2, "x_own": 3}}}, faults=faults)
    for _, step in top.tables("steps"):
        step.number("needed")
        step.report("blank", "profile.blank")
        with step.catching("formula"):
            raise UserError("profile.blank")
        with step.catching("formula"):
            raise UserError("profile.blank").at("elsewhere")
        step.done()
    inner = [f"steps.one.{key}" for key in ("needed", "blank", "formula", "bad", "worse")]
    assert places(faults) == [*inner[:3], "elsewhere", *inner[3:]]


def test_without_a_list_a_fault_passes_through():
    fault = UserError("profile.blank")
    with pytest.raises(UserError) as caught, Checker({}).catching("a"):
        raise fault
    assert caught.value is fault
