"""Synthetic spectrum files, written to fit each format's layout. None comes from an instrument."""

import struct

# The prescribed scan, 3333 to 500 cm⁻¹, in 257 steps.
WAVENUMBERS = [round(3333 - 2833 * step / 257, 4) for step in range(258)]


def sloped(wavenumber, level=0.5):
    """A reflectance that is linear in wavelength, so that interpolating it adds no error."""
    return level + 0.01 * (10_000 / wavenumber - 10)


def percents(level=0.5):
    return [round(100 * sloped(x, level), 4) for x in WAVENUMBERS]


def csv_text(level=0.5, heading="cm-1,%R"):
    rows = "".join(f"{x:.4f},{y:.4f}\n" for x, y in zip(WAVENUMBERS, percents(level), strict=True))
    return f"Created as New Dataset,Sample 1 By Verifier 1 Date Friday, March 13 2026\n{heading}\n{rows}"


def asc_text(level=0.5, y_unit="%R"):
    y = percents(level)
    head = [
        "PE IR       SUBTECH     SPECTRUM    ASCII       PEDS        4.00",
        "   -1",
        "T1.ASC",
        "#HDR",
        "-1",
    ]
    graph = [
        "#GR",
        "CM-1",
        y_unit,
        "0.00002",
        "0.0",
        "3333.0",
        "-11.023346",
        len(y),
        8,
        max(y),
        min(y),
        "#DATA",
    ]
    rows = [f"{x:.6f}\t{value:.6f} " for x, value in zip(WAVENUMBERS, y, strict=True)]
    return "\r\n".join(map(str, head + graph + rows)) + "\r\n"


def _block(id_, body):
    return struct.pack("<Hi", id_, len(body)) + body


def _text(id_, text):
    return _block(id_, struct.pack("<HH", 0x7523, len(text)) + text.encode("cp1251"))


def sp_bytes(level=0.5, y_unit="%R", operations=("Created as New Dataset",), leading=()):
    y = [*leading, *percents(level)]
    history = b""
    for operation in operations:
        history = _block(121, _text(35699, operation) + _block(35703, history))
    members = [
        _block(35711, history),
        _block(35698, struct.pack("<H2d", 0x751D, 3333, 500)),
        _block(35700, struct.pack("<Hd", 0x751B, -2833 / 257)),
        _block(35701, struct.pack("<Hi", 0x752B, 258)),
        _text(35703, "cm-1"),
        _text(35704, y_unit),
        _text(35713, "Мера Т-1"),
        _block(35708, struct.pack(f"<HI{len(y)}d", 0x7516, 8 * len(y), *y)),
    ]
    return b"PEPE" + b"2D constant interval DataSet file".ljust(40, b"\0") + _block(120, b"".join(members))


def jcamp_text(
    table, *, count, first=3333, last=500, y_unit="%R", factor="0.0001", form="XYDATA=(X++(Y..Y))"
):
    return (
        f"##TITLE=Synthetic\n##JCAMP-DX=4.24\n##X_UNITS= 1/CM\n##YUNITS={y_unit}\n##FIRSTX={first}\n"
        f"##LASTX={last}\n##YFACTOR={factor} $$ a comment\n##NPOINTS={count}\n##{form}\n{table}\n##END=\n"
    )


def _lettered(value, positive, negative):
    digits = str(abs(value))
    return (negative if value < 0 else positive)[int(digits[0])] + digits[1:]


def jcamp_table(x, y, form):
    """Write whole numbers in one of the forms affn, pac, sqz and dif, ten to a line."""
    lines = []
    for start in range(0, len(y), 10):
        part = y[start : start + 10 + (form == "dif")]
        squeezed = [_lettered(value, "@ABCDEFGHI", "@abcdefghi") for value in part]
        steps = [_lettered(part[i + 1] - part[i], "%JKLMNOPQR", "%jklmnopqr") for i in range(len(part) - 1)]
        items = {
            "affn": [f" {value:.7E}" for value in part],
            "pac": [f"{value:+}" for value in part],
            "sqz": squeezed,
            "dif": squeezed[:1] + steps,
        }[form]
        lines.append(f"{x[start]:.0f}" + "".join(items))
    return "\n".join(lines)


def jcamp_scan(form, level=0.5, **header):
    y = [round(value * 10_000) for value in percents(level)]
    return jcamp_text(jcamp_table(WAVENUMBERS, y, form), count=len(y), **header)
