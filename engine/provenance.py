"""Warnings about where readings came from: a spectrum taken twice, or reused ones since corrected."""

from collections.abc import Iterator, Sequence

from ..model.assessment import Finding, Point
from ..model.message import msg
from ..model.session import Session


def judge_provenance(session: Session, points: Sequence[Point]) -> Iterator[Finding]:
    live = {point.id: point for point in points if point.started and point.live}
    files: dict[str, str] = {}
    for series in live.values():
        for spectrum in series.table.get("spectra", ()):
            digest, name = spectrum.get("sha256"), spectrum.get("name", "")
            if digest in files:
                message = msg("judge.same-spectrum", what=series.title, name=name, first=files[digest])
                yield Finding("warning", series.step.clause, message, ("series", series.id))
            elif digest:
                files[digest] = name
    copies = {tuple(e.get("at", ())): e.get("raw") for e in session.log if e.get("action") == "copied"}
    for address, origin in copies.items():
        if len(address) == 3 and (series := live.get(str(address[1]))) and (source := live.get(str(origin))):
            own, theirs = (each.table.get(address[2]) for each in (series, source))
            if (
                isinstance(own, list)
                and isinstance(theirs, list)
                and own[: len(theirs)] != theirs[: len(own)]
            ):
                message = msg("judge.copy-differs", what=series.title, source=source.title)
                yield Finding("warning", series.step.clause, message, ("series", series.id))
