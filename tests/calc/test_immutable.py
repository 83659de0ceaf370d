"""`@immutable` behaves as the standard library's frozen dataclass does, but for refusing an assignment."""

import pickle
from dataclasses import dataclass, field, replace
from itertools import product

import pytest

from poverka.calc.immutable import immutable


def declared(decorator):
    @decorator
    class Reading:
        value: int
        unit: str = "g"
        note: str = field(default="", compare=False, repr=False)

    @decorator
    class Tared(Reading):
        tare: int = 0

    return [Reading(1), Reading(1, note="x"), Reading(1, "kg"), Tared(1), Tared(1, tare=2), (1, "g")]


@immutable(kw_only=True)
class Load:
    mass: int


def test_equality_hash_and_text_are_those_of_a_frozen_dataclass():
    ours, stock = declared(immutable), declared(dataclass(frozen=True, slots=True))

    assert [a == b for a, b in product(ours, ours)] == [a == b for a, b in product(stock, stock)]
    assert len(set(ours)) == len(set(stock))
    assert list(map(repr, ours)) == list(map(repr, stock))


def test_it_is_copied_pickled_and_takes_no_stray_attribute():
    load = Load(mass=1)

    assert replace(load, mass=2) == pickle.loads(pickle.dumps(Load(mass=2)))
    with pytest.raises(AttributeError):
        load.weight = 1
