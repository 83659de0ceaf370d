"""Where the cursor goes after an entry, and what the screen says before one."""

from random import Random

import pytest

from poverka.tui.pages.series import SeriesPage
from poverka.tui.text import pad_apart, width
from support.app import DOWN, ENTER, PAGE_DOWN, PAGE_UP, TAB
from support.drafts import of_today, sample, saved
from support.typist import R142_KEYS

SAMPLES = ("r142-pass", "jjg-863-pass", "mi-206-weighing", "mp-17-223-pass", "oiml-r76-pass")


@pytest.mark.parametrize("key", [ENTER, DOWN])
def test_the_registry_number_year_and_place_cost_two_moving_keys(start, key):
    app = start().enter(*R142_KEYS["home"], *R142_KEYS["instrument"])

    app.press(PAGE_UP, f"12345-20{key}", f"2019{key}", f"Shop 2{key}", PAGE_DOWN).enter("0.0002")

    instrument = app.session.instrument
    assert (instrument.registry_number, instrument.year) == ("12345-20", 2019)
    assert app.session.head.place == "Shop 2"
    assert [str(value) for value in app.session.setup.values()] == ["0.0002"]


def test_the_arrow_stays_on_the_page_after_its_last_required_field(start):
    app = start().enter(*R142_KEYS["home"], *R142_KEYS["instrument"][:-1])

    app.press("12", DOWN).enter("12345-20")

    assert app.session.instrument.registry_number == "12345-20"


@pytest.mark.parametrize("name", SAMPLES)
def test_no_optional_field_leads_off_its_page(start, tmp_path, name):
    work = start(saved(of_today(sample(name)), tmp_path)).work
    asides = [(page, cell) for page in work.pages for cell in page.cells if page.is_aside(cell)]
    assert len(asides) > 10

    for page, cell in asides:
        work.show(page, cell)
        work.skip(cell)
        assert work.page is page, cell.id
        assert work.cursor != cell.id
        assert not (work.cell.place and work.cell.value is not None)


def test_an_empty_enter_after_the_first_prism_moves_on(start, tmp_path):
    session = of_today(sample("jjg-863-pass")).put(("series",), None).put(("setup", "prisms"), None)
    app = start(saved(session, tmp_path))
    app.work.open_page("prisms")

    app.enter("", "1.51", "", "", "", "1.51")
    assert "Tab offers ZF1, ZF6. Enter alone goes on." in app.text
    app.enter("")
    assert list(app.session.get("setup", "prisms")) == ["K5"]
    assert app.work.page.id != "prisms"

    app.work.go_to(("setup", "prisms"))
    app.work.cursor = "new"
    app.press(TAB, ENTER)
    assert list(app.session.get("setup", "prisms")) == ["K5", "ZF1"]


def test_an_angle_cell_says_what_a_number_alone_stands_for(start, tmp_path):
    session = of_today(sample("jjg-863-pass"))
    series = next(table["id"] for table in session.series if table["step"] == "index")
    app = start(saved(session.put(("series", series, "zero"), None), tmp_path))
    app.work.go_to(("series", series, "zero"))

    assert "Type as 354 20.09; a number alone is minutes" in app.text
    assert "= 0°00.736′ a number alone is minutes" in app.press("0.736").text


@pytest.mark.parametrize("endings", [("ПП-В", "ПП-И", "ПП-Т"), ("ПП-1 вода", "ПП-2 изооктан", "ПП-3 толуол")])
def test_standards_whose_names_begin_alike_are_told_apart(start, tmp_path, endings):
    session = of_today(sample("r142-draft"))
    references = [name for name, table in session.standards.items() if "value" in table]
    tables = [session.standards[name] for name in references]
    for name in references:
        session = session.put(("standards", name), None)
    for id, table, ending in zip(("ГСО-8123", "ГСО-8123-2", "ГСО-8123-3"), tables, endings, strict=False):
        name = f"ГСО 8123-2002 показателя преломления жидкостей, комплект {ending}"
        session = session.put(("standards", id), {**table, "name": name})
    app = start(saved(session.put(("series",), None), tmp_path), language="ru")
    app.work.open_page("standards")

    sidebar, form = zip(*(row.split("││") for row in app.screen.split("\n") if "││" in row), strict=True)
    for ending in endings:
        assert any(ending[:4] in row for row in sidebar), app.screen
        assert any(ending[:4] in row for row in form), app.screen
    app.work.show(next(page for page in app.work.pages if isinstance(page, SeriesPage)))
    assert endings[0][:4] in app.screen.split("\n")[1].split("╮╭")[1]


def test_two_texts_that_differ_are_never_cut_to_the_same():
    rng = Random(1)
    for _ in range(500):
        stem, rest = ("".join(rng.choices("ab 糖-", k=rng.randrange(40))) for _ in range(2))
        texts, room = [f"{stem}1{rest}", f"{stem}2{rest}"], rng.randrange(8, 30)
        one, other = (pad_apart(text, room, texts) for text in texts)
        assert one != other, (texts, room)
        assert width(one) == width(other) == room
