import random

import pytest

from poverka.tui.keys import KeyParser, Paste

STREAM = (
    "1.3\r\x1b[A\x1bOB\x7f\x1b[15~\x1b[200~1,5\r1,6\x1b[201~щ\x1b[?2026;2$y\x1b[I\x1bOM\x10\x1b[[A\x1b[6~"
)
KEYS = [
    *"1.3",
    "enter",
    "up",
    "down",
    "backspace",
    "f5",
    Paste("1,5\r1,6"),
    "щ",
    "enter",
    "ctrl+p",
    "f1",
    "pagedown",
]


@pytest.mark.parametrize("seed", range(30))
def test_keys_do_not_depend_on_how_the_link_splits_them(seed):
    chance, parser, keys, at = random.Random(seed), KeyParser(), [], 0
    while at < len(STREAM):
        size = chance.randint(1, 6)
        keys += parser.feed(STREAM[at : at + size], 0)
        at += size
    assert keys == KEYS


def test_escape_and_then_a_digit_are_two_keys():
    assert KeyParser().feed("\x1b1", 0) == ["escape", "1"]


@pytest.mark.parametrize(
    ("first", "rest", "keys"), [("\x1b", "[A", ["escape", "up"]), ("\x1b[1", "5~", ["f5"])]
)
def test_a_key_split_by_a_stall_types_nothing(first, rest, keys):
    parser = KeyParser()
    assert parser.feed(first, 0) + parser.feed("", 5) + parser.feed(rest, 6) == keys


@pytest.mark.parametrize("enter", ["\r", "\n", "\r\n", "\r\0", "\x1bOM"])
def test_every_enter_is_one_enter(enter):
    assert KeyParser().feed(f"1{enter}2{enter}", 0) == ["1", "enter", "2", "enter"]


def test_the_keypad_in_application_mode_types_its_signs_and_its_function_keys_do_nothing():
    assert KeyParser().feed("\x1bOq\x1bOn\x1bOp\x1bOk\x1bOm\x1bOQ\x1bOR\x1bOS", 0) == [*"1.0+-"]
