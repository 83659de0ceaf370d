import hashlib
import json
import shutil
from decimal import Decimal as D
from fractions import Fraction

import pytest
from pypdf import PdfReader

from poverka.calc import gum, reflectance, statistics, sucrose, trigonometry
from poverka.cli.main import main
from poverka.engine.catalog import built_in, checked_profile
from poverka.engine.formula import operators, quantities
from poverka.lab.selftest import run as api
from poverka.lab.selftest.checksum import checksum, installed_files
from support.cases import NAMES, PATHS


def pdf_text(path):
    return "".join(page.extract_text() for page in PdfReader(path).pages).replace("\0", "")


@pytest.mark.parametrize(("language", "passed"), [("en", "PASSED"), ("ru", "ПРОЙДЕНО"), ("zh", "通过")])
def test_a_sound_copy_passes_and_reports(tmp_path, capsys, language, passed):
    assert main(["selftest", "--lang", language, "-o", str(tmp_path / "report.pdf")]) == 0
    for text in (capsys.readouterr().out, pdf_text(tmp_path / "report.pdf")):
        for wanted in (passed, checksum(installed_files()), "scipy", "98394", *NAMES):
            assert wanted in text


def test_every_stored_figure_is_compared():
    stored = [json.loads(PATHS[name].with_suffix(".json").read_text(encoding="utf-8")) for name in NAMES]
    sections = [section for section in api.selftest().sections if section.title in NAMES]

    assert [sum(one.gap is not None for one in section.shown(everything=True)) for section in sections] == [
        len(case["summary"]) + sum(map(len, case["figures"].values())) for case in stored
    ]


@pytest.fixture
def compiled_afresh():
    """A compiled formula holds the functions that it calls."""
    for cached in (built_in, checked_profile):
        cached.cache_clear()
    yield
    for cached in (built_in, checked_profile):
        cached.cache_clear()


@pytest.mark.usefixtures("compiled_afresh")
@pytest.mark.parametrize(
    ("module", "name", "broken"),
    [
        (gum, "welch", lambda combined, parts: parts[0][1]),
        (statistics, "mean", max),
        (trigonometry, "sin", lambda x: x),
        (operators, "_power", lambda base, exponent: base * exponent),
        (
            sucrose,
            "INDICES",
            (*sucrose.INDICES[:333], sucrose.INDICES[333] + D("1e-6"), *sucrose.INDICES[334:]),
        ),
        (reflectance, "WEIGHTS", (*reflectance.WEIGHTS[:40], D("0.885"), *reflectance.WEIGHTS[41:])),
        (quantities, "factor", lambda source, target: Fraction(1)),
    ],
)
def test_a_broken_formula_fails_it(monkeypatch, capsys, module, name, broken):
    monkeypatch.setattr(module, name, broken)

    assert main(["selftest"]) == 1
    said = capsys.readouterr().out
    assert "DIFFERS" in said
    assert "FAILED" in said


def test_an_exception_fails_it_and_the_report_says_so(monkeypatch, tmp_path):
    monkeypatch.setattr(gum, "coverage_factor", lambda dof: 1 / 0)

    assert main(["selftest", "-o", str(tmp_path / "report.pdf")]) == 1
    text = pdf_text(tmp_path / "report.pdf")
    assert "ZeroDivisionError" in text
    assert "THE SELF-TEST FAILED" in text


@pytest.mark.parametrize("lost", ["trm-drift.toml", "trm-drift.json", "trm-drift.*"])
def test_a_lost_case_fails_it(monkeypatch, tmp_path, lost):
    shutil.copytree(api.PROFILES, tmp_path / "cases", ignore=shutil.ignore_patterns(lost))
    monkeypatch.setattr(api, "PROFILES", tmp_path / "cases")
    monkeypatch.setattr(api, "LEAST_CASES", len(NAMES))

    assert not api.selftest().passed


def test_the_checksum_follows_the_content_and_not_the_line_ends(tmp_path):
    def of(content):
        (tmp_path / "a.py").write_bytes(content)
        return checksum({"calc/a.py": tmp_path / "a.py"})

    listing = hashlib.sha256(b"x = 1\n").hexdigest() + "  calc/a.py\n"
    assert (
        of(b"x = 1\n") == of(b"x = 1\r\n") == hashlib.sha256(listing.encode()).hexdigest() != of(b"x = 2\n")
    )
    assert {
        "calc/gum.py",
        "engine/assess.py",
        "profiles/mp-042/profile.toml",
    } <= installed_files().keys()
