"""The PDF as a file: its pages, fonts, logo, embedded session and bytes; and the text preview."""

import base64
import io
import os
import random
import subprocess
import sys
from datetime import UTC, datetime
from decimal import Decimal

import pytest
from PIL import Image
from pypdf import PdfReader
from wcwidth import wcswidth

from poverka.engine.assess import assess
from poverka.lab.issuing.papers import heading_of, paper_language, preview_paper, render_worksheet
from poverka.lab.session_files import load
from poverka.model.message import UserError
from poverka.papers.embedded import embedded_session
from poverka.sessions.seal import content_hash
from poverka.sessions.writing import session_bytes
from poverka.wording.words import LANGUAGES
from poverka.wording.wrapping import wrap
from support.cases import PATHS, case
from support.papers import pages, pdf, text
from support.pdf import pdf_characters, pdf_text

MM = 72 / 25.4
NAMES = [
    ("number",), ("verifier",), ("organization",), ("remarks",), ("instrument", "owner"),
    ("standards", "water", "name"), ("standards", "water", "certificate"), ("series", "water-first", "void"),
]  # fmt: skip


def issued(session, **heading):
    time = datetime(2026, 3, 12, 15, 30, tzinfo=UTC)
    table = {"time": time, "hash": content_hash(session), "language": "ru", "heading": heading}
    return session.put(("issued",), table)


def named(name):
    session = case("r142-measured-again")
    for address in NAMES:
        session = session.put(address, name)
    return session


@pytest.mark.parametrize("name", ["**a** __b__ --c-- [d](e) {nb} {number} x_y", "(a) \\ <b>&amp; ]]> %PDF"])
def test_users_text_stays_text(name):
    for paper in ("protocol", "certificate"):
        content = pdf(named(name), paper)
        assert f"Owner {name}" in pdf_text(content)
        assert name in PdfReader(io.BytesIO(content)).xmp_metadata.dc_title["x-default"]


def test_control_codes_do_nothing():
    assert "Owner a b\ufffdc\ufffd[1m" in pdf_text(pdf(named("a\nb\x01c\x1b[1m")))


@pytest.mark.parametrize(
    "name",
    ["Щ" * 300, "示例光学玻璃有限公司（第二分公司），" * 25, "long name " * 700],
    ids=["word", "zh", "pages"],
)
def test_long_names_wrap_within_the_margins_and_lose_nothing(name):
    content = pdf(named(name).put(("instrument", "owner"), name + "§"))
    for page in pdf_characters(content):
        assert all(c.x0 > 19 * MM and c.x1 < 199 * MM and 3 * MM < c.y0 < 290 * MM for c in page)
        spots = [(round(c.x0), round(c.matrix[5] / 3)) for c in page if c.width > 2.5]
        assert len(spots) == len(set(spots))  # nothing is printed over anything else
    owner = pdf_text(content).partition("Owner")[2].partition("§")[0]
    assert owner.count(name[0]) >= name.count(name[0])


def test_wide_readings_are_never_cut():
    session = case("doser-weighing")
    address = ("series", session.series[0]["id"], "before")
    readings = [value + Decimal("0.000000001") for value in session.get(*address)]
    printed = pdf_text(pdf(session.put(address, readings)))
    assert all(f"{value} " in printed for value in readings)


@pytest.mark.parametrize("reading", ["1e400", "-1e-400", "0", "1." + "3" * 90])
def test_any_finite_reading_can_be_printed(reading):
    session = case("r142-pass").put(("series", "water", "readings", 0), Decimal(reading))
    assert "End of document" in pages(session)[-1] and "End of document" in text(session)


@pytest.mark.parametrize(
    "name", ["r142-brix", "jjg-in-service", "sulfur-initial", "trm-pass", "doser-adsorption"]
)
def test_a_draft_that_lacks_anything_still_has_a_protocol(name):
    def addresses(value, address=()):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            key = item["id"] if address == ("series",) else key
            if key not in ("id", "procedure", "format"):
                yield (*address, key)
                if isinstance(item, dict) or (isinstance(item, list) and key in ("series", "conditions")):
                    yield from addresses(item, (*address, key))

    whole, chance = case(name), random.Random(name)
    # A standard or prism that a series names cannot be missing: such a file is refused.
    removable = [a for a in addresses(whole.data) if a[0] not in ("standards", "setup") or len(a) > 2]
    removable = [a for a in removable if a[:2] != ("setup", "prisms") or len(a) > 3]
    for count in (1, 3, 10, 30, len(removable)):
        session = whole
        for address in chance.sample(removable, count):
            if session.get(*address) is not None:
                session = session.put(address, None)
        assert "End of document" in text(session)
    assert "INCOMPLETE" in pages(session)[0]


def test_chinese_wraps_between_characters_but_not_before_a_stop():
    assert wrap("一二三，四（五六）七", 6, wcswidth) == ["一二", "三，四", "（五", "六）七"]
    assert wrap("at most 20.3 °C", 12, len) == ["at most", "20.3 °C"]


@pytest.mark.parametrize(
    ("address", "place"),
    [
        (("instrument", "owner"), "Owner"),
        (("standards", "water", "certificate"), "Water CRM, Certificate"),
        (("conditions", 0, "void"), "Room record 1"),
    ],
)
def test_a_missing_glyph_is_an_error_that_says_where(address, place):
    with pytest.raises(UserError, match=rf"^{place}: .*“ก” \(U\+0E01 THAI"):
        pdf(case("r142-pass").put(address, "aกb"))


def test_a_missing_glyph_in_the_settings_is_named_too():
    with pytest.raises(UserError, match=r"^Settings, Address: .*U\+1F600"):
        pdf(case("r142-pass"), address="😀")


def test_the_chinese_font_is_embedded_only_when_needed():
    for language in ("en", "ru"):
        for name in ("r142-brix", "jjg-initial", "sulfur-initial", "trm-pass", "doser-mixtures-99"):
            assert b"Noto" not in pdf(case(name), language=language)
    assert b"Noto" in pdf(case("r142-pass").put(("instrument", "owner"), "示例"))


def test_a_paper_holds_its_session(tmp_path, eventful):
    for paper in ("protocol", "certificate"):
        (tmp_path / "a.pdf").write_bytes(content := pdf(eventful, paper))
        assert embedded_session(content) == session_bytes(eventful)
        assert pdf(load(tmp_path / "a.pdf"), paper) == content
    reader = PdfReader(io.BytesIO(content))
    assert reader.root_object["/AF"][0].get_object()["/AFRelationship"] == "/Source"
    assert b"<pdfaid:part>3</pdfaid:part>" in reader.xmp_metadata.stream.get_data()


def test_a_damaged_pdf_gives_an_error_or_the_whole_session(capsys):
    session = case("r142-pass")
    content = pdf(session)
    start = content.index(b"stream", content.index(b"/EmbeddedFile\n") - 300)
    damaged = [content[:size] for size in (5, 200, len(content) // 2)]
    damaged += [content[:at] + b"\0\0" + content[at + 2 :] for at in range(start, start + 900, 45)]
    refused = 0
    for item in damaged:
        try:
            assert embedded_session(item) == session_bytes(session)
        except UserError as error:
            refused += "damaged" in str(error)
    assert refused > 10
    assert capsys.readouterr().err == ""


def test_a_worksheet_holds_no_session():
    with pytest.raises(UserError, match="holds no session"):
        embedded_session(render_worksheet(case("r142-pass").profile, "initial", language="en", settings={}))


def test_an_issued_session_gives_the_same_bytes_anywhere(tmp_path):
    Image.new("RGB", (40, 20), "navy").save(tmp_path / "logo.png")
    heading = heading_of(
        {"organization": "示例", "address": "Old Street", "logo": str(tmp_path / "logo.png")}
    )
    session = issued(case("r142-pass"), **heading.table())
    (tmp_path / "a.toml").write_bytes(session_bytes(session))
    command = "import sys; from poverka.cli.main import main; sys.exit(main())"
    subprocess.run(
        [sys.executable, "-c", command, "protocol", tmp_path / "a.toml", "-o", tmp_path / "a.pdf"],
        env={**os.environ, "TZ": "XXX-11", "PYTHONHASHSEED": "7"},
        check=True,
    )
    content = pdf(session, language="ru", address="New Street", logo="gone.png")
    assert content == (tmp_path / "a.pdf").read_bytes()
    assert "Old Street" in pdf_text(content) and "Выдано 12.03.2026 15:30" in pdf_text(content)
    assert PdfReader(io.BytesIO(content)).xmp_metadata.xmp_create_date == datetime(2026, 3, 12, 15, 30)


def test_an_issued_verdict_that_no_longer_follows_is_marked():
    assert text(issued(case("r142-pass")).put(("issued", "verdict"), "fail")).startswith("!! NOT AS ISSUED")


def test_the_heading_of_an_unissued_paper_has_the_sessions_organisation():
    printed = pdf_text(pdf(case("r142-pass"), organization="Another Lab", address="1 Example Street"))
    assert printed.startswith("Example Metrology Lab 1 Example Street") and "Another" not in printed


def test_the_order_of_languages():
    session, lab = case("jjg-periodic"), {"paper_language": "en"}
    assert paper_language(session, {}) == "zh"
    assert paper_language(session, lab) == "en"
    assert paper_language(issued(session), lab) == "ru"
    assert paper_language(issued(session), lab, "zh") == "zh"
    with pytest.raises(UserError, match="en, ru, zh"):
        paper_language(session, lab, "de")


@pytest.mark.parametrize(
    ("mode", "name"),
    [("RGBA", "a.png"), ("CMYK", "a.jpg"), ("P", "a.png"), ("I;16", "a.png"), ("1", "a.png")],
)
def test_a_logo_is_made_small_and_printed(tmp_path, mode, name):
    Image.new(mode, (2400, 600)).save(tmp_path / name)
    heading = heading_of({"logo": str(tmp_path / name), "address": " ", "theme": "light"})
    assert list(heading.table()) == ["logo"]
    picture = Image.open(io.BytesIO(base64.b64decode(heading.logo)))
    assert (picture.format, picture.size) == ("PNG", (500, 125))
    content = pdf(case("r142-pass"), logo=str(tmp_path / name))
    assert len(PdfReader(io.BytesIO(content)).pages[0].images) == 1


def test_a_bad_logo_is_named(tmp_path):
    (tmp_path / "logo.png").write_bytes(b"\x89PNG\r\n\x1a\n and no more")
    with pytest.raises(UserError, match=r"Logo file: .*logo\.png: This is not a sound PNG"):
        heading_of({"logo": str(tmp_path / "logo.png")})
    with pytest.raises(UserError, match="No such file"):
        heading_of({"logo": str(tmp_path / "gone.png")})
    with pytest.raises(UserError, match=r"issued\.heading\.logo"):
        pdf(issued(case("r142-pass"), logo="не base64"))


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("name", ["r142-measured-again", "jjg-initial", "doser-adsorption", "trm-pass"])
def test_a_preview_fits_its_width_and_cuts_no_reading(name, language):
    session = case(name).put(("instrument", "owner"), "示例光学玻璃有限公司" * 9)
    assessment = assess(session)
    readings = [str(v) for series in session.series for v in series.get("readings", series.get("after", ()))]
    for width in (12, 40, 76):
        lines = preview_paper(assessment, "protocol", language=language, settings={}, width=width)
        lines += preview_paper(assessment, "certificate", language=language, settings={}, width=width)
        assert all(0 <= wcswidth(line) <= width for line in lines)
        shown = " ".join(lines).replace(",", ".").replace("−", "-")
        assert width < 40 or all(reading in shown for reading in readings)


def test_a_preview_does_not_import_fpdf():
    script = """
import sys
from poverka.lab.session_files import load
from poverka.lab.issuing.papers import preview_paper
from poverka.engine.assess import assess
assert preview_paper(assess(load(sys.argv[1])), "protocol", language="zh", settings={}, width=76)
assert not {"fpdf", "PIL", "pypdf"} & set(sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script, PATHS["trm-pass"]], check=False).returncode == 0
