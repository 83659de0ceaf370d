"""paper.toml is checked against its procedure, and no name of a procedure's own is special to the forms."""

import json
import re
import tomllib
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import pytest

from poverka.engine.assess import assess
from poverka.lab.issuing.papers import preview_paper
from poverka.lab.session_files import parse_session
from poverka.model.edit import Edit, apply
from poverka.model.message import UserError
from poverka.papers.form_loader import PART_NAMES, load_forms
from poverka.papers.protocol import PARTS
from support import papers
from support.cases import case

WORDS = ["inputs", "figures", "limited", "result", "limit", "met", "checks", "setup", "summary", "of"]
PROFILE = """
id = "logger"
title = "Logger"
setup.{setup} = {{ label = "Cable", type = "text" }}
[steps.{step}]
title = "Voltage"
unit = "V"
points = [1]
readings = 2
error.limit = 0.1
fields.{field} = {{ label = "Terminals", type = "text" }}
"""
SESSION = """
format = 1
procedure = "logger"
interval_months = 12
kind = "periodic"
number = "1"
date = 2026-03-12
verifier = "V"
organization = "Lab"
instrument = {{ model = "M", serial = "1", manufacturer = "X", owner = "O" }}
setup.{setup} = "Coaxial"
checks.preparation = true
conditions = [{{ time = 2026-03-12T09:00:00, temperature = 20 }}]
standards.room = {{ role = "climate", name = "TH", certificate = "1", valid_until = 2030-01-01 }}
standards.cal = {{ name = "Calibrator", certificate = "2", valid_until = 2030-01-01 }}
profile.text = {profile}
[[series]]
id = "s1"
step = "{step}"
nominal = 1
standard = "cal"
{field} = "A1-A2"
readings = [1.012, 1.046]
"""


def text(session, paper="protocol"):
    """Without the hash of the profile's text, which any other name changes."""
    return re.sub(r"SHA-256 \w+", "", papers.text(session, paper))


def logger(step="voltage", field="terminals", setup="cable"):
    names = {"step": step, "field": field, "setup": setup}
    return parse_session(SESSION.format(profile=json.dumps(PROFILE.format(**names)), **names).encode())


def with_form(session, folder, form):
    (folder / "paper.toml").write_text(form, encoding="utf-8")
    return replace(session, profile=replace(session.profile, folder=folder))


def test_the_logger_prints_its_inputs_and_figures():
    printed = text(logger())
    assert all(value in printed for value in ("A1-A2", "Coaxial", "1.012", "1.046", "1.029", "+0.029"))


@pytest.mark.parametrize("word", WORDS)
@pytest.mark.parametrize("named", ["step", "field", "setup"])
@pytest.mark.parametrize("paper", ["protocol", "certificate"])
def test_a_name_changes_nothing_on_the_usual_papers(paper, named, word):
    assert text(logger(**{named: word}), paper) == text(logger(), paper)


@pytest.mark.parametrize("word", WORDS)
@pytest.mark.parametrize("part", ["columns", "rows", "sheet"])
def test_a_form_places_a_field_of_any_name(tmp_path, part, word):
    form = f'[[protocol]]\npart = "{part}"\nstep = "voltage"\nlines = ["mean", "NAME"]'
    usual = text(with_form(logger(), tmp_path, form.replace("NAME", "terminals")))
    assert "A1-A2" in usual and "1.046" in usual
    assert text(with_form(logger(field=word), tmp_path, form.replace("NAME", word))) == usual


def with_mean_called(assessment, name):
    def renamed(table):
        return {name if key == "mean" else key: value for key, value in table.items()}

    (point,) = assessment.points
    spec = replace(point.step.figures["mean"], name=name)
    step = replace(point.step, figures=renamed(point.step.figures) | {name: spec})
    figures = renamed(point.figures) | {name: replace(point.figures["mean"], spec=spec)}
    profile = replace(assessment.session.profile, steps={step.id: step})
    points = (replace(point, step=step, figures=figures),)
    return replace(assessment, session=replace(assessment.session, profile=profile), points=points)


@pytest.mark.parametrize("word", WORDS)
@pytest.mark.parametrize("form", ["", '[[protocol]]\npart = "rows"\nstep = "voltage"\nlines = ["NAME"]'])
def test_a_figure_may_have_any_name(tmp_path, form, word):
    def printed(name):
        session = with_form(logger(), tmp_path, form.replace("NAME", name))
        assessment = with_mean_called(assess(session), name)
        return "\n".join(preview_paper(assessment, "protocol", language="en", settings={}, width=200))

    assert "1.029" in printed("average") and printed(word) == printed("average")


@pytest.mark.parametrize("word", ["spectra", "step", "times"])
@pytest.mark.parametrize("whole", [False, True])
def test_an_amended_setting_may_be_named_like_a_series_key(word, whole):
    def printed(name):
        edit = Edit(("setup", name), "Coaxial", "Twisted")
        if whole:
            edit = Edit(("setup",), {name: "Coaxial"}, {name: "Twisted"})
        return text(apply(logger(setup=name), edit, when=datetime(2026, 3, 12, 10)))

    assert "Coaxial" in printed("cable") and printed(word) == printed("cable")


def test_every_part_that_a_form_may_name_can_be_printed():
    assert set(PART_NAMES) == set(PARTS)


def section(keys):
    return f"protocol = [{{ {keys} }}]"


@pytest.mark.parametrize(
    ("form", "place", "mend"),
    [
        ("cheker = true", "cheker", "checker"),
        ("checker = 1", "checker", ""),
        (section('part = "colums"'), "protocol[1].part", "columns"),
        (section('part = "columns"'), "protocol[1].step", ""),
        (section('part = "columns", step = "wieghing"'), "protocol[1].step", "weighing"),
        (section('part = "rows", step = "weighing", captoin = true'), "captoin", "caption"),
        (section('part = "rows", step = "weighing", across = 5'), "across", ""),
        (section('part = "room", lines = ["volume"]'), "lines", ""),
        (section('part = "rows", step = "weighing", lines = ["mass", "befor"]'), "lines[2]", "before"),
        (section('part = "rows", step = "weighing", lines = ["volume.limt"]'), "lines[1]", "volume.limit"),
        (
            section('part = "rows", step = "weighing", lines = [{ of = "mass", lable = "m" }]'),
            "lable",
            "label",
        ),
        (section('part = "rows", step = "weighing", lines = [3]'), "lines[1]", ""),
        (section('part = "operations", lines = ["checks.trail"]'), "lines[1]", "checks.trial"),
        (section('part = "operations", lines = ["setup.metod"]'), "lines[1]", "setup.method"),
        (section('part = "budget", step = "weighing", lines = ["before"]'), "lines[1]", ""),
        (section('part = "attested"'), "lines", "attested figure"),
        (section('part = "room", title = { eng = "Room" }'), "title", "“en”"),
        ('certificate = [{ part = "attested", lines = ["volum"] }]', "certificate[1]", "volume"),
        ('texts."papers.rul" = "Rule"', "texts.papers.rul", "papers.rule"),
        ('texts."papers.no" = "No. {numbr}"', "texts.papers.no", "number"),
        ("blanks.weighin = 3", "blanks.weighin", "weighing"),
        ("blanks.weighing = 0", "blanks.weighing", "100"),
        ('particulars = ["purpos"]', "particulars", "purpose"),
        ('use = "uses"', "use", "“use”"),
        ('use_by.method.weighing = "working"', "use_by", "Add “use”"),
        ('use = "use"\nuse_by.metod.weighing = "working"', "use_by.metod", "method"),
        ('use = "use"\nuse_by.method.weigh = "working"', "use_by.method.weigh", "weighing"),
        ('use = "use"\nuse_by.method.weighing = "workin"', "use_by.method.weighing", "working"),
    ],
)
def test_a_mistake_is_named_with_its_place_and_mend(form, place, mend):
    with pytest.raises(UserError) as fault:
        load_forms(tomllib.loads(form, parse_float=Decimal), case("doser-comparison").profile)
    where, _, cause = str(fault.value).partition(": ")
    assert place in where and mend in cause


def test_a_mistake_names_the_file(tmp_path):
    with pytest.raises(UserError, match=r"paper\.toml: .*cheker"):
        text(with_form(logger(), tmp_path, "cheker = true"))
