"""What the app does to save keys: sharing out spectra, taking weights, proposing temperatures."""

from decimal import Decimal

import pytest

from poverka.devices.connections import simulated_connection
from poverka.devices.steady import SteadyWeight
from support.app import DOWN, ENTER, ctrl
from support.drafts import of_today, sample, saved
from support.spectra import csv_text

LEVELS = (0.9, 0.7, 0.5, 0.3, 0.1)


@pytest.fixture
def measures(start, tmp_path):
    app = start(saved(of_today(sample("mp-042-pass")).put(("series",), None), tmp_path))
    app.work.go_to(("series",))
    return app


def scans(folder, name):
    folder.mkdir()
    for measure, level in enumerate(LEVELS, 1):
        for repeat in range(1, 6):
            stem = name.format(measure=measure, repeat=repeat, number=5 * measure + repeat - 5)
            (folder / f"{stem}.csv").write_text(csv_text(level + repeat / 10_000), "utf-8")
    return folder


def levels(app):
    return {t["measure"]: [round(float(value), 1) for value in t["readings"]] for t in app.session.series}


@pytest.mark.parametrize("name", ["T{measure}_{repeat}", "{repeat} мера Т-0{measure}"])
def test_a_folder_of_spectra_is_shared_out_by_name(measures, tmp_path, name):
    folder = scans(tmp_path / "scans", name)
    (folder / "T10_1.csv").write_text(csv_text(), "utf-8")

    measures.press(ctrl("o")).enter(folder)
    assert f"Measure T-5 {name.format(measure=5, repeat=1)}.csv" in measures.text
    assert "whole already: T10_1.csv" in measures.text and not measures.session.series
    measures.press(ENTER)

    assert levels(measures) == {f"T-{n}": [level] * 5 for n, level in enumerate(LEVELS, 1)}
    assert not measures.press(ctrl("z")).enter("Another set of measures").session.series


def test_a_measure_that_is_whole_takes_no_more_of_the_folder(measures, tmp_path):
    folder = scans(tmp_path / "scans", "T{measure}_{repeat}")
    measures.press(ctrl("o")).enter(folder / "T1", "")

    measures.press(ctrl("o"), ENTER)
    assert "whole already: T1_1.csv" in measures.text

    assert [len(values) for values in levels(measures.press(ENTER)).values()] == [5] * 5


@pytest.mark.parametrize(("keys", "counts"), [("", [5] * 5), (DOWN, [25])])
def test_spectra_whose_names_say_nothing_are_asked_about(measures, tmp_path, keys, counts):
    measures.press(ctrl("o")).enter(scans(tmp_path / "scans", "scan{number}"), keys, "")

    assert [len(values) for values in levels(measures).values()] == counts
    assert levels(measures)["T-1"][:5] == [0.9] * 5


def taken(*displays):
    steady, weights = SteadyWeight(), []
    for display in map(Decimal, displays):
        if steady.hear(display):
            steady.took(display)
            weights.append(str(display))
    return weights


def test_a_load_is_taken_once_and_only_at_rest():
    passing, resting = ["8.9000"] * 3, ["8.9370"] * 20
    assert taken(*["0.0000"] * 9, *["8.8515"] * 9, *passing, *resting) == ["8.8515", "8.9370"]


def test_the_same_load_is_new_after_the_pan_was_empty():
    assert taken(*["8.8515"] * 5, *["0.0031"] * 9, *["-2.5000"] * 9, *["8.8515"] * 5) == ["8.8515"] * 2


def test_evaporation_is_no_new_load():
    assert len(taken(*(Decimal("8.8515") - Decimal("0.0001") * (n // 3) for n in range(300)))) == 1


def test_a_stop_of_a_doser_needs_no_f5_and_its_temperatures_are_proposed(start, tmp_path, monkeypatch):
    monkeypatch.setattr("poverka.tui.desk.SECONDS", 0)
    session = of_today(sample("mi-206-weighing"))
    app = start(saved(session.put(("series",), session.series[:1]), tmp_path))
    app.shell.lab.desk.connect(simulated_connection("balance"))
    app.work.go_to(("series",))

    app.command("stable new weight").enter(*[""] * 7)
    app.until(lambda: len(app.session.series[1].get("after", ())) == 10)

    stop = app.session.series[1]
    assert (stop["temperature"], stop["balance_temperature"]) == (Decimal("20.2"), Decimal("20.3"))
    assert stop["room_temperature"] == [Decimal("20.3")]
    assert app.work.cell.proposed() is None  # the room after the weighings has to be read
    # Ten doses of 8 mm³ at 0.861 g/cm³.
    for before, after in zip(stop["before"], stop["after"], strict=True):
        assert abs(after - before - Decimal("0.0689")) < Decimal("0.0002")
