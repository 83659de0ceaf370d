"""What a list says is read, named or refused: no unit, scale or row is lost without a word."""

from datetime import date
from decimal import Decimal

import openpyxl
import pytest

from poverka.engine.catalog import BUILT_IN, built_in
from poverka.lab.register.importing import RegisterImport
from poverka.lab.register.mapping import header_key
from poverka.lab.register.register import for_profile, load_register
from poverka.wording.words import ENGLISH

PROFILES = [built_in(name) for name in BUILT_IN]
HEAD = "Name;Certificate;Valid until;"
A, B = "\na;C1;31.01.2029;", "\nb;C2;31.01.2029;"


@pytest.fixture
def read(home, tmp_path):
    def read(text, mapping=()):
        path = tmp_path / "list.csv"
        path.write_text(HEAD + text, encoding="utf-8")
        source = RegisterImport(home, path, PROFILES)
        source.chosen |= {header_key(header): target for header, target in dict(mapping).items()}
        return source.store()

    return read


def said(messages):
    return " ".join(map(ENGLISH, messages))


@pytest.mark.parametrize(
    ("header", "cell", "seconds"),
    [
        ("Error, ′", "0,5", 30),
        ("Error (′)", "0,5", 30),
        ("Error, '", "0,5", 30),
        ("Error °", "0,01", 36),
        ("Error", "0,5′", 30),
        ("Error", "0,5″", Decimal("0.5")),
    ],
)
def test_an_angle_written_with_a_sign(home, read, header, cell, seconds):
    read(f"Role;{header}{A}goniometer;{cell}")
    usable = [for_profile(load_register(home), profile) for profile in PROFILES]
    assert {tables["a"]["error"] for tables in usable if tables} == {seconds}


@pytest.mark.parametrize(("header", "cell"), [("Value, ‰", "0,060"), ("Value", "0,060 ‰")])
def test_per_mille(home, read, header, cell):
    read(f"{header};Relative error{A}{cell};2")
    assert for_profile(load_register(home), built_in("mp-17-223"))["a"]["value"] == 60


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Volume (ml) at 20 °C", "ml"),
        ("Объём при 20 °С, мл", "мл"),
        ("Index at 20 °C", None),
        ("Content in mg/g", "mg/g"),
        ("mg/kg", "mg/kg"),
        ("Content (k=2), ‰", "‰"),
    ],
)
def test_a_mapped_header_keeps_its_unit(home, read, header, unit):
    assert read(f"{header}{A}0,06", {header: "value"}).problems == []
    assert load_register(home)["a"].get("units", {}).get("value") == unit


@pytest.mark.parametrize(
    "header",
    ["U×10⁻⁵", "U x10-5", "U 1e-5", "Content, mg/g dry", "Content mg per kg", "C, 10⁻³ mg", "% of S"],
)
def test_a_mapped_header_that_is_not_understood_is_refused(read, header):
    assert "a unit or a scale" in said(read(f"{header}{A}2", {header: "value"}).problems)


REFUSED = {
    "header-and-row": (f"Value, ppm;Unit{A}0,0060;%", "given in ppm, but the row's unit is %"),
    "cell-and-row": (f"Value;Error;Unit{A}60 ppm;1;%", "given in ppm"),
    "error-and-row": (f"Error, g;Unit{A}1;mg", "given in g"),
    "unknown-units": (f"Value;Разм.{A}0,0060;% масс.", "seems to hold units"),
    "comma-thousand": (f"Value{A}1,001{B}1500", "a thousand"),
    "point-thousand": (f"Value{A}1.001{B}999", "a thousand"),
    "better-header-below": (f"Value{A}60\n{HEAD}Value, %{B}0,006", "row 3: This header differs"),
    "other-sign-below": (f"Value, ‰{A}1\n{HEAD}Value, %{B}0,006", "row 3: This header differs"),
    **{
        f"ditto-{index}": (f"Value{A}1\nb;{mark};31.01.2029;2", "points at another row")
        for index, mark in enumerate(("-//-", "То же", "〃", "同上", "—»—", "ditto"))
    },
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_doubt_stops_the_import(home, read, case):
    text, message = REFUSED[case]
    assert message in said(read(text).problems)
    assert not home.register.exists()


@pytest.mark.parametrize(
    "text", [f"Value, ppm;Unit{A}60;мг/кг", f"Value;Error, mg;Unit{A}1;2;g", f"Value{A}1,001{B}999,0"]
)
def test_what_agrees_is_no_doubt(read, text):
    assert read(text).problems == []


def test_a_later_list_cannot_strip_a_unit(home, read):
    read(f"Value;Unit{A}0,0060;%")
    before = home.register.read_bytes()
    assert read(f"Value{A}0,0060").unchanged == ["a"]
    for text in (f"Value{A}60", f"Value;Error{A}0,0060;2", "Value\na;C2;31.01.2030;0,0070"):
        assert "has no unit, and the register has this standard in %" in said(read(text).problems)
    assert home.register.read_bytes() == before


def test_a_remembered_mapping_is_named(read):
    assert "earlier import" not in said(read(f"Content{A}1", {"Content": "value"}).notes)
    assert "“Content” is mapped as in an earlier import: Certified value" in said(read(f"Content{B}2").notes)


@pytest.mark.parametrize("target", ["ignore", "keep"])
def test_a_remembered_mapping_never_sets_units_aside(home, read, target):
    read(f"Value;Unit;Pack{A}60;pcs;box", {"Unit": target, "Pack": target})
    assert "seems to hold units" in said(read(f"Value;Pack{B}0,0060;%").problems)
    read(f"Value;Unit{B}0,0060;%")
    assert load_register(home)["b"]["units"] == {"value": "%"}


def test_what_is_replaced_is_named(read):
    read(f"Value{A}1,33299")
    notes = said(read("Value\na;C2;31.01.2029;1,49870").notes)
    assert "“certificate = C1; value = 1.33299” with “certificate = C2; value = 1.49870”" in notes


@pytest.mark.parametrize(("serial", "refused"), [(1234567890123456789, True), (123456789012345, False)])
def test_a_number_too_long_for_a_workbook_is_no_serial(home, tmp_path, serial, refused):
    book = openpyxl.Workbook()
    book.active.append([*HEAD.split(";")[:3], "Serial"])
    book.active.append(["a", "C", date(2029, 1, 31), serial])
    book.save(tmp_path / "list.xlsx")
    problems = RegisterImport(home, tmp_path / "list.xlsx").store().problems
    assert ("has dropped" in said(problems)) == refused
