"""PerkinElmer's binary .sp and text .asc. The layouts are inferred from files: no specification is public."""

import struct
from collections.abc import Iterator
from contextlib import suppress

from ...model.message import Message, UserError, msg
from .rows import find_table, number
from .spectrum import MAX_POINTS, Spectrum, evenly, make_spectrum, require_count, too_many_points

_SIGNATURE = b"PEPE2D constant interval"
_FIRST_BLOCK = 44
_DATA_SET, _STEP, _SOURCES = 120, 121, 122
_X_RANGE, _X_STEP, _COUNT = 35698, 35700, 35701
_X_UNIT, _Y_UNIT = 35703, 35704
_X_CODE, _Y_CODE = 35705, 35706
_VALUES, _HISTORY = 35708, 35711
# Inside a step of the history the same ids mean other things.
_OPERATION, _EARLIER = 35699, 35703
_X_CODES, _Y_CODES = {10: "cm-1", 11: "nm"}, {1: "A", 2: "%T", 3: "%R"}


def read_binary(content: bytes) -> Spectrum:
    if not content.startswith(_SIGNATURE):
        raise UserError("spectra.cut" if _SIGNATURE.startswith(content) else "spectra.pe-kind")
    data_set = next(
        (body for id_, body in _blocks(memoryview(content)[_FIRST_BLOCK:]) if id_ == _DATA_SET), None
    )
    if data_set is None:
        raise UserError("spectra.cut")
    members = dict(_blocks(data_set))
    try:
        return _from_members(members)
    except (KeyError, struct.error) as error:
        raise UserError("spectra.damaged") from error


def _from_members(members: dict[int, memoryview]) -> Spectrum:
    # A member's body opens with a two-byte type tag.
    first, last = struct.unpack_from("<2d", members[_X_RANGE], 2)
    (step,) = struct.unpack_from("<d", members[_X_STEP], 2)
    (count,) = struct.unpack_from("<i", members[_COUNT], 2)
    (size,) = struct.unpack_from("<I", members[_VALUES], 2)
    if count > MAX_POINTS:
        raise too_many_points()
    if count < 2 or size % 8 or not abs(first + (count - 1) * step - last) < abs(step) / 2:
        raise UserError("spectra.damaged")
    warnings = _processing(members.get(_HISTORY))
    surplus = 1 if size // 8 == count + 1 else 0
    if surplus:
        warnings.append(msg("spectra.leading-value"))
    require_count(found=size // 8 - surplus, declared=count)
    return make_spectrum(
        "perkinelmer-sp",
        evenly(first, last, count),
        struct.unpack_from(f"<{count}d", members[_VALUES], 6 + 8 * surplus),
        x_unit=_unit(members, _X_UNIT, _X_CODE, _X_CODES),
        y_unit=_unit(members, _Y_UNIT, _Y_CODE, _Y_CODES),
        warnings=warnings,
    )


def _blocks(data: memoryview) -> Iterator[tuple[int, memoryview]]:
    """Step through blocks: a two-byte id, a four-byte length, the body."""
    start = 0
    while start < len(data):
        if start + 6 > len(data):
            raise UserError("spectra.cut")
        id_, length = struct.unpack_from("<Hi", data, start)
        if length < 0:
            raise UserError("spectra.damaged")
        start += 6 + length
        if start > len(data):
            raise UserError("spectra.cut")
        yield id_, data[start - length : start]


def _text(body: memoryview) -> str:
    (length,) = struct.unpack_from("<H", body, 2)
    return bytes(body[4 : 4 + length]).decode("cp1252", "replace").strip("\0 ")


def _unit(members: dict[int, memoryview], text_id: int, code_id: int, codes: dict[int, str]) -> str:
    """The text decides. The code speaks where the text is absent, or in a code page that is not known."""
    text = _text(members[text_id]) if text_id in members else ""
    if (text and text.isascii()) or code_id not in members:
        return text
    return codes.get(struct.unpack_from("<H", members[code_id], 2)[0], text)


def _processing(history: memoryview | None) -> list[Message]:
    """Warn of what was done to the spectrum after the scan. An unreadable history never fails an import."""
    operations: list[str] = []
    with suppress(UserError, struct.error, KeyError, StopIteration):
        for _ in range(40):
            blocks = dict(_blocks(history)) if history else {}
            if _SOURCES in blocks:  # a step with several inputs: the first is the sample's own
                blocks = dict([next(_blocks(blocks[_SOURCES]))])
            members = dict(_blocks(blocks[_STEP]))
            operations.insert(0, _text(members[_OPERATION])[:40])
            history = members[_EARLIER]
    later = [name for name in operations[1:] if name]  # the first step is the scan itself
    return [msg("spectra.processed", operations=later)] if later else []


def read_text(text: str) -> Spectrum:
    """Read the ten lines after #GR, and the rows after #DATA. The scale factor there is already applied."""
    lines = text.split("\n")
    markers = [line.strip() for line in lines]
    if "#DATA" not in markers:
        raise UserError("spectra.cut")
    data = markers.index("#DATA")
    graph = markers[markers.index("#GR") + 1 : data] if "#GR" in markers else []
    count = number(graph[6]) if len(graph) >= 7 else None
    if count is None or not count.is_integer():
        raise UserError("spectra.damaged")
    if not any(markers[data + 1 :]):
        raise UserError("spectra.cut")
    table = find_table("\n".join(lines[data + 1 :]), first_line=data + 2)
    require_count(found=len(table.rows), declared=int(count))
    table.require_whole_ending()
    if any(len(cells) > 2 for _, cells in table.rows):
        raise UserError("spectra.damaged")
    return make_spectrum(
        "perkinelmer-asc", table.column(0), table.column(1), x_unit=graph[0], y_unit=graph[1]
    )
