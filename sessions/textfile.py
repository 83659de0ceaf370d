"""Text as people save it: with a BOM, in UTF-16, in CP1251 or in GBK."""

import codecs
import errno
import re
from pathlib import Path

from ..model.message import Message, UserError, msg

_CAUSES = {
    errno.ENOENT: "files.not-found",
    errno.EACCES: "files.denied",
    errno.EPERM: "files.denied",
    errno.EROFS: "files.denied",
    errno.EISDIR: "files.is-folder",
    errno.ENOTDIR: "files.not-found",
    errno.ENOSPC: "files.full",
    errno.EFBIG: "files.full",
    errno.EDQUOT: "files.full",
    errno.EIO: "files.gone",
    errno.ENODEV: "files.gone",
    errno.ENXIO: "files.gone",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Russian text holds beside ASCII: whole words, capitalised or in one case, and a few signs.
_RUSSIAN = re.compile(r"[А-ЯЁ]*[а-яё]*|(?:[А-ЯЁ][а-яё]{2,})+|[а-яё]{1,2}[А-ЯЁ][а-яё]?|[«»№°±µ–—…“”„’·§\xa0]")

_USUAL_SIZE = 100_000


def cause(error: OSError) -> Message:
    """Word an operating system's error with its remedy."""
    return msg(_CAUSES.get(error.errno or 0, "files.failed"), reason=error.strerror or str(error))


def read_bytes(path: Path, *, limit: int) -> bytes:
    """Read a whole file of at most `limit` bytes. Faults name no place: the caller adds it."""
    try:
        with path.open("rb") as file:
            # A read allocates all that it is asked for, so the first one asks for little.
            content = file.read(min(limit + 1, _USUAL_SIZE))
            if len(content) == _USUAL_SIZE:
                content += file.read(limit + 1 - len(content))
    except OSError as error:
        raise UserError(cause(error)) from error
    if len(content) > limit:
        raise UserError("files.too-large", megabytes=limit // 1_000_000)
    return content


def decode(content: bytes) -> str:
    """Return the text with LF line ends. Bytes that fit CP1251 and GBK alike are refused, not guessed."""
    try:
        text = content.decode(_encoding(content))
    except UnicodeDecodeError as error:
        raise UserError("files.encoding") from error
    if "\0" in text:
        raise UserError("files.not-text")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.removesuffix("\x1a")


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if _decoded(content, "utf-8") is not None:
        return "utf-8"
    russian, chinese = _unlike_russian(content), _unlike_chinese(content)
    if russian == chinese or min(russian, chinese) > 0.2:
        raise UserError("files.encoding")
    return "cp1251" if russian < chinese else "gbk"


def _decoded(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return None


def _unlike_russian(content: bytes) -> float:
    """Return the share of non-ASCII characters that Russian text would not have."""
    text = _decoded(content, "cp1251")
    if text is None:
        return 1
    runs = re.findall(r"[^\x00-\x7f«»№°±–—…\xa0]+|[^\x00-\x7f]", text)
    # A Cyrillic letter that touches Latin ones is a Western accent: "Müller", not "Mьller".
    odd = len(re.findall(r"[a-z][а-яё]|[A-Z][а-яё][a-z]", text))
    odd += sum(len(run) for run in runs if len(run) > 40 or not _RUSSIAN.fullmatch(run))
    return odd / sum(map(len, runs))


def _unlike_chinese(content: bytes) -> float:
    """Return the share of non-ASCII characters outside GB 2312's signs and common characters."""
    text = _decoded(content, "gbk")
    if text is None:
        return 1
    codes = [character.encode("gbk") for character in text if not character.isascii()]
    return sum(not (0xA1 <= code[0] <= 0xD7 and code[-1] >= 0xA1) for code in codes) / len(codes)
