"""Readings computed from spectrum files."""

import glob
import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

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
        if len(files) > 1 and isinstance(page, SeriesPage) and page.point.full:
            raise UserError("work.spectra-full")
        self._folder = f"{paths[0].parent}{os.sep}"
        _convert(self._work, files, [], {})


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
    work: SessionEditor, files: Sequence["SpectrumFile"], done: list["Reflectance"], answers: dict[Any, Any]
) -> None:
    """Ask what a file leaves open. The answer serves the later files that leave the same thing open."""
    from ...devices.spectra.questions import OpenQuestions
    from ...devices.spectra.reflectance import reflectance_of

    for file in files[len(done) :]:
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
                        Item(label, partial(_convert, work, files, done, {**answers, asked: answer}))
                        for answer, label in question.choices.items()
                    ]
                    work.shell.push(Picker(work.shell, file.name, items, about=question.text))
                    return
                given[question.name] = answers[asked]
            except UserError as error:
                raise error.at(file.name) from error
    accept = (msg("work.record-spectra", count=len(done)), partial(_record, work, done))
    work.shell.push(Reader(work.shell, work.page.title, partial(_preview, work, done), accept=accept))


def _preview(work: SessionEditor, spectra: Sequence["Reflectance"], room: int) -> list[ScreenLine]:
    from ...devices.spectra.files import repeat_warning

    earlier = [
        (s.get("name", ""), s.get("sha256", ""))
        for t in work.draft.session.series
        for s in t.get("spectra", ())
    ]
    expected = work.page.point.expected.get("readings") if isinstance(work.page, SeriesPage) else None
    rows: list[ScreenLine] = [
        *wrap(work.words(expected and msg("work.spectra-expected", value=expected)), room),
        BLANK,
    ]
    for spectrum in spectra:
        rows += wrap(work.words(joined(spectrum.reading, spectrum.name, separator="  ")), room, "bold")
        for warning in (repeat_warning(spectrum.name, spectrum.sha256, earlier), *spectrum.warnings):
            if warning:
                rows += work.note_lines(warning, "warning", room)
        earlier.append((spectrum.name, spectrum.sha256))
    for spectrum in spectra:
        rows += [BLANK, *wrap(work.words(spectrum.name), room, "dim")]
        rows += spectrum_plot(spectrum.values, room, 8, spectrum_ends(work.shell.words))
    return rows


def _record(work: SessionEditor, spectra: Sequence["Reflectance"]) -> None:
    page = work.page
    if not isinstance(page, SeriesPage):
        return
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
        edits.append(
            Edit(
                (*page.address, "readings", first + offset),
                None,
                spectrum.reading,
                "spectrum",
                raw=spectrum.name,
            )
        )
    work.enter(edits)
