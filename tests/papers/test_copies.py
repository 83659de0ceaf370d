"""A lab's copy of a built-in procedure has no forms of its own, and its protocol still leaves nothing out."""

import re
from dataclasses import replace

import pytest

from poverka.engine.assess import assess
from poverka.lab.issuing.papers import render_worksheet
from poverka.model.message import Quantity
from poverka.papers.parts.angles import as_read
from poverka.wording.words import ENGLISH
from support import papers
from support.judging import sample
from support.pdf import pdf_pages

SAMPLES = [
    "jjg-863-pass", "mi-206-weighing", "mi-206-adsorption", "mi-206-comparison",
    "mp-042-pass", "mp-17-223-pass", "r142-pass",
]  # fmt: skip


def _values(assessment):
    session = assessment.session
    yield from (field.worded(field.value_in(session.setup)) for field in session.profile.setup)
    for point in assessment.points:
        for field in point.step.fields:
            value = field.value_in(point.table)
            if field.count:
                yield from value or ()
            elif field.to != "standards":
                yield field.worded(value, unit=False)
        for figure in point.figures.values():
            yield Quantity(figure.shown.value, "", figure.shown.signed)
        for figure in (figure for row in point.rows.values() for figure in row):
            yield as_read(figure, point) or figure.shown.value
    yield from (figure.shown for figure in assessment.summary.values())


@pytest.mark.parametrize("name", SAMPLES)
def test_the_usual_protocol_prints_every_input_and_figure(name):
    original = sample(name)
    profile = replace(original.profile, id="copy", folder=None)
    session = replace(original, profile=profile)
    text = papers.text(session)
    assert text != papers.text(original)
    wanted = {" ".join(ENGLISH(value).split()) for value in _values(assess(session))}
    assert [
        value for value in wanted if not re.search(rf"(?<![\d.]){re.escape(value)}(?!\d)", text) and value
    ] == []
    assert papers.pages(session, "certificate")
    assert render_worksheet(profile, profile.kinds[0], language="en", settings={}).startswith(b"%PDF")


def test_a_worksheet_asks_for_what_a_later_answer_may_call_for():
    profile = sample("mp-17-223-pass").profile
    pdf = render_worksheet(profile, "periodic", language="en", settings={})
    assert "Owner's request" in " ".join(pdf_pages(pdf))
