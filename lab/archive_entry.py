"""What the archive keeps of one session: enough to list, search and chart it without opening its file."""

import datetime
import json
import re
import sys
import unicodedata
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import Any

from ..model.assessment import Assessment, verdict_word
from ..model.field import Bounds
from ..model.message import Message, Quantity, joined, msg
from ..model.records import Standard
from ..sessions.seal import content_hash, seal_is_broken
from ..wording.words import LANGUAGES, Words
from .archive_cache import Row
from .register import standards_of

# Raise it whenever a row's meaning changes, so that old caches are thrown away.
LAYOUT = 1
_HEAD = ("kind", "number", "id", "verifier", "organization", "supersedes", "supersedes_id")
_INSTRUMENT = ("model", "serial", "owner")
_TEXTS = (*_HEAD, *_INSTRUMENT, "procedure", "verdict", "content", "titles", "values")


@dataclass(frozen=True, slots=True)
class UsedStandard:
    id: str
    name: str
    certificate: str
    serial: str


@dataclass(frozen=True, slots=True)
class Charted:
    """A point's charted figure and its limit, in the digits that the protocol shows."""

    title: Message
    label: Message
    value: Quantity
    limit: Bounds | None
    within: bool | None


@dataclass(frozen=True, slots=True, kw_only=True)
class ArchiveEntry:
    """A text that the session lacks is empty. Verdict and validity are today's judgement of the file."""

    path: Path
    procedure: str
    procedure_name: Message
    kind: str
    number: str
    id: str
    date: datetime.date | None
    verdict: str
    issued: bool
    seal_broken: bool
    simulated: bool
    superseded: bool = False
    valid_until: datetime.date | None
    model: str
    serial: str
    owner: str
    verifier: str
    organization: str
    supersedes: str
    supersedes_id: str
    standards: tuple[UsedStandard, ...]
    content: str  # the hash of its content, which copies of one session share
    modified: int  # the file's time, in nanoseconds
    searched: str = field(repr=False)
    # The points stay packed until asked for: as objects they would be most of the archive's memory.
    titles: str = field(repr=False)
    values: str = field(repr=False)

    @property
    def points(self) -> tuple[Charted, ...]:
        return tuple(
            Charted(
                Message(title),
                Message(label),
                Quantity(Decimal(value), unit, signed),
                limit and _bounds(*limit),
                within,
            )
            for (title, label, unit, signed), (value, limit, within) in zip(
                json.loads(self.titles), json.loads(self.values), strict=True
            )
        )

    @property
    def instrument(self) -> tuple[str, str] | None:
        """What its sessions share. RX-100 and RX 100 are one model; without a serial there is no telling."""
        return (re.sub(r"[\s_–—-]", "", folded(self.model)), folded(self.serial)) if self.serial else None

    @property
    def marks(self) -> tuple[Message, ...]:
        """Its state in words: issued or draft, and whatever else a reader must know."""
        state = "records.mark-issued" if self.issued else "records.mark-draft"
        return (
            msg("records.mark-changed" if self.seal_broken else state),
            *([msg("records.mark-superseded")] if self.superseded else []),
            *([msg("records.mark-simulated")] if self.simulated else []),
        )

    @property
    def summary(self) -> object:
        """One wordable line."""
        until = self.valid_until and msg("cli.valid-until", day=self.valid_until)
        return joined(
            *(self.date, self.number, joined(self.model, self.serial) if self.model else self.serial),
            *(self.owner, verdict_word(self.verdict, self.kind), until, *self.marks),
            separator=" · ",
        )


def folded(text: str) -> str:
    """For searching: one case, one width of digits, and ё as е."""
    return unicodedata.normalize("NFKC", text).casefold().replace("ё", "е")


def row_of(assessment: Assessment) -> Row:
    session, standards = assessment.session, standards_of(assessment.session)
    charted = [
        (point, point.figures[point.step.chart])
        for point in assessment.points
        if point.judged and point.step.chart in point.figures
    ]
    titles = [[_texts(p.title), _texts(f.spec.label), f.spec.unit, f.spec.signed] for p, f in charted]
    values = [[str(f.shown.value), _limit(f.shown_limit), f.within] for _, f in charted]
    used = []
    for name in assessment.standards_in_use:
        standard = Standard.of(standards[name])
        used.append([name, standard.name or "", standard.certificate or "", standard.serial or ""])
    head, instrument = session.head, session.instrument
    flags = {"i": session.issued, "b": seal_is_broken(session), "s": session.simulated}
    row = (
        *((getattr(head, key) or "").strip() for key in _HEAD),
        *((getattr(instrument, key) or "").strip() for key in _INSTRUMENT),
        *(session.profile.id, assessment.verdict, content_hash(session), _json(titles), _json(values)),
        *(str(head.date or ""), str(assessment.valid_until or "")),
        "".join(letter for letter, raised in flags.items() if raised),
        *(_json(_texts(session.profile.name)), _json(used)),
    )
    return tuple(map(sys.intern, row))


def entry_of(path: Path, modified: int, row: Row) -> ArchiveEntry:
    texts: dict[str, Any] = dict(zip(_TEXTS, row, strict=False))
    day, until, flags, name, used = row[len(_TEXTS) :]
    return ArchiveEntry(
        path=path,
        modified=modified,
        procedure_name=_name(name),
        date=datetime.date.fromisoformat(day) if day else None,
        valid_until=datetime.date.fromisoformat(until) if until else None,
        issued="i" in flags,
        seal_broken="b" in flags,
        simulated="s" in flags,
        standards=_standards(used),
        searched=folded(" ".join(texts[key] for key in (*_INSTRUMENT, "number"))),
        **texts,
    )


def _texts(text: object) -> dict[str, str]:
    return {language: Words(language)(text) for language in LANGUAGES}


def _limit(limit: Bounds | None) -> list[object] | None:
    if limit is None:
        return None
    ends = [None if end is None else str(end) for end in (limit.low, limit.high)]
    return [*ends, limit.low_strict, limit.high_strict] if limit.low_strict or limit.high_strict else [*ends]


def _bounds(low: str | None, high: str | None, *strict: bool) -> Bounds:
    return Bounds(Decimal(low) if low else None, Decimal(high) if high else None, *strict)


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


@lru_cache(maxsize=64)
def _name(packed: str) -> Message:
    return Message(json.loads(packed))


@lru_cache(maxsize=1024)
def _standards(packed: str) -> tuple[UsedStandard, ...]:
    return tuple(UsedStandard(*texts) for texts in json.loads(packed))
