"""Finds the line of a profile's text that a mistake is on."""

import re

from ..model.message import UserError, msg

_KEYS = r"""(?:[\w-]+|"[^"\n]*")(?:[ \t]*\.[ \t]*(?:[\w-]+|"[^"\n]*"))*+"""
_HEADER = re.compile(rf"[ \t]*(\[\[?)[ \t]*({_KEYS})[ \t]*\]\]?[ \t]*(?:#.*)?")
_ENTRY = re.compile(rf"[ \t]*({_KEYS})[ \t]*=")


def with_line(error: UserError, text: str) -> UserError:
    """Put the line's number before a fault that names a key; for a missing key, that of its table."""
    place = error.message.arguments.get("place") if error.message.source == "common.at" else None
    number = _line_of(place, text) if isinstance(place, str) else None
    return error.at(msg("common.line", line=number)) if number else error


def _line_of(place: str, text: str) -> int | None:
    wanted = re.findall(r"[^.\[]+", place)  # "terms[2]" gives "terms", "2]"
    best, found = 0, None
    table: list[str] = []
    counts: dict[str, int] = {}
    for number, line in enumerate(text.split("\n"), 1):
        if header := _HEADER.fullmatch(line):
            path = table = _parts(header[2])
            if header[1] == "[[":
                counts[header[2]] = counts.get(header[2], 0) + 1
                table.append(f"{counts[header[2]]}]")
        elif entry := _ENTRY.match(line):
            path = table + _parts(entry[1])
        else:
            continue
        shared = next((n for n, (a, b) in enumerate(zip(path, wanted, strict=False)) if a != b), None)
        depth = min(len(path), len(wanted)) if shared is None else shared
        if depth > best:
            best, found = depth, number
    return found


def _parts(keys: str) -> list[str]:
    return [part.strip(' \t"') for part in keys.split(".")]
