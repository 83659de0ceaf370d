"""Each kind of doubt, on a lab's own procedure that asks for none of them."""

from datetime import UTC, datetime
from decimal import Decimal

import pytest

from poverka.engine.assess import assess
from poverka.lab.session_files import parse_session
from poverka.model.edit import Edit, apply
from poverka.model.records import Confirmation
from poverka.sessions.writing import session_bytes
from support.judging import changed

PROFILE = """
id = "volts"
title = "Voltmeters"
models = ["VM-3", "ВМ-3"]
room = { temperature = { min = 15, max = 25 }, drift = 2 }
[steps.dc]
title = "DC"
unit = "V"
points = [1, 10]
readings = 5
wait = 10
error.limit = 0.02
uncertainty.resolution = 0.001
"""
SESSION = f"""
format = 1
procedure = "volts"
kind = "periodic"
number = "1"
date = 2026-03-12
verifier = "A. Verifier"
organization = "Lab"
instrument = {{ model = "VM-3", serial = "1", manufacturer = "M", owner = "O" }}
checks.preparation = true
conditions = [
    {{ time = 2026-03-12T09:00:00Z, temperature = 20.0 }},
    {{ time = 2026-03-12T12:00:00Z, temperature = 20.5 }},
]
standards.air = {{ role = "climate", name = "Air", certificate = "1", valid_until = 2030-01-01 }}
standards.c = {{ name = "C", certificate = "2", valid_until = 2030-01-01, uncertainty = 0.001, k = 2 }}
series = [
    {{ id = "a", step = "dc", nominal = 1, standard = "c", readings = [1.003, 1.001, 1.004, 1.002, 1.003] }},
    {{ id = "b", step = "dc", nominal = 10, standard = "c", readings = [9.992, 9.995, 9.991, 9.994, 9.993] }},
]
profile.text = '''{PROFILE}'''
"""
HONEST = parse_session(SESSION.encode())
NOW = datetime(2026, 3, 12, 13, tzinfo=UTC)
FAILING = "[1.033, 1.031, 1.034, 1.032, 1.033]"


def doubts(*changes):
    return assess(changed(HONEST, *changes)).open_doubts


def kinds(*changes):
    return [finding.doubt.kind for finding in doubts(*changes)]


def times(series, *clock, day="2026-03-12"):
    return f"series/{series}/times = [{', '.join(f'{day}T{moment}Z' for moment in clock)}]"


def void(name, readings=FAILING, more=""):
    table = f'id = "{name}", step = "dc", nominal = 1, standard = "c", readings = {readings}'
    return f'series/{name} = {{ {table}, void = "again"{more} }}'


def mended(session):
    for address, value in assess(session).open_doubts[0].doubt.mend:
        session = apply(session, Edit(address, session.get(*address), value), when=NOW)
    return session


def test_an_honest_session_has_none():
    assert (assess(HONEST).verdict, doubts()) == ("pass", ())
    assert kinds(f"series/a/readings = {FAILING}") == []


@pytest.mark.parametrize(
    ("readings", "meant"),
    [
        ("[1003, 1001, 1004, 1002, 1003]", "1003 mV = 1.003 V?"),
        ("[-1.003, -1.001, -1.004, -1.002, -1.003]", "1.003 V?"),
        ("[1.003, 10.01, 1.004, 1.002, 1.003]", "1.001 V?"),
        ("[1.003, 1.001, 1.400, 1.002, 1.003]", None),
        ("[1.003, 0.101, 1.004, 1.002, 1.003]", "1.001 V?"),
        ("[1.003, -1.001, 1.004, 1.002, 1.003]", "1.001 V?"),
    ],
)
def test_a_wrong_size_sign_or_digit_is_doubted_once_and_mended(readings, meant):
    session = changed(HONEST, f"series/a/readings = {readings}")
    (finding,) = assess(session).open_doubts
    assert finding.address[:3] == ("series", "a", "readings")
    if meant is None:
        assert finding.doubt.mend == ()
        return
    assert str(finding.message).endswith(meant)
    after = assess(mended(session))
    assert (after.verdict, after.open_doubts) == ("pass", ())
    assert [str(x) for x in after.session.get("series", "a", "readings")] == [
        "1.003",
        "1.001",
        "1.004",
        "1.002",
        "1.003",
    ]


def test_a_wrong_size_is_doubted_from_the_first_reading():
    assert kinds("series/a/readings = [1003]") == ["size"]
    assert kinds("series/b/readings = [9.992, 99.95]") == ["slip"]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("series/a/readings = [0.95, 1.05, 0.951, 1.051, 1.002]", ["scatter"]),
        ("series/a/readings = [0.95, 1.05, 1.0, 1.001, 1.002, 0.97, 1.03, 0.99, 1.01]", []),
        ("series/a/readings = [1.403, 1.401, 1.404, 1.402, 1.403]", ["gross"]),
        ("series/a/readings = [1.393, 1.391, 1.394, 1.392, 1.393]", []),
        (
            "series/a/readings = [1.003, 1.001, 1.004, 1.002, 1.003, 1.003, 1.001, 1.004, 1.002, 1.003]",
            ["copied"],
        ),
        ("series/a/readings = [1.003, 1.001, 1.003, 1.002, 1.003, 1.003, 1.001, 1.003, 1.002, 1.003]", []),
        ("series/a/readings/2 = 1.0035", ["digits"]),
        ("series/a/readings/2 = 1.0030", []),
        ("standards/c/k = 30", ["unusual"]),
        ("standards/c/uncertainty = 0", ["perfect"]),
        ("standards/c/uncertainty = 0.03", ["uncertain", "uncertain"]),
        ("interval_months = 121", ["unusual"]),
        ("interval_months = 120", []),
        ("instrument/year = 2027", ["time"]),
        ("instrument/year = 2026", []),
        ('checker = "a verifier"', ["person"]),
        ('checker = "Verifier Anna"', ["person"]),
        ('checker = "B. Checker"', []),
        ('instrument/model = "VM-30"', ["model"]),
        ('instrument/model = "Acme vm 3 (bench)"', []),
        ('instrument/model = "вм–3"', []),
        ("conditions/1/time = 2026-03-12T09:01:00Z", ["time"]),
        (times("a", "10:00:00", "10:00:10", "10:00:20", "10:00:30", "10:00:40"), []),
        (times("a", "10:00:00", "10:00:10", "10:00:19", "10:00:30", "10:00:40"), ["time"]),
        (times("a", "10:00:00", "10:00:20", "10:00:10", "10:00:30", "10:00:40"), ["time"]),
        (times("a", "10:00:00", "10:00:10", "10:00:20", "10:00:30", "10:00:40", day="2026-03-11"), ["time"]),
    ],
)
def test_kinds_and_their_borders(change, expected):
    assert kinds(change) == expected


def test_all_readings_two_places_coarser():
    coarse = (
        "series/a/readings = [1.0, 1.0, 1.0, 1.0, 1.0]",
        "series/b/readings = [10.0, 10.0, 10.0, 10.0, 10.0]",
    )
    assert kinds(*coarse) == ["digits"]
    assert kinds(coarse[0]) == []
    assert kinds(*(change.replace(".0", ".000") for change in coarse)) == []  # a perfect instrument


def test_a_column_pasted_into_another_series():
    again = void("c", "[1.003, 1.001, 1.004, 1.002, 1.003]")
    assert kinds(again, "series/c/void") == ["copied"]
    assert kinds(again) == []


def test_two_series_at_once():
    clock = ("10:00:00", "10:00:10", "10:00:20", "10:00:30", "10:00:40")
    assert kinds(times("a", *clock), times("b", *clock)) == ["at-once"]
    assert kinds(times("a", *clock), times("b", *(moment[:-1] + "5" for moment in clock))) == []


def test_measured_until_it_passes():
    assert kinds(void("v")) == []
    assert kinds(void("v"), void("w")) == ["voided"]
    assert kinds(void("v"), void("w", more=", as_found = true")) == []
    final = f"profile/text = '''stop_clause = \"3\"{PROFILE}'''"
    assert kinds(final, void("v")) == ["voided"]
    assert kinds(final, void("v", "[1.003, 1.001, 1.002, 1.002, 1.003]")) == []


@pytest.mark.parametrize(("clock", "expected"), [("08:00", []), ("10:00", ["voided"])])
def test_only_the_room_on_arrival_may_be_set_aside(clock, expected):
    assert (
        kinds(f'conditions/2 = {{ time = 2026-03-12T{clock}:00Z, temperature = 12, void = "cold" }}')
        == expected
    )


def corrected(session, address, value):
    session = apply(session, Edit(address, session.get(*address), value, why="slip"), when=NOW)
    return parse_session(session_bytes(session))


def test_a_correction_that_alone_gives_the_pass():
    just_out = changed(HONEST, "series/a/readings = [1.021, 1.019, 1.024, 1.020, 1.018]")
    assert (assess(just_out).verdict, assess(just_out).open_doubts) == ("fail", ())
    after = assess(corrected(just_out, ("series", "a", "readings", 2), Decimal("1.020")))
    assert (after.verdict, [f.doubt.kind for f in after.open_doubts]) == ("pass", ["corrected"])
    assert "from 1.024 V to 1.020 V" in str(after.open_doubts[0].message)
    warm = changed(HONEST, "conditions/1/temperature = 22.5")
    assert assess(corrected(warm, ("conditions", 1, "temperature"), Decimal("21.5"))).open_doubts
    assert not assess(corrected(HONEST, ("series", "a", "readings", 2), Decimal("1.002"))).open_doubts


def test_a_confirmation_holds_until_the_values_change():
    session = changed(HONEST, "series/a/readings/2 = 1.0035")
    key = assess(session).open_doubts[0].doubt.key
    entry = Confirmation(doubt=key, time=NOW, who="A. Verifier", why="Estimated between two steps")
    session = session.put(("confirmed", 0), entry.table())

    def confirmed(*changes):
        return [
            f["confirmed"] for f in assess(changed(session, *changes)).to_json()["findings"] if f.get("doubt")
        ]

    assert confirmed() == confirmed("series/b/readings/0 = 9.993", 'remarks = "Cold day"') == [True]
    assert confirmed("series/a/readings/0 = 1.002") == confirmed('confirmed/0/why = " "') == [False]
