"""Each procedure's own screens."""

import re
from decimal import Decimal
from pathlib import Path

import pytest

from poverka.devices.spectra.questions import CHOICES
from poverka.engine.assess import assess
from support.app import DOWN, ENTER, F6, F8, LEFT, TAB, ctrl, pasted
from support.cases import case
from support.drafts import SAMPLES, in_languages, of_today, sample, saved
from support.typist import Typist

FINISHED = sorted(path.stem for path in SAMPLES.glob("*.toml") if "draft" not in path.stem)


def figures(assessment):
    return sorted(sorted(each.items()) for each in assessment.to_json()["figures"].values())


@pytest.mark.parametrize(("name", "language"), in_languages(FINISHED, ["ru", "zh"]))
def test_every_sample_can_be_typed_and_every_screen_fits(start, name, language):
    app, source = start(language=language), sample(name)

    def footer_is_whole(app):
        assert "…" not in app.screen.rsplit("\n", 1)[1]

    app.watch = footer_is_whole
    Typist(app, source).start().fill()
    assert app.verdict == assess(source).verdict
    typed, whole = figures(app.work.draft.assessment), figures(assess(source))
    assert typed == whole or (app.work.stopped and all(series in whole for series in typed))


@pytest.mark.parametrize(
    "name", ["r142-pass", "jjg-863-fail", "mp-17-223-fail", "mp-042-pass", "mi-206-adsorption"]
)
def test_no_text_bypasses_the_catalogue(start, name):
    """In the pseudo-language every catalogue text is accented, so a plain word is either data or a leak."""
    app, source = start(language="pseudo"), sample(name)
    data = (SAMPLES / f"{name}.toml").read_text(encoding="utf-8")
    allowed = {
        *re.findall(r"[A-Za-z]{3,}", " ".join(re.findall(r'"(.*?)"', data))),
        "Enter",
        "Esc",
        "Del",
        "max",
    }
    seen = set()
    app.watch = lambda app: seen.update(re.findall(r"[A-Za-z]{3,}(?![A-Za-z…])", app.screen))
    Typist(app, source).start().fill()
    for keys in (ctrl("p"), F6, F8, "\x1b[20~", "\x1bOP", ctrl("l")):
        app.press(keys, "\x1b")
    assert not seen - allowed


def index_page(start, tmp_path, *unread):
    session = of_today(case("jjg-periodic"))
    for name in unread:
        session = session.put(("series", name), None)
    return start(saved(session, tmp_path))


def test_minutes_alone_carry_the_degrees_right_across_zero(start, tmp_path):
    app = index_page(start, tmp_path, "QK1-D", "K9-D")
    app.enter("0.01", "59.98", "0.00", "-0 00.02", "355+31.20", "31,22", "355°31.21'", "-4 28 47")
    assert app.readings("QK1-D", "zero") == ["0°00.01′", "359°59.98′", "0°00.00′", "-0°00.02′"]
    assert app.readings("QK1-D") == ["355°31.20′", "355°31.22′", "355°31.21′", "-4°28′47″"]


def test_the_first_reading_needs_its_degrees(start, tmp_path):
    app = index_page(start, tmp_path, "K9-D").enter("+", "43.41")
    assert "whole angle" in app.text and app.readings("K9-D") == []


def test_a_prisms_zero_readings_are_offered_for_its_next_block(start, tmp_path):
    app = index_page(start, tmp_path, "K9-D")
    assert "reuses the 6 readings of QK1 D" in app.text
    app.enter("+")
    assert app.readings("K9-D", "zero") == app.readings("QK1-D", "zero")
    assert (app.session.log[-1]["action"], app.session.log[-1]["raw"]) == ("copied", "QK1-D")
    assert app.work.cell.address == ("series", "K9-D", "readings", 0)


def test_more_zeros_than_the_least_ask_for_as_many_readings(start, tmp_path):
    session = of_today(case("jjg-periodic")).put(("series",), None)
    app = start(saved(session, tmp_path)).press(F6).enter("QK1, D", *["0.01"] * 4)
    app.press(LEFT).enter("0.02", "0.03", "", "355 31.20", *["31.20"] * 5)
    assert (len(app.readings("QK1-D", "zero")), len(app.readings("QK1-D"))) == (6, 6)


@pytest.mark.parametrize(
    ("kind", "has_run", "has_optics"),
    [("initial", True, True), ("periodic", False, True), ("in-service", False, False)],
)
def test_operations_follow_table_1(start, kind, has_run, has_optics):
    app = start().enter("863", kind)
    pages = {page.id: page for page in app.work.pages}
    assert (("series", "run-335") in pages, pages["imaging"].awaits_entry) == (has_run, has_optics)


def test_a_failed_operation_stops_the_sulfur_verification(start, tmp_path):
    session = of_today(case("sulfur-stopped-early"))
    readings = session.get("series", "diluted", "readings")
    app = start(saved(session.put(("series", "diluted", "readings"), None), tmp_path))
    assert "free of sulfur" in app.text
    assert "Next reading in 10:00" in app.enter(readings[0]).text
    assert "ends the verification (clause 3.2)" in app.enter(*readings[1:]).text
    assert app.press(ENTER).work.page.id == "result"


def test_fewer_subranges_need_the_owners_request(start):
    app = start().enter("223", "periodic").press(F6).enter("scope", "1 2")
    assert app.work.cell.address == ("setup", "owner_request") and app.work.cell.required
    assert [point.table["nominal"] for point in app.work.draft.assessment.points] == [1, 5, 10, 60]


def test_masses_alternate_in_grams_or_milligrams(start, tmp_path):
    app = start(saved(of_today(sample("mi-206-draft")), tmp_path))
    name = app.work.page.point.id
    while app.work.cell.place is None:
        app.enter("20.2")
    app.enter("12.30000", "12308.65 mg").press(pasted("12,30865\t12,31722\r12,31722\t12,32581\r"))
    assert app.readings(name, "before") == ["12.30000", "12.30865", "12.31722"]
    assert app.readings(name, "after") == ["12.30865", "12.31722", "12.32581"]


def test_the_stops_their_doses_and_a_density_are_proposed(start):
    app = start().enter("206", "").press(F6).enter("method", "weighing", "1")
    assert [str(point.table["nominal"]) for point in app.work.draft.assessment.points] == [
        "1",
        "0.8",
        "0.6",
        "0.4",
        "0.2",
    ]
    table = app.press(F6).enter("0.6", "", "22.0", "").session.series[0]
    assert (table["doses"], table["density"]) == (20, Decimal("0.8594"))  # 0.8611 − 2·0.00087


def flat(folder, name, percent, heading="cm-1,%R"):
    folder.mkdir(exist_ok=True)
    rows = (f"{wavenumber},{percent}" for wavenumber in range(3400, 480, -4))
    (folder / name).write_text("\n".join([heading, *rows]) + "\n")


@pytest.fixture
def unscanned(start, tmp_path):
    return start(saved(of_today(case("trm-pass")).put(("series", "T-1"), None), tmp_path))


def test_a_folder_of_spectra_becomes_a_series(unscanned, tmp_path):
    app = unscanned
    for number in range(5):
        flat(tmp_path / "scans", f"t1-{number}.csv", f"96.{number}")
    app.press(ctrl("o"), f"{tmp_path}/sc", TAB)
    assert Path(app.shell.top.line.text) == tmp_path / "scans"
    assert "0.962000 t1-2.csv" in app.press(ENTER).text
    assert app.press(ENTER).readings("measure-T-1") == [f"0.96{n}000" for n in range(5)]
    assert app.verdict == "pass" and "█" in app.screen and "20 µm" in app.screen
    spectra = app.session.get("series", "measure-T-1", "spectra")
    assert [(s["name"], len(s["sha256"]), len(s["values"])) for s in spectra] == [
        (f"t1-{n}.csv", 64, 86) for n in range(5)
    ]


def test_open_units_are_asked_and_a_file_taken_twice_is_named(unscanned, tmp_path):
    for name in ("a1.txt", "a2.txt"):
        flat(tmp_path / "scans", name, "96.5", heading="scan")
    app = unscanned.press(ctrl("o")).enter(tmp_path / "scans" / "a")
    for answer in ("cm-1", "percent"):
        if "Record these" not in app.text:
            app.enter(CHOICES[answer])
    assert "0.965000 a2.txt ?" in app.text and "a1.txt" in app.text.partition("a2.txt ?")[2]


def test_a_transmittance_file_is_refused_with_its_name(unscanned, tmp_path):
    flat(tmp_path / "scans", "film.csv", "96.5", heading="cm-1,%T")
    app = unscanned.press(ctrl("o")).enter(tmp_path / "scans")
    assert "film.csv" in app.text and "ransmittance" in app.text and app.readings("measure-T-1") == []


def test_the_reflectometer_page_gives_the_mean_to_key_in(start, tmp_path):
    session = of_today(case("trm-pass")).put(
        ("series", "T-1", "readings"), list(map(Decimal, ["0.96", "0.97", "0.95", "0.96", "0.97"]))
    )
    assert (
        "Key 0.962 into the reflectometer"
        in start(saved(session.put(("series", "E-1"), None), tmp_path)).text
    )


def test_a_bench_helper_answers_as_it_is_filled_in(app):
    app.press(F8, ENTER).enter("10.0")
    assert "1.347824" in app.text  # R 142, Table 4


def test_every_helper_opens(app):
    app.press(F8)
    titles = [app.shell.words(item.title) for item in app.shell.top.shown()]
    app.press("\x1b")
    for number, title in enumerate(titles):
        assert title[:60] in app.press(F8, DOWN * number, ENTER).screen.split("\n")[0]
        app.press("\x1b")


def test_a_further_pair_in_one_series_does_not_change_the_next(start, tmp_path):
    app = index_page(start, tmp_path, "QK1-F")  # the others have six of each
    app.enter(*["0.01"] * 4, "355+25.73")
    assert (len(app.readings("QK1-F", "zero")), app.readings("QK1-F")) == (4, ["355°25.73′"])


def test_a_zero_corrected_after_it_was_reused_draws_a_warning(start, tmp_path):
    app = index_page(start, tmp_path, "K9-d").enter("+")
    app.press(F6).enter("QK1 d")
    assert app.work.page.point.id == "QK1-d"
    app.work.go_to(("series", "QK1-d", "zero", 0))
    findings = app.enter("0.05", "").work.draft.assessment.findings
    assert [f.series for f in findings if "no longer agree" in str(f.message)] == ["K9-d"]


def test_the_last_run_shows_the_micrometers_run(start, tmp_path):
    app = start(saved(of_today(case("jjg-initial")), tmp_path))
    app.work.open_page(("series", "run-25"))
    assert "+0.96″ is within the limit (±1.8″)" in app.text  # Annex B


def test_two_pasted_columns_of_masses_go_side_by_side(start, tmp_path):
    whole = session = of_today(case("doser-weighing"))
    for key in ("before", "after", "room_temperature"):
        session = session.put(("series", "dose-1.0", key), None)
    app = start(saved(session, tmp_path)).enter("20.2")
    for key in ("before", "after"):
        app.press(pasted("\r".join(map(str, whole.get("series", "dose-1.0", key)))))
    assert app.enter("20.4").session.series[0] == whole.series[0]


def test_a_spectrum_taken_twice_stays_a_warning_and_a_whole_series_takes_no_second_folder(
    unscanned, tmp_path
):
    for number in (0, 1, 2, 3):
        flat(tmp_path / "scans", f"t1-{number}.csv", f"96.{number}")
    app = unscanned.press(ctrl("o")).enter(tmp_path / "scans" / "t1-0.csv", "")
    app.press(ctrl("o"), ENTER, ENTER)
    assert any("one scan counts twice" in str(f.message) for f in app.work.draft.assessment.findings)
    assert "whole already" in app.press(ctrl("o"), ENTER).text and len(app.readings("measure-T-1")) == 5


def test_sulfur_may_be_typed_in_percent_and_the_room_asks_what_the_registry_will(start):
    app = start().enter("223", "periodic").press(F6).enter("room", "21", "45", "748 mmHg", "220")
    assert set(app.session.conditions[0]) == {"time", "temperature", "humidity", "pressure", "voltage"}
    app.press(F6).enter("standards", "Meter", "C-1", "31.01.2099", "0.3", "2")
    app.enter("Balance", "C-1", "31.01.2099", "0.01", "ULSD-10", "C-2", "31.01.2099", "0,00102 %")
    assert app.session.get("standards", "ULSD-10", "value") == Decimal("10.2")
