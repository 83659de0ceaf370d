"""A batch's papers are made ahead, and used only for the very session that is issued."""

from dataclasses import replace
from decimal import Decimal

import pytest

from poverka.lab import side_by_side
from poverka.lab.issuing.issuing import render_papers
from poverka.lab.session_files import load
from poverka.lab.visits import preparing
from poverka.lab.visits.batch import issue_ready
from poverka.lab.visits.preparing import made_ahead, prepared
from poverka.lab.visits.survey import survey
from poverka.papers.embedded import embedded_session
from poverka.sessions.seal import inputs_hash, seal_is_broken
from poverka.sessions.writing import session_bytes
from support.drafts import of_today, sample
from support.visits import Day, room


@pytest.fixture
def day(home, clock):
    return Day(home, clock, [room("08:50", "20.1")])


@pytest.fixture
def helpers(monkeypatch):
    monkeypatch.setattr(side_by_side, "_cores", lambda: 2)
    monkeypatch.setattr(side_by_side, "FEWEST", 1)


def issue_all(day):
    return issue_ready(day.visit, list(survey(day.visit, day.archive, {})), day.archive, {})


def test_other_processes_make_the_papers_that_this_one_would(day, helpers, monkeypatch):
    paths = [day.work(serial, "09:00", "09:30") for serial in "AB"]
    day.edit(day.first, "09:40")
    monkeypatch.setattr(preparing, "seal", lambda *_, **__: pytest.fail("sealed here"))

    outcome = issue_all(day)

    assert (len(outcome.issued), outcome.left, outcome.problems) == (3, [], [])
    for path in (day.first, *paths):
        assert not seal_is_broken(load(path))
        for name, content in render_papers(load(path), settings={}).items():
            assert (outcome.folder / name).read_bytes() == content


def test_one_whose_paper_cannot_be_made_is_named_and_stays_a_draft(day, helpers):
    rare, usual = (day.work(serial, "09:00", "09:30") for serial in "AB")
    day.edit(rare, "09:35", {("remarks",): "𠮷"})

    outcome = issue_all(day)

    assert [(member.path, "U+20BB7" in str(why)) for member, why in outcome.left] == [(rare, True)]
    assert (load(rare).issued, load(usual).issued) == (False, True)


def test_what_was_made_of_another_draft_is_not_used():
    draft = of_today(sample("r142-pass"))
    (ahead,) = made_ahead([draft], {})
    assert ahead and prepared(draft, ahead, {}).papers is ahead.papers
    address = ("conditions", 0, "temperature")
    with_a_zero = draft.put(address, draft.get(*address) * Decimal("1.0"))
    assert with_a_zero.data == draft.data

    for offered in (None, ahead, replace(ahead, draft=session_bytes(with_a_zero))):
        ready = prepared(with_a_zero, offered, {})
        assert ready.session.issue.inputs == inputs_hash(with_a_zero) != inputs_hash(draft)
        assert {embedded_session(paper) for paper in ready.papers.values()} == {session_bytes(ready.session)}
