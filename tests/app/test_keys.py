import random

import pytest

from poverka.tui.keys import UNKNOWN, KeyParser, Paste
from support.app import BACKSPACE, ENTER, ESC, F1, ctrl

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


def test_the_keypad_in_application_mode_types_its_signs():
    assert KeyParser().feed("\x1bOq\x1bOn\x1bOp\x1bOk\x1bOm\x1bOQ\x1bOR\x1bOS", 0) == [*"1.0+-/*-"]


def test_the_key_that_is_plus_in_putty_and_a_comma_elsewhere_is_not_guessed():
    assert KeyParser().feed("\x1bOl", 0) == [UNKNOWN]


def test_puttys_keypad_minus_is_recorded(app):
    app.enter("\x1bOS0.2")
    assert app.readings("toluene") == ["-0.2"]


def unknown_sequence(chance):
    """Of each shape in ECMA-48, and none that the manual gives a meaning."""
    number = chance.randrange(21, 199)
    return chance.choice(
        [
            f"\x1b[{number}~",
            f"\x1b[{number};{chance.randrange(2, 9)}{chance.choice('~uABCDHFR')}",
            f"\x1b[{chance.choice('?<>=')}{number}{chance.choice('cmMnu')}",
            f"\x1b[{chance.choice('EGJKLMQRSTabcd')}",
            f"\x1b[[{chance.choice('BCD')}",
            f"\x1bO{chance.choice('EIXTUlabcd')}",
            f"\x1bO{chance.randrange(2, 9)}{chance.choice('Smkq')}",
            f"\x1b]{number};0.5\x07",
            f"\x1bP{number}$r\x1b\\",
            f"\x1b?{chance.choice('mnpq')}",
            chr(chance.randrange(0x80, 0xA0)),
        ]
    )


@pytest.mark.parametrize("seed", range(10))
def test_an_unknown_sequence_anywhere_in_a_number_refuses_it(app, seed):
    chance = random.Random(seed)
    for _ in range(20):
        number = chance.choice(["1.49696", "-0.2", "14969e-4", "1,5"])
        at = chance.randint(0, len(number))
        typed = number[:at] + unknown_sequence(chance) + number[at:] + ENTER
        parser, cut = KeyParser(), chance.randrange(len(typed))
        for key in parser.feed(typed[:cut], 0) + parser.feed(typed[cut:], 0):
            app.shell.key(key)
        assert app.readings("toluene") == [] and app.work.refusal, ascii(typed)
        app.press(ctrl("u"))


@pytest.mark.parametrize("stray", ["\x1b7", "\x1b-", ctrl("a"), "\x1b[2~", "\x1b[21~"])
def test_a_stray_key_within_a_number_is_named_and_can_be_deleted(app, stray):
    app.enter(f"1.4{stray}9")
    assert app.readings("toluene") == [] and "An unknown key" in app.text
    app.press(ESC, BACKSPACE * (len(app.work.line.text) - 3)).enter("9")
    assert app.readings("toluene") == ["1.49"]


def test_an_unknown_key_is_not_lost_behind_the_help(app):
    app.press(F1).enter("\x1b[99~0.2")
    assert app.readings("toluene") == [] and "An unknown key" in app.text


def test_the_terminals_own_reports_leave_a_number_alone(app):
    app.enter("1.4\x1b[O\x1b[I9\x1b[?2026;2$y7")
    assert app.readings("toluene") == ["1.497"]
