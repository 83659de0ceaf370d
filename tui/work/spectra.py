"""Readings computed from spectrum files."""

import glob
import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ...lab.drafts.spectra_shares import shared_by_name, shared_in_order
from ...model.assessment import Point
from ...model.edit import Edit
from ...model.message import UserError, joined, msg
from ..charts import spectrum_plot
from ..form import PathPrompt
from ..pages.series import SeriesPage
from ..pages.series_view import spectrum_ends
from ..picker import Item, Picker
from ..reader import Reader
from ..text import BLANK, ScreenLine, wrap
from .session_editor import SessionEditor

if TYPE_CHECKING:
    from ...devices.spectra.files import SpectrumFile
    from ...devices.spectra.reflectance import Reflectance


class _Import(NamedTuple):
    files: Sequence["SpectrumFile"]
    points: Sequence[Point]  # of each file
    left_out: tuple[str, ...]

    def by_point(self, spectra: Sequence["Reflectance"]) -> list[tuple[Point, list["Reflectance"]]]:
        groups: dict[str, tuple[Point, list[Reflectance]]] = {}
        for point, spectrum in zip(self.points, spectra, strict=True):
            groups.setdefault(point.id, (point, []))[1].append(spectrum)
        return list(groups.values())


class SpectrumImport:
    """Asks for the files, starting in the folder of the last ones."""

    def __init__(self, work: SessionEditor) -> None:
        self._work = work
        self._folder = ""

    def ask(self) -> None:
        shell, about = self._work.shell, msg("work.spectra-about", point=self._work.page.title)
        shell.push(PathPrompt(shell, msg("work.import-spectra"), self._read, about=about, start=self._folder))

    def _read(self, typed: Path) -> None:
        from ...devices.spectra.files import read_spectrum

        page, paths, files = self._work.page, _paths(typed), []
        if not paths:
            raise UserError("work.no-spectra").at(str(typed))
        for path in paths:
            try:
                files.append(read_spectrum(path))
            except UserError as error:
                raise error.at(path.name) from error
        if isinstance(page, SeriesPage):
            _share_out(self._work, page.point, files)
        self._folder = f"{paths[0].parent}{os.sep}"


def _share_out(work: SessionEditor, here: Point, files: Sequence["SpectrumFile"]) -> None:
    """Files go to the point on show, unless their names or their number speak of several."""
    points = [p for p in work.draft.assessment.points if p.live and p.step.id == here.step.id]
    unfilled = [point for point in points if not point.full]

    def convert(shares: Sequence[Point | None]) -> None:
        taken = [(file, point) for file, point in zip(files, shares, strict=True) if point]
        left = tuple(file.name for file, point in zip(files, shares, strict=True) if not point)
        _convert(work, _Import([file for file, _ in taken], [point for _, point in taken], left), [], {})

    named = shared_by_name([file.name for file in files], points)
    if len({point.id for point in named if point}) > 1:
        shares = [None if point is None or point.full else point for point in named]
        if not any(shares):
            raise UserError("work.spectra-full")
        convert(shares)
    elif len(files) > 1 and here.full:
        raise UserError("work.spectra-full")
    elif not any(named) and (in_order := shared_in_order(len(files), unfilled)):
        items = [
            Item(msg("work.spectra-in-order", first=in_order[0].short), partial(convert, in_order)),
            Item(msg("work.spectra-all-here", point=here.short), partial(convert, [here] * len(files))),
        ]
        about = msg("work.spectra-unnamed", count=len(files))
        work.shell.push(Picker(work.shell, msg("work.import-spectra"), items, about=about))
    else:
        convert([here] * len(files))


def _paths(typed: Path) -> list[Path]:
    """A file, a folder, the start of several names, a pattern, or several of these with ; between them."""
    from ...devices.spectra.files import spectrum_files

    if typed.is_dir():
        return spectrum_files(typed)
    if typed.exists():
        return [typed]
    first, *others = str(typed).split(";")
    if others:
        return [path for part in (first, *others) for path in _paths(Path(first).parent / part.strip())]
    pattern = typed.name if "*" in typed.name or "?" in typed.name else glob.escape(typed.name) + "*"
    found = (
        [path for path in spectrum_files(typed.parent) if path.match(pattern)]
        if typed.parent.is_dir()
        else []
    )
    return found or [typed]


def _convert(
    work: SessionEditor, chosen: _Import, done: list["Reflectance"], answers: dict[Any, Any]
) -> None:
    """Ask what a file leaves open. The answer serves the later files that leave the same thing open."""
    from ...devices.spectra.questions import OpenQuestions
    from ...devices.spectra.reflectance import reflectance_of

    for file in chosen.files[len(done) :]:
        given: dict[str, Any] = {}
        while True:
            try:
                done.append(reflectance_of(file, **given))
                break
            except OpenQuestions as unknown:
                question = unknown.questions[0]
                asked = (question.name, tuple(question.choices))
                if asked not in answers or question.name in given:
                    items = [
                        Item(label, partial(_convert, work, chosen, done, {**answers, asked: answer}))
                        for answer, label in question.choices.items()
                    ]
                    work.shell.push(Picker(work.shell, file.name, items, about=question.text))
                    return
                given[question.name] = answers[asked]
            except UserError as error:
                raise error.at(file.name) from error
    groups = chosen.by_point(done)
    title = groups[0][0].title if len(groups) == 1 else msg("work.import-spectra")
    accept = (msg("work.record-spectra", count=len(done)), partial(_record, work, chosen, done))
    work.shell.push(Reader(work.shell, title, partial(_preview, work, chosen, done), accept=accept))


def _preview(
    work: SessionEditor, chosen: _Import, spectra: Sequence["Reflectance"], room: int
) -> list[ScreenLine]:
    from ...devices.spectra.files import repeat_warning

    earlier = [
        (s.get("name", ""), s.get("sha256", ""))
        for t in work.draft.session.series
        for s in t.get("spectra", ())
    ]
    groups = chosen.by_point(spectra)
    rows: list[ScreenLine] = []
    if chosen.left_out:
        rows += work.note_lines(msg("work.spectra-left-out", names=chosen.left_out), "warning", room)
    if len(groups) > 1:  # the whole sharing stands on the first screen
        for point, own in groups:
            names = joined(*(spectrum.name for spectrum in own), separator="  ")
            rows += wrap(work.words(names), room, "", (f"{work.words(point.short)}  ", "bold"))
    for point, own in groups:
        expected = point.expected.get("readings")
        if len(groups) > 1:
            rows += [BLANK, *wrap(work.words(point.title), room, "accent")]
        rows += [*wrap(work.words(expected and msg("work.spectra-expected", value=expected)), room), BLANK]
        for spectrum in own:
            rows += wrap(work.words(joined(spectrum.reading, spectrum.name, separator="  ")), room, "bold")
            for warning in (repeat_warning(spectrum.name, spectrum.sha256, earlier), *spectrum.warnings):
                if warning:
                    rows += work.note_lines(warning, "warning", room)
            earlier.append((spectrum.name, spectrum.sha256))
    for spectrum in spectra:
        rows += [BLANK, *wrap(work.words(spectrum.name), room, "dim")]
        rows += spectrum_plot(spectrum.values, room, 8, spectrum_ends(work.shell.words))
    return rows


def _record(work: SessionEditor, chosen: _Import, spectra: Sequence["Reflectance"]) -> None:
    """All of it is one step of undo."""
    pages = {page.point.id: page for page in work.pages if isinstance(page, SeriesPage)}
    edits: list[Edit] = []
    for point, own in chosen.by_point(spectra):
        edits += _edits(pages[point.id], own)
    work.open_page(edits[-1].address[:2])
    work.enter(edits)


def _edits(page: SeriesPage, spectra: Sequence["Reflectance"]) -> list[Edit]:
    edits = page.edits_to_start()
    first, kept = len(page.table.get("readings", ())), len(page.table.get("spectra", ()))
    for offset, spectrum in enumerate(spectra):
        record = {
            "reading": first + offset + 1,
            "name": spectrum.name,
            "sha256": spectrum.sha256,
            "values": list(spectrum.values),
        }
        edits.append(Edit((*page.address, "spectra", kept + offset), None, record, logged=False))
        address = (*page.address, "readings", first + offset)
        edits.append(Edit(address, None, spectrum.reading, "spectrum", raw=spectrum.name))
    return edits
