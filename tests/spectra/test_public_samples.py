"""Files from real instruments and libraries, against what other readers make of them."""

import tomllib
from pathlib import Path

import numpy as np
import pytest

from poverka.calc.reflectance import WEIGHTS
from poverka.devices.spectra.files import read_spectrum, spectrum_files
from poverka.devices.spectra.reflectance import reflectance_of

FOLDER = Path(__file__).parents[3] / "shared" / "spectra"
if not (FOLDER / "expected.toml").is_file():
    pytest.skip("the public sample spectra are not beside the checkout", allow_module_level=True)
EXPECTED = tomllib.loads((FOLDER / "expected.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_sample_reads_as_other_readers_read_it(name):
    spectrum, expected = read_spectrum(FOLDER / name).spectrum, EXPECTED[name]
    x, y = spectrum.x, spectrum.y
    keys = ("points", "x_first", "x_last", "y_first", "y_last", "y_min", "y_max")

    assert [len(x), x[0], x[-1], y[0], y[-1], min(y), max(y)] == pytest.approx(
        [expected[key] for key in keys], rel=1e-9
    )
    assert (spectrum.x_unit, spectrum.y_unit) == (expected["x_unit"], expected["y_unit"])


def test_the_folder_lists_the_samples_and_not_the_notes():
    assert {path.name for path in spectrum_files(FOLDER)} == set(EXPECTED)


@pytest.mark.parametrize(
    ("name", "layout", "per_um", "units"),
    [
        ("usgs_quartz.asc", {"skiprows": 16}, 1, {}),
        (
            "relab_reflectance.asc",
            {"skiprows": 1, "max_rows": 2822},
            1000,
            {"x_unit": "nm", "y_unit": "fraction"},
        ),
    ],
)
def test_library_integral_agrees_with_numpy(name, layout, per_um, units):
    table = np.loadtxt(FOLDER / name, usecols=(0, 1), **layout)
    x, y = table[table[:, 1] > -1].T
    expected = np.average(np.interp(np.linspace(3, 20, 86), x / per_um, y), weights=np.array(WEIGHTS, float))

    assert reflectance_of(read_spectrum(FOLDER / name), **units).integral == pytest.approx(expected, rel=1e-9)


def test_a_mistyped_factor_and_later_processing_are_warned_of():
    (factor,) = read_spectrum(FOLDER / "jcamp_difdup_polystyrene.jdx").spectrum.warnings
    (history,) = read_spectrum(FOLDER / "pe_ir_specio.sp").spectrum.warnings

    assert "YFACTOR" in str(factor)
    assert "Atmospheric Correction, Absorbance" in str(history)
