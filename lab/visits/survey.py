"""Where each instrument of a visit stands, and why it cannot be issued yet. Nothing is written here."""

from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy

from ...calc.immutable import immutable
from ...engine.assess import assess
from ...model.assessment import Assessment, verdict_word
from ...model.edit import edited
from ...model.field import Table
from ...model.home import Home
from ...model.message import UserError, joined, msg
from ...model.session import Session
from ...papers.kinds import refuse_future
from ...sessions.events import with_events
from ..archive.archive import Archive
from ..archive.entry import ArchiveEntry, entry_for
from ..clock import now
from ..issuing.issuing import in_doubt, long_past, unfinished, unreviewed
from ..register.withdrawn import withdrawal_warnings
from ..session_files import load
from .members import Member, members_of
from .room import corrections, publish_room
from .sharing import exchange, is_settled
from .standards import differences
from .visit import Visit


@immutable
class State:
    member: Member
    mark: str  # a status, "doubt", or empty
    text: object
    ready: Session | None = None  # as it would be issued
    why: object = None  # it is not ready, or should be looked at although it is issued
    caution: object = None  # it is ready, but its date looks wrong

    @property
    def is_issued(self) -> bool:
        return self.member.entry is not None and self.member.entry.has_result


def at_a_glance(member: Member) -> State:
    """Say what the archive's index knows."""
    entry = member.entry
    if entry is None:
        return State(member, "", "…") if member.path else State(member, "", msg("visit.not-begun"))
    verdict = verdict_word(entry.verdict, entry.kind)
    if not entry.has_result:
        return State(member, entry.verdict, verdict)
    text = joined(verdict, entry.number, *entry.marks, separator=" · ")
    return State(member, "invalid" if entry.why else entry.verdict, text, why=entry.why)


def survey(
    visit: Visit, archive: Archive, settings: Table, *, wanted: Callable[[], bool] = lambda: True
) -> Iterator[State]:
    """Judge each draft as it will be once it has the visit's latest records. It stops unless `wanted`."""
    visit, members = deepcopy(visit), members_of(visit, archive)
    sessions: dict[int, Session | UserError] = {}
    for place, member in enumerate(members):
        if member.path is not None and wanted():
            try:
                sessions[place] = session = load(member.path)
            except UserError as error:
                sessions[place] = error
                continue
            if session.on_visit.id == visit.id and not is_settled(session):
                publish_room(session, visit)  # a kill may have come before it was done
    for place, member in enumerate(members):
        if not wanted():
            return
        session = sessions.get(place)
        if isinstance(session, UserError):
            yield State(member, "invalid", msg("visit.unreadable"), why=session.message)
        elif session is None:
            yield at_a_glance(member)
        else:
            state = _state(member, session, visit, archive.home, settings)
            if state.ready and _is_there_twice(member, members):
                state = State(member, "warning", msg("visit.held"), why=msg("visit.twice"))
            yield state


def _is_there_twice(member: Member, members: Sequence[Member]) -> bool:
    """As when a serial number was typed over, or two laptops began one instrument."""
    own = member.entry
    if own is None or own.is_correction or own.instrument is None:
        return False
    others = (other.entry for other in members if other is not member)
    return any(
        entry and entry.instrument == own.instrument and entry.standing != "annulled" for entry in others
    )


def obstacle(assessment: Assessment, visit: Visit, settings: Table, home: Home) -> object:
    """Say why a draft cannot be issued with the others, if it cannot."""
    session = assessment.session
    if reason := unfinished(assessment) or in_doubt(assessment) or _out_of_step(session, visit):
        return reason
    try:
        refuse_future(session)
    except UserError as error:
        return error.message
    if warnings := withdrawal_warnings(assessment, home):
        return joined(*warnings, msg("office.issue-alone"))
    return unreviewed(session, settings)


def _out_of_step(session: Session, visit: Visit) -> object:
    if session.head.supersedes:
        return None
    if differing := differences(session, visit):
        return msg("visit.standard-differs", what=session.standard(differing[0].name).name)
    # One that is under review takes no correction: that would undo the review unseen.
    # One that does not name the visit has taken none yet.
    if session.on_visit.id and not is_settled(session):
        return None
    ours = deepcopy(visit)
    edits, _ = corrections(session, ours, publish_room(session, ours))
    return msg("visit.room-differs") if edits else None


def _state(member: Member, session: Session, visit: Visit, home: Home, settings: Table) -> State:
    entry = _current(member, session)
    if entry is not None and entry.has_result:
        state = at_a_glance(member._replace(entry=entry))
        why = state.why or _out_of_step(session, visit)
        return State(state.member, "warning" if why and not state.why else state.mark, state.text, why=why)
    if session.on_visit.id == visit.id and not is_settled(session):
        session = edited(session, exchange(session, member.path, visit, home, now()), now())
    assessment = assess(with_events(session, entry.events if entry else ()))
    verdict, why = assessment.worded_verdict, obstacle(assessment, visit, settings, home)
    if session.head.supersedes:
        verdict = joined(msg("standing.correcting"), verdict, separator=" · ")
    if why is None:
        text = joined(verdict, msg("visit.ready"), separator=" · ")
        return State(member, assessment.verdict, text, session, caution=long_past(assessment))
    if assessment.verdict not in ("pass", "fail"):
        why = assessment.reasons[0].message
    if assessment.verdict == "incomplete":
        done = sum(point.judged for point in assessment.points if point.live)
        count = sum(point.live for point in assessment.points)
        text = msg("visit.under-way", done=done, count=count) if count else verdict
        return State(member, "incomplete", text, why=why)
    if assessment.verdict == "invalid":
        return State(member, "invalid", verdict, why=why)
    mark = "doubt" if assessment.doubts_to_answer else "warning"
    return State(member, mark, joined(verdict, msg("visit.held"), separator=" · "), why=why)


def _current(member: Member, session: Session) -> ArchiveEntry | None:
    """The index may not have it yet, or not as issued."""
    if member.path and session.issued and not (member.entry and member.entry.issued):
        return entry_for(session, member.path)
    return member.entry
