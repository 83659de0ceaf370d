"""Each input of each sample, spoiled as people spoil them. No verdict may change in silence.

A column has one reading spoiled, in up to three series of a step; `POVERKA_SPOIL=all` takes every one.
Run with `-s` for the counts that docs/validation.md gives.
"""

import os
import random
from collections import Counter
from decimal import Decimal
from itertools import pairwise

import pytest

from poverka.calc.circle import wrap
from poverka.engine.assess import assess
from poverka.engine.doubts.retries import field_at
from poverka.model.angle import Angle
from poverka.model.message import UserError
from poverka.sessions.tables import typed_value
from support.judging import SAMPLES, leaves, sample

EVERY = os.environ.get("POVERKA_SPOIL") == "all"
# How far an honest reading may lie from the sample's: five times the limit of error that the text sets.
REACH = {
    ("oiml-r142", "index"): "0.001",
    ("oiml-r142", "brix"): "1",
    ("jjg-863", "run"): "0.15",
    ("jjg-863", "backlash"): "15",
    ("jjg-863", "block-angle"): "50",
    ("jjg-863", "groove-angle"): "50",
    ("jjg-863", "face-parallelism"): "150",
    ("jjg-863", "index"): "100",  # seconds; 5e-5 is about 20″
    ("jjg-863", "repeatability"): "100",
    ("mp-042", "measure"): "0.3",
    ("mp-042", "instrument"): "0.3",
    **{("oiml-r76", step): "0.015" for step in ("weighing", "eccentricity", "repeatability", "net")},
    **{("oiml-r76", step): "0.0025" for step in ("zero", "tare-zero")},
    ("jjg-52", "pressure"): "0.128",
}
# A sulfur reading may be out by its subrange's limit, and a weighing or a peak by 5 % of its dose.
SHARE = {"mp-17-223": Decimal("0.4"), "mi-206": Decimal("0.05"), "iso-8655": Decimal("0.04")}
# What real instruments, standards and rooms have.
REAL = {
    "mpe": ("0.00001", "0.001"),
    "brix_mpe": ("0.01", "2"),
    "resolution": ("0.000001", "0.001"),
    "brix_resolution": ("0.001", "1"),
    "brix_water_reading": ("-1", "1"),
    "thermostat_reading": ("15", "25"),
    "temperature_error": ("0.001", "1"),
    "temperature": ("15", "40"),
    "error_limit": ("0.1", "20"),
    "guard_band": ("0", "3"),
    "density_error": ("0.00005", "0.02"),
    "relative_error": ("0.05", "5"),
    "error": ("0.002", "0.048"),
    "temperature_coefficient": ("-0.001", "-0.00005"),
}


def spoilings(text, rng):
    """Yield the ways in which one typed number or angle goes wrong."""
    digits = [i for i, character in enumerate(text) if character.isdigit()]
    swaps = [(a, b) for a, b in pairwise(digits) if text[a] != text[b]]
    if swaps:
        a, b = rng.choice(swaps)
        yield "transposed", text[:a] + text[b] + text[a + 1 : b] + text[a] + text[b + 1 :]
    yield "twice", text + text
    yield "sign", text[1:] if text.startswith("-") else "-" + text
    if text[-1].isdigit():
        yield "zero", "0"
        for name, power in (("×10", 1), ("×1000", 3), ("%", 2), ("fraction", -2)):
            yield name, f"{Decimal(text).scaleb(power):f}"
    else:
        yield "zero", "0°"


def inputs(session, rng):
    """Yield the address of each number that is judged."""
    columns = {}
    for address in leaves(session.data):
        if address[0] == "series" and len(address) > 1:
            address = ("series", session.series[address[1]]["id"], *address[2:])
        value, field = session.get(*address), field_at(session, address)[1]
        if (
            field is None
            or field.choices
            or not isinstance(value, Decimal | int | Angle)
            or isinstance(value, bool)
        ):
            continue
        if address[0] == "series" and "void" in session.get(*address[:2]):
            continue
        if field.count and not EVERY:
            step = session.get(*address[:2])["step"]
            columns.setdefault((step, field.key), {}).setdefault(address[1], []).append(address)
        else:
            yield address
    for by_series in columns.values():
        for addresses in rng.sample(list(by_series.values()), min(3, len(by_series))):
            yield rng.choice(addresses)


def neighbour(session, address):
    """The cell beside it: the next field of its table, or the same row of the next column."""
    in_column = isinstance(address[-1], int) and field_at(session, address)[1].count
    table, key = (address[:-2], address[-2]) if in_column else (address[:-1], address[-1])
    keys = list(session.get(*table)) if isinstance(key, str) else [0, 1]
    for other in keys[keys.index(key) + 1 :]:
        beside = (*table, other, address[-1]) if in_column else (*table, other)
        if type(session.get(*beside)) is type(session.get(*address)) and field_at(session, beside)[1]:
            return beside
    return None


def entered(session, changes):
    for address, text in changes.items():
        field = field_at(session, address)[1]
        if field.type == "range":
            ends = [
                changes.get((*address[:-1], n), str(end)) for n, end in enumerate(session.get(*address[:-1]))
            ]
            session = session.put(address[:-1], typed_value(field, ends, ""))
        elif field.type == "numbers":
            items = [
                changes.get((*address[:-1], n), str(x)) for n, x in enumerate(session.get(*address[:-1]))
            ]
            session = session.put(address[:-1], typed_value(field, items, ""))
        else:
            value = typed_value(field, [text], "")[0] if field.count else typed_value(field, text, "")
            session = session.put(address, value)
    return session


def could_be_honest(before, after, address):
    old, new, field = before.get(*address), after.get(*address), field_at(before, address)[1]
    procedure = before.profile.id
    if field.count:
        table = before.get(*address[:2])
        gap = wrap(new.seconds - old.seconds) if isinstance(old, Angle) else new - old
        if procedure not in SHARE:
            return abs(gap) <= Decimal(REACH[procedure, table["step"]])
        size = table["after"][0] - table["before"][0] if "before" in table else old
        return abs(gap) <= SHARE[procedure] * size
    if (
        field.path[0] == "value" or field.path[0] in "DFCd"
    ):  # a certified value, by the readings that it meets
        if procedure in SHARE:
            return abs(new - old) <= old / 5
        reach = {"oiml-r142": "0.004" if 1 < old < 2 else "4", "jjg-863": "0.001", "mp-042": "0.3"}
        return abs(new - old) <= Decimal(reach[procedure])
    if field.key == "uncertainty":
        return old / 10 <= new <= old * 10
    low, high = map(Decimal, REAL.get(field.key, ("1", "0")))
    return low <= new <= high


def outcomes(name):
    session, rng = sample(name), random.Random(name)
    verdict = assess(session).verdict
    for address in list(inputs(session, rng)):
        text = str(session.get(*address))
        text = f"{Decimal(text):f}" if text[-1].isdigit() else text
        ways = [(way, {address: spoilt}) for way, spoilt in spoilings(text, rng)]
        if beside := neighbour(session, address):
            ways.append(("swapped", {address: str(session.get(*beside)), beside: text}))
        for way, changes in ways:
            try:
                spoilt = entered(session, changes)
            except UserError:
                yield "refused", None
                continue
            assessment = assess(spoilt)
            if assessment.verdict == verdict:
                yield "same verdict", None
            elif assessment.verdict == "invalid":
                yield "invalid", None
            elif assessment.open_doubts:
                yield "doubted", None
            elif all(could_be_honest(session, spoilt, changed) for changed in changes):
                yield "could be honest", None
            elif assessment.verdict == "incomplete":
                yield "incomplete", None
            else:
                yield "silent", f"{way}: {changes} gives {assessment.verdict}"


@pytest.mark.parametrize("name", sorted(path.stem for path in SAMPLES.glob("*.toml")))
def test_no_spoiled_input_changes_a_verdict_in_silence(name):
    assert not assess(sample(name)).open_doubts
    found = list(outcomes(name))
    print(name, dict(Counter(kind for kind, _ in found)))
    assert len(found) > 50
    silent = [what for kind, what in found if kind == "silent"]
    assert not silent, "\n".join(silent)
