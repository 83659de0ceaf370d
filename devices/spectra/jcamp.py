"""JCAMP-DX: one spectrum as XYDATA (AFFN, PAC, SQZ, DIF, DUP) or as pairs."""

import re
from dataclasses import dataclass, field
from math import isclose, isfinite, nan

from ...model.message import Message, UserError, msg
from .rows import number
from .spectrum import (
    MAX_POINTS,
    Spectrum,
    at_line,
    evenly,
    make_spectrum,
    require_count,
    shown,
    too_many_points,
)

_TABLES = ("XYDATA", "XYPOINTS", "PEAKTABLE")
_DIGITS = r"(?:[0-9]++(?:\.[0-9]*+)?|\.[0-9]++)"
_PLAIN = re.compile(rf"[+-]?{_DIGITS}(?:[eE][+-]?[0-9]++)?(?![^\s,;+?-])|\?")
_PLAIN_LINE = re.compile(rf"(?:[\s,;]*+(?:{_PLAIN.pattern})){{2,}}+[\s,;]*+")
_COMPRESSED = re.compile(rf"[@%A-Za-s][0-9]*+(?:\.[0-9]*+)?|[+-]?{_DIGITS}|[^\s,;]")
# A letter stands for a sign and a first digit.
_SQZ = dict(zip("ihgfedcba@ABCDEFGHI", map(str, range(-9, 10)), strict=True))
_DIF = dict(zip("rqponmlkj%JKLMNOPQR", map(str, range(-9, 10)), strict=True))
_DUP = dict(zip("STUVWXYZs", "123456789", strict=True))

_Lines = list[tuple[int, str]]


@dataclass(slots=True)
class _Block:
    records: dict[str, str] = field(default_factory=dict)
    tables: dict[str, _Lines] = field(default_factory=dict)
    ended: bool = False

    def value(self, label: str, default: float | None = None) -> float:
        if label not in self.records and default is not None:
            return default
        value = number(self.records.get(label, "")[:100])
        if value is None or not isfinite(value):
            raise UserError("spectra.bad-record", label=f"##{label}")
        return value

    def count(self) -> int:
        count = self.value("NPOINTS")
        if count > MAX_POINTS:
            raise too_many_points()
        if count < 2 or not count.is_integer():
            raise UserError("spectra.bad-record", label="##NPOINTS")
        return int(count)


def read_jcamp(text: str) -> Spectrum:
    block, label = _the_spectrum(_blocks(text))
    form = re.sub(r"\s", "", block.records[label]).upper()
    if form == "(X++(Y..Y))":
        x, y = _even(block, block.tables[label])
    elif form in ("(XY..XY)", "(XY)"):
        x, y = _pairs(block, block.tables[label])
    else:
        raise UserError("spectra.jcamp-form", form=form[:40])
    factor = block.value("YFACTOR", 1)
    y = [value * factor for value in y]
    return make_spectrum(
        "jcamp-dx",
        x,
        y,
        x_unit=block.records.get("XUNITS", ""),
        y_unit=block.records.get("YUNITS", ""),
        warnings=_first_y_warning(block, y),
    )


def _blocks(text: str) -> list[_Block]:
    blocks = [_Block()]
    table: _Lines | None = None
    for place, whole in enumerate(text.split("\n"), start=1):
        line = whole.partition("$$")[0].strip(" \t\x1a\xa0")
        if not line.startswith("##"):
            if line and table is not None:
                table.append((place, line))
            continue
        name, _, value = line[2:].partition("=")
        label, table = re.sub(r"[\s_/-]", "", name).upper(), None
        if label == "TITLE":
            blocks.append(_Block())
        block = blocks[-1]
        if label == "END":
            block.ended = True
        elif label and not block.ended:
            if label in block.tables:
                raise UserError("spectra.several")
            block.records[label] = value.strip()
            if label in _TABLES:
                table = block.tables[label] = []
    return blocks


def _the_spectrum(blocks: list[_Block]) -> tuple[_Block, str]:
    """Return the one block with a spectrum. A table of peaks counts only if there is nothing else."""
    for labels in (_TABLES[:2], _TABLES[2:]):
        found = [(block, label) for block in blocks for label in labels if label in block.tables]
        if len(found) > 1:
            raise UserError("spectra.several")
        if found and found[0][0].ended:
            return found[0]
        if found:
            raise UserError("spectra.cut")
    raise UserError("spectra.no-data" if blocks[-1].ended else "spectra.cut")


def _pairs(block: _Block, lines: _Lines) -> tuple[list[float], list[float]]:
    values: list[float] = []
    for place, line in lines:
        items = _PLAIN.findall(line) if _PLAIN_LINE.fullmatch(line) else []
        if not items or len(items) % 2:
            raise _bad_row(place, line)
        values += (nan if item == "?" else float(item) for item in items)
    if "NPOINTS" in block.records:
        require_count(found=len(values) // 2, declared=block.count())
    factor = block.value("XFACTOR", 1)
    return [value * factor for value in values[::2]], values[1::2]


def _even(block: _Block, lines: _Lines) -> tuple[list[float], list[float]]:
    count, factor = block.count(), block.value("XFACTOR", 1)
    x = evenly(block.value("FIRSTX"), block.value("LASTX"), count)
    # E and e are exponents only if the whole table reads as plain numbers; otherwise they are SQZ digits.
    pattern = _PLAIN if all(_PLAIN_LINE.fullmatch(line) for _, line in lines) else _COMPRESSED
    y: list[float] = []
    starts: list[tuple[int, float, int]] = []
    repeats = False
    for place, line in lines:
        try:
            at, *items = pattern.findall(line)
            position = len(y) - 1 if repeats else len(y)
            starts.append((place, float(at) * factor, position))
            repeats = _extend(y, items, repeats=repeats, count=count)
        except ValueError as error:
            raise _bad_row(place, line) from error
        except UserError as error:
            raise at_line(place, error) from error
    require_count(found=len(y), declared=count)
    # A line's own x is rounded, and some writers are a point out; more than that is a misplaced line.
    slack = 1.5 * abs(x[1] - x[0]) + abs(factor)
    for place, at, position in starts:
        if position < count and not abs(at - x[position]) <= slack:
            raise at_line(place, UserError("spectra.x-check", found=shown(at), expected=shown(x[position])))
    return x, y


def _extend(y: list[float], items: list[str], *, repeats: bool, count: int) -> bool:
    """Add a line's values. Return whether it ends in DIF form, so that the next line `repeats` its last."""
    difference: float | None = None
    for position, item in enumerate(items):
        letter, rest = item[0], item[1:]
        if not position and (letter in _DUP or letter in _DIF):
            raise ValueError("a line opens with a value")
        if letter in _DUP:
            times = int(_DUP[letter] + rest[:12])
            if len(y) + times - 1 > count:  # before a few bytes can ask for gigabytes
                raise UserError("spectra.surplus", declared=count)
            for _ in range(times - 1):
                y.append(y[-1] + (difference or 0))
        elif letter in _DIF:
            difference = float(_DIF[letter] + rest)
            y.append(y[-1] + difference)
        else:
            difference = None
            value = nan if letter == "?" else float(_SQZ.get(letter, letter) + rest)
            if position or not repeats:
                y.append(value)
            elif not isclose(value, y[-1], rel_tol=1e-12, abs_tol=1e-9):
                raise UserError("spectra.y-check")
        if len(y) > count:
            raise UserError("spectra.surplus", declared=count)
    return difference is not None if items else repeats


def _bad_row(place: int, line: str) -> UserError:
    return at_line(place, UserError("spectra.bad-row", text=line[:40]))


def _first_y_warning(block: _Block, y: list[float]) -> list[Message]:
    """FIRSTY is the only witness to a wrong YFACTOR, but writers round it, so it only warns."""
    stated = number(block.records.get("FIRSTY", "")[:100])
    if stated is None or not y or not isfinite(stated - y[0]):
        return []
    if abs(stated - y[0]) <= 0.001 * max(map(abs, y)):
        return []
    return [msg("spectra.first-y", stated=shown(stated), found=shown(y[0]))]
