"""`poverka arshin`: the daily batch for the state registry, its answer, and Росаккредитация's file."""

import argparse
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from ..lab.archive.archive import Archive
from ..lab.archive.entry import ArchiveEntry, entry_for
from ..lab.archive.period import Period, parse_period
from ..lab.arshin.accreditation import Unreported, write_accreditation
from ..lab.arshin.answers import Answer, apply_answer, pair, uploads_for
from ..lab.arshin.batch import Batch, rejection, reminders, write_batch
from ..lab.arshin.marks import mark_by_hand, name_of, numbered
from ..lab.arshin.questions import Question, unanswered
from ..lab.arshin.uploads import Report, find_upload, load_uploads, settled, take_back, write_again
from ..lab.clock import now
from ..lab.issuing.review import change_file
from ..lab.session_files import load
from ..lab.session_paths import required_session_paths
from ..model.entry import parse_entry
from ..model.message import Quantity, UserError, joined, msg
from ..wording.words import Words
from .archive import refreshed
from .console import Console


def configure(parser: argparse.ArgumentParser, words: Words) -> None:
    actions = parser.add_subparsers(metavar="ACTION")
    parser.set_defaults(action=_status, files=[], all=False)

    def add(name: str, action: object) -> argparse.ArgumentParser:
        about = words(msg(f"arshin.do-{name}"))
        added = actions.add_parser(name, help=about, description=about)
        added.set_defaults(action=action)
        return added

    def option(to: argparse.ArgumentParser, name: str, **options: Any) -> None:
        to.add_argument(name, help=words(msg(f"arshin.help-{name.lstrip('-')}")), **options)

    def output(to: argparse.ArgumentParser) -> None:
        to.add_argument("-o", "--output", type=Path, metavar="FOLDER", help=words(msg("arshin.help-output")))

    files: dict[str, Any] = {"nargs": "*", "type": Path, "metavar": "FILE"}
    status = add("status", _status)
    option(status, "files", **files)
    option(status, "--all", action="store_true")
    option(add("fill", _fill), "answers", nargs="+", metavar="CODE=VALUE")
    write = add("write", _write)
    option(write, "files", **files)
    output(write)
    option(add("uploads", _uploads), "upload", nargs="?", metavar="UPLOAD")
    option(add("take-back", _take_back), "upload", metavar="UPLOAD")
    again = add("write-again", _write_again)
    option(again, "upload", metavar="UPLOAD")
    output(again)
    answer = add("answer", _answer)
    answer.add_argument("file", type=Path, metavar="ANSWER.xml")
    option(answer, "--upload", metavar="UPLOAD")
    option(answer, "--yes", action="store_true")
    accreditation = add("accreditation", _accreditation)
    option(accreditation, "files", **files)
    option(accreditation, "--final", action="store_true")
    output(accreditation)
    number = add("number", _number)
    number.add_argument("file", type=Path, metavar="FILE")
    for name in ("--record", "--sticker", "--id"):
        option(number, name, metavar="NUMBER")
    mark = add("mark", _mark)
    mark.add_argument("state", choices=("sent", "unsent"))
    option(mark, "files", **files)
    option(mark, "--to", metavar="DATE")


def run(arguments: argparse.Namespace, console: Console) -> int:
    return arguments.action(arguments, refreshed(console), console)


def _status(arguments: argparse.Namespace, archive: Archive, console: Console) -> int:
    chosen = _chosen(arguments)
    with settled(archive) as report:
        batch, unreported = Batch(archive, chosen), Unreported(archive, chosen)
    console.say(msg("arshin.summary", count=len(batch.candidates), ready=len(batch.ready)))
    for candidate in batch.candidates:
        lacks = None if candidate.is_ready else msg("arshin.lacks-short")
        entry = candidate.entry
        console.say("  ", joined(entry.date, name_of(entry), lacks, rejection(entry), separator=" · "))
    for upload in load_uploads(archive.home)[0]:
        if upload.is_open and upload.for_arshin:
            console.say(upload.name, ": ", upload.state)
    if unreported.entries:
        console.say(msg("arshin.unreported", count=len(unreported.entries)))
    questions = [*batch.questions, *unreported.questions]
    _table(questions if arguments.all else unanswered(questions), console)
    notes = [
        *report.notes,
        *batch.held,
        *batch.passed_over,
        *batch.warnings(batch.ready),
        *reminders(archive),
    ]
    _warn(notes, console)
    return 0


def _table(questions: Sequence[Question], console: Console) -> None:
    subject = None
    for question in questions:
        if question.subject != subject:
            subject = question.subject
            console.say()
            console.say(subject)
        field, value = question.field, question.value
        choices = [msg("app.numbered", number=n, option=c.label) for n, c in enumerate(field.choices, 1)]
        takes = msg("arshin.yes-or-no") if field.type == "bool" else tuple(choices) or field.help
        note = question.fault if value is not None else joined(takes, "(*)" if question.hangs else None)
        shown = field.worded(value) if value is not None else Quantity("?", field.unit)
        console.say("  ", question.code, "  ", field.label, ": ", joined(shown, note, separator="  "))
    if questions:
        console.say()
        if any(question.hangs for question in questions):
            console.say("(*)", " ", msg("arshin.hangs"))
        console.say(msg("arshin.how-to-fill", code=questions[0].code))


def _fill(arguments: argparse.Namespace, archive: Archive, console: Console) -> int:
    with settled(archive) as report:
        questions = [*Batch(archive).questions, *Unreported(archive).questions]
    _warn(report.notes, console)
    typed = {}
    for answer in arguments.answers:
        code, equals, text = answer.partition("=")
        if not equals or sum(question.code == code for question in questions) != 1:
            raise UserError("arshin.no-question", typed=answer[:60])
        typed[code] = text.strip()
    refused = False
    for question in (question for question in questions if question.code in typed):
        try:
            question.answer(_parsed(question, typed[question.code], console.words))
        except UserError as error:
            console.fault(question.subject, ": ", question.field.label, ": ", error.message)
            refused = True
    left = unanswered(questions)
    _table(left, console)
    if not left:
        console.say(msg("arshin.nothing-lacks"))
    return 2 if refused else 0


def _parsed(question: Question, typed: str, words: Words) -> Any:
    for number, choice in enumerate(question.field.choices, 1):
        if typed.casefold() in (str(number), words(choice.label).casefold()):
            return choice.value
    return parse_entry(question.field, typed).value if typed else None


def _write(arguments: argparse.Namespace, archive: Archive, console: Console) -> int:
    chosen = _chosen(arguments)
    report = write_batch(archive, chosen, arguments.output or archive.home.papers)
    code = _told(report, console)
    if report.held:
        _table(unanswered(Batch(archive, chosen).questions), console)
    return code


def _accreditation(arguments: argparse.Namespace, archive: Archive, console: Console) -> int:
    chosen, folder = _chosen(arguments), arguments.output or archive.home.papers
    code = _told(write_accreditation(archive, chosen, folder, final=arguments.final), console)
    _table(unanswered(Unreported(archive, chosen).questions), console)
    return code


def _uploads(arguments: argparse.Namespace, archive: Archive, console: Console) -> int:
    one = arguments.upload
    uploads, faults = ([find_upload(archive.home, one)], []) if one else load_uploads(archive.home)
    for upload in uploads:
        console.say(upload.name, ": ", upload.state)
        for line in upload.lines() if one else ():
            console.say("  ", line)
    _warn(faults, console)
    return 0


def _take_back(arguments: argparse.Namespace, archive: Archive, console: Console) -> int:
    for note in take_back(archive, arguments.upload).notes:
        console.say(note)
    return 0


def _write_again(arguments: argparse.Namespace, archive: Archive, console: Console) -> int:
    return _told(write_again(archive, arguments.upload, arguments.output or archive.home.papers), console)


def _answer(arguments: argparse.Namespace, archive: Archive, console: Console) -> int:
    answer = Answer.of(arguments.file)
    names = [arguments.upload] if arguments.upload else [u.name for u in uploads_for(answer, archive)]
    if len(names) > 1:
        raise UserError("arshin.name-the-upload", names=tuple(names))
    pairing = pair(answer, names[0], archive)
    console.say(pairing.upload.name, ": ", pairing.upload.state)
    for line in pairing.upload.lines():
        console.say("  ", line)
    _warn(pairing.warnings, console)
    if pairing.is_applied:
        console.say(msg("arshin.already-applied"))
    elif not arguments.yes:
        raise UserError("arshin.say-yes")
    if arguments.yes:
        for note in apply_answer(answer, pairing.upload.name, archive).notes:
            console.say(note)
    return 0


def _number(arguments: argparse.Namespace, archive: Archive, console: Console) -> int:
    given = {
        "record_number": arguments.record,
        "sticker_number": arguments.sticker,
        "global_id": arguments.id,
    }
    values = {key: value for key, value in given.items() if value is not None}
    if not values:
        raise UserError("arshin.no-number")
    session = change_file(
        arguments.file, archive, partial(numbered, values=values, archive=archive, when=now())
    )
    registry = session.registry
    record, sticker = registry.record_number or "—", registry.sticker_number or "—"
    console.say(str(arguments.file), ": ", msg("arshin.numbers", record=record, sticker=sticker))
    return 0


def _mark(arguments: argparse.Namespace, archive: Archive, console: Console) -> int:
    if not (arguments.files or arguments.to):
        raise UserError("arshin.mark-call")
    entries = _chosen(arguments) or archive.entries
    if arguments.to:
        period = Period(last=parse_period(arguments.to).last)
        entries = [entry for entry in entries if entry.date in period]
    count, notes = mark_by_hand(archive, entries, sent=arguments.state == "sent", when=now())
    _warn(notes, console)
    console.say(msg("arshin.marked", count=count, state=msg(f"arshin.state-{arguments.state}")))
    if not count:
        console.fault(msg("arshin.none-marked"))
    return 0 if count else 2


def _chosen(arguments: argparse.Namespace) -> list[ArchiveEntry] | None:
    if not arguments.files:
        return None
    return [entry_for(load(path), Path(path)) for path in required_session_paths(arguments.files)]


def _told(report: Report, console: Console) -> int:
    _warn(report.notes, console)
    for reason in report.held:
        console.fault(reason)
    for path in report.written:
        console.say(msg("app.written-to", path=str(path)))
    if not report.written:
        console.say(msg("exchange.nothing-written" if report.held else "arshin.nothing-waits"))
    return 2 if report.held else 0


def _warn(notes: Sequence[object], console: Console) -> None:
    for note in notes:
        console.warning(note)
