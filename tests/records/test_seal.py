import hashlib
import random
from datetime import UTC, datetime
from decimal import Decimal

import pytest

from poverka.lab.session_files import parse_session
from poverka.model.angle import parse_angle
from poverka.model.edit import Edit, apply
from poverka.model.session import Session
from poverka.sessions.seal import canonical, canonical_form, content_hash, seal_is_broken
from poverka.sessions.writing import session_bytes
from support.cases import NAMES, case

SMALL = """\
procedure = "oiml-r142"
verifier = "Поверитель 1"
date = 2026-03-12
checks.preparation = true
conditions = [{ time = 2026-03-12T09:30:00+03:00, humidity = 48 }]
series = [{ id = "w", step = "index", readings = [1.33300, -0.5] }]
registry.sign_cipher = "АБВ"
issued.hash = "0"
"""
# Written out from the rules in docs/records.md; its digest was taken with coreutils' sha256sum.
CANONICAL = (
    "{s6:checks{s11:preparationb4:true}"
    "s10:conditions[{s8:humidityn4:48e0s4:timet25:2026-03-12T09:30:00+03:00}]"
    "s4:datet10:2026-03-12s6:formatn3:1e0s9:procedures9:oiml-r142"
    "s6:series[{s2:ids1:ws8:readings[n9:133300e-5n5:-5e-1]s4:steps5:index}]"
    "s8:verifiers22:Поверитель 1}"
)
DIGEST = "589d0c85d1dca3ccbcedda8ea1c3492bb053db20b3e1148fe522b619418f50e8"


def test_the_canonical_form_never_changes():
    session = parse_session(SMALL.encode())
    assert canonical_form(session) == CANONICAL.encode()
    assert content_hash(session) == hashlib.sha256(CANONICAL.encode()).hexdigest() == DIGEST


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_notepad_does_not_change_the_hash(encoding):
    text = "# A note\n" + SMALL.replace("date = 2026-03-12", "date = 12.03.2026").replace("48", '"48"')
    assert content_hash(parse_session(text.replace("\n", "\r\n").encode(encoding))) == DIGEST


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("1.33300", "1.333"),
        ("1.33300, -0.5", "-0.5, 1.33300"),
        ("-0.5", "0.5"),
        ("true", "false"),
        ("+03:00", "+04:00"),
        ("48", "48.0"),
        ("Поверитель 1", "Поверитель 2"),
        ("checks", "x_note = 1\nchecks"),
    ],
)
def test_any_edit_changes_the_hash(old, new):
    assert content_hash(parse_session(SMALL.replace(old, new).encode())) != DIGEST


def shuffled(value, dice):
    if isinstance(value, dict):
        return {key: shuffled(value[key], dice) for key in dice.sample(list(value), len(value))}
    return [shuffled(item, dice) for item in value] if isinstance(value, list) else value


@pytest.mark.parametrize("name", NAMES)
def test_saving_with_keys_in_another_order_keeps_the_hash(name):
    session = case(name)
    mixed = Session(session.profile, shuffled(session.data, random.Random(name)))
    assert content_hash(parse_session(session_bytes(mixed))) == content_hash(session)


@pytest.mark.parametrize(
    "old",
    [Decimal(20), Decimal("-0"), Decimal("1E+2"), Decimal("1e-40"), parse_angle("12″"), "a\r\nb", "\udcff"],
    ids=ascii,
)
def test_logged_values_hash_the_same_in_memory_and_from_disk(old):
    when = datetime(2026, 3, 12, 9, 30, 0, 1200, tzinfo=UTC)
    session = apply(case("r142-pass"), Edit(("remarks",), old, "new"), when=when)
    assert content_hash(parse_session(session_bytes(session))) == content_hash(session)


def test_only_an_issued_session_has_a_seal_to_break():
    draft = case("r142-pass")
    sealed = draft.put(("issued", "hash"), content_hash(draft))
    assert not seal_is_broken(draft)
    assert not seal_is_broken(sealed.put(("registry", "record_number"), "1"))
    assert seal_is_broken(sealed.put(("instrument", "serial"), "1"))
    assert seal_is_broken(draft.put(("issued", "verdict"), "pass"))


@pytest.mark.parametrize(
    ("number", "form"),
    [
        ("0.000", "n4:0e-3"), ("-0.0", "n4:0e-1"), ("0E+3", "n3:0e3"), ("100", "n5:100e0"),
        ("1.20E+5", "n5:120e3"), ("-0.0000000120", "n8:-120e-10"), ("0.00105", "n6:105e-5"),
        ("-inf", "n4:-inf"), ("nan", "n3:nan"),
    ],
)  # fmt: skip
def test_a_number_keeps_its_digits_in_the_canonical_form(number, form):
    assert canonical(Decimal(number)) == form.encode()
