"""Records made up from Microsoft's description of INPUT_RECORD, not captured from a console."""

import pytest

from poverka.tui.keys import UNKNOWN, KeyParser
from poverka.tui.windows_console import RECORD, RecordDecoder

LEFT_ALT, LEFT_CTRL, SHIFT, NUM_LOCK = 0x02, 0x08, 0x10, 0x20


def key(character="\0", code=0, modifiers=0, *, down=True, repeats=1):
    return RECORD.pack(1, down, repeats, code, 0, ord(character), modifiers)


@pytest.mark.parametrize(
    ("records", "keys"),
    [
        ([key("-", 0x6D), key("-", 0x6D, down=False), key("0", 0x60, repeats=2)], [*"-00"]),
        ([key(character, modifiers=NUM_LOCK) for character in "\x1b[15~糖"], ["f5", "糖"]),
        ([key(code=0x26), key(code=0x74), key("\t", 0x09, SHIFT)], ["up", "f5", "shift+tab"]),
        ([key(code=0x10, modifiers=SHIFT), key("Ю", 0xBE, SHIFT)], ["Ю"]),
        ([key(code=0x11, modifiers=LEFT_CTRL), key(code=ord("Q"), modifiers=LEFT_CTRL)], ["ctrl+q"]),
        (
            [
                key(code=0x12, modifiers=LEFT_ALT),
                key(code=0x23, modifiers=LEFT_ALT),
                key("°", 0x12, down=False),
            ],
            ["°"],
        ),
        ([key("\ud840"), key("\ud840", down=False), key("\udc0b")], ["\U0002000b"]),
        ([key("1"), key(code=0x2D), key("2")], ["1", UNKNOWN, "2"]),
    ],
)
def test_records_become_keys(records, keys):
    decoder, parser = RecordDecoder(), KeyParser()
    assert [each for record in records for each in parser.feed(decoder.feed(record)[0], 0)] == keys


def test_a_new_size_is_told_and_other_events_are_not():
    size, focus = RECORD.pack(4, 80 | 24 << 16, 0, 0, 0, 0, 0), RECORD.pack(16, 1, 0, 0, 0, 0, 0)
    assert (RecordDecoder().feed(size), RecordDecoder().feed(focus)) == (("", True), ("", False))
