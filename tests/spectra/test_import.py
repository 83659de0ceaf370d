import random
from decimal import Decimal

import numpy as np
import pytest

from poverka.calc.reflectance import WEIGHTS, integral_reflectance
from poverka.devices.spectra.files import SpectrumFile
from poverka.devices.spectra.formats import parse_spectrum
from poverka.devices.spectra.questions import OpenQuestions
from poverka.devices.spectra.reflectance import reflectance_of
from poverka.model.message import UserError
from poverka.wording.words import LANGUAGES, Words
from support.spectra import (
    WAVENUMBERS,
    asc_text,
    csv_text,
    jcamp_scan,
    jcamp_table,
    jcamp_text,
    percents,
    sp_bytes,
)

# The synthetic reflectance is linear in wavelength, so formula 1 needs no interpolation to predict it.
EXPECTED = np.average(0.5 + 0.01 * (np.linspace(3, 20, 86) - 10), weights=np.array(WEIGHTS, float))
POINTS = list(zip(WAVENUMBERS, percents(), strict=True))
CSV_LINES = csv_text().splitlines(keepends=True)


def parse(content):
    return parse_spectrum(content.encode() if isinstance(content, str) else content)


def imported(content, **units):
    return reflectance_of(SpectrumFile("t1", "", parse(content)), **units)


def rows(pattern, points=POINTS):
    """Write the scan with any of: cm, um, nm, p (per cent) and f (fraction)."""
    return "".join(pattern.format(cm=x, um=1e4 / x, nm=1e7 / x, p=y, f=y / 100) + "\n" for x, y in points)


def commas(text):
    return text.replace(".", ",")


def flat(value, heading="cm-1,%R\n"):
    return heading + rows(f"{{cm}},{value}")


FILES = {
    "sp": sp_bytes(),
    "asc": asc_text(),
    "csv": csv_text(),
    **{f"jcamp-{form}": jcamp_scan(form) for form in ("affn", "pac", "sqz", "dif")},
    "jcamp-pairs": jcamp_text(rows("{cm}, {p};"), count=258, factor=1, form="XYPOINTS=(XY..XY)"),
    "russian-csv": ("Создано как новый набор;Образец 1\nсм-1;%R\n" + commas(rows("{cm};{p}"))).encode(
        "cp1251"
    ),
    "chinese": ("波长(nm)\t反射率(%)\n" + rows("{nm}\t{p}")).encode("gbk"),
    "western": ("Opérateur: Müller, Société\nµm;%R\n" + rows("{um};{p}")).encode("cp1252"),
    "utf-16": ("cm⁻¹\t%R\n" + rows("{cm}\t{p}")).encode("utf-16"),
    "rising": "nm, %R\n" + rows("{nm}, {p}", POINTS[::-1]),
    "quoted-commas": '"λ, мкм","R, %"\n' + commas(rows('"{um}"|"{p}"')).replace("|", ","),
    "comma-and-blank": "cm-1, %R\n" + commas(rows("{cm}| {p}")).replace("|", ","),
    "blanks": "Wavelength (µm) Reflectance (%)\n------\n" + commas(rows("  {um}   {p}")) + "\n1979 Etna\n",
    "hash-heading": "# Resolution 4 nm\n# wavenumber reflectance (fraction)\n" + rows("{cm:e} {f:e}"),
    "two-heading-lines": "Wavelength;Reflectance\num;%\n" + rows("{um};{p}"),
    "thousands": "cm-1;%R\n" + rows("{cm:,};{p}").replace(",", "\xa0").replace(".", ","),
    "per-cent-signs": "cm-1;Reflectance\n" + rows("{cm};{p}%"),
    "named-columns": "No,%R,sigma,cm-1,note\n" + rows("7,{p},0.1,{cm},ok"),
    "empty-first-column": ";cm-1;%R;\n" + rows(";{cm};{p};") + ";;;\n",
    "page-breaks": "cm-1,%R\n"
    + rows("{cm},{p}", POINTS[:99])
    + "\ncm-1,%R\n"
    + rows("{cm},{p}", POINTS[99:]),
    "first-value-absent": "cm-1,%R\n3344.0233,NaN\n" + rows("{cm},{p}"),
    "no-break-spaces": asc_text().replace(" ", "\xa0"),
    "total": csv_text() + "Total,12345.6789\n",
    "numbers-in-the-title": "2026 13\nT-1\ncm-1 %R\n" + rows("{cm} {p}"),
    "ecostress": "Name: Made up\nX Units: Wavelength (micrometers)\nY Units:Reflectance (percent)\n"
    "Number of X Values: 258\n\n" + rows("{um}\t{p}"),
    "usgs": "USGS Digital Spectral Library splib06a\nMade up\n-1.23e34 -1.23e34 -1.23e34\n"
    + rows("{um} {f} 0.0")
    + "21 -1.23e34 -1.23e34\n",
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_reflectance(name):
    result = imported(FILES[name])

    assert result.integral == pytest.approx(EXPECTED, abs=1e-7)
    assert result.warnings == ()


def test_the_reading_follows_from_the_86_values_that_are_kept():
    result = imported(csv_text())

    # 3333 cm⁻¹ is 3.0003 µm, whose value stands for 3.0 µm.
    assert [str(result.values[i]) for i in (0, 35, 85)] == ["0.430003", "0.500000", "0.600000"]
    assert result.reading == round(integral_reflectance(result.values), 6) == Decimal(f"{EXPECTED:.6f}")


def test_dif_and_dup_by_hand():
    """10, three steps of +2; the check 16, 16 again, −3 twice, no change twice; a lone check."""
    text = jcamp_text("1A0KU\n4A6TcT%T\n9c", count=9, first=1, last=9, factor=1)

    assert parse(text).y == (10, 12, 14, 16, 16, -3, -3, -3, -3)


def test_e_is_a_digit_in_squeezed_data():
    assert parse(jcamp_text("1E12E13\n3E14", count=3, first=1, last=3, factor=1)).y == (512, 513, 514)


@pytest.mark.parametrize("form", ["affn", "pac", "sqz", "dif"])
def test_any_numbers_survive_compression(form):
    rng = random.Random(form)
    for count in range(2, 60):
        y = [rng.randint(-(10 ** rng.randrange(7)), 10 ** rng.randrange(7)) for _ in range(count)]
        table = jcamp_table(range(1, count + 1), y, form)

        assert list(parse(jcamp_text(table, count=count, first=1, last=count, factor=1)).y) == y


BOTH_Y = ["percent", "fraction"]


@pytest.mark.parametrize(
    ("content", "asked", "answers"),
    [
        (
            "   258\n" + rows("{nm} {f}") + "\n1979 Etna\n",
            {"x_unit": ["cm-1", "um", "nm"], "y_unit": BOTH_Y},
            {"x_unit": "nm", "y_unit": "fraction"},
        ),
        (jcamp_scan("dif", y_unit="REFLECTANCE"), {"y_unit": BOTH_Y}, {"y_unit": "percent"}),
        (asc_text(y_unit=""), {"y_unit": BOTH_Y}, {"y_unit": "percent"}),
        ("Wavelength,%R\n" + rows("{um},{p}"), {"x_unit": ["um", "nm"]}, {"x_unit": "um"}),
        ("cm-1,%\n" + rows("{cm},{p}"), {"y_unit": ["percent"]}, {"y_unit": "percent"}),
        ("cm-1,T-1\n" + rows("{cm},{p}"), {"y_unit": BOTH_Y}, {"y_unit": "percent"}),
        *(
            (
                f"{title}\n" + rows("{um} {p}"),
                {"x_unit": ["cm-1", "um", "nm"], "y_unit": BOTH_Y},
                {"x_unit": "um", "y_unit": "percent"},
            )
            for title in ("Sample A", "Resolution 4 cm-1", "16 cm-1", "Humidity 45%", "Resolution, cm-1: 16")
        ),
    ],
    ids=range(11),
)
def test_what_the_file_leaves_open_is_asked(content, asked, answers):
    with pytest.raises(OpenQuestions) as raised:
        imported(content)

    assert {question.name: list(question.choices) for question in raised.value.questions} == asked
    assert imported(content, **answers).integral == pytest.approx(EXPECTED, abs=1e-7)


def test_per_cents_that_look_like_fractions_need_confirming():
    with pytest.raises(OpenQuestions, match="look like fractions"):
        imported(flat(0.9))
    result = imported(flat(0.9), y_unit="percent")

    assert result.reading == Decimal("0.009")
    assert "not fractions" in str(result.warnings[0])


DIF = jcamp_scan("dif")
REFUSED = {
    "absorbance": (sp_bytes(y_unit="A"), {}, "absorbance spectrum"),
    "absorbance-despite-flag": (csv_text(heading="cm-1,A"), {"y_unit": "percent"}, "absorbance spectrum"),
    "transmittance": (asc_text(y_unit="%T"), {}, "transmittance spectrum"),
    "transmittance-in-title": ("Transmittance of T-1\n" + rows("{cm} {p}"), {}, "transmittance spectrum"),
    "transmittance-in-russian": ("см-1;Пропускание, %\n" + rows("{cm};{p}"), {}, "transmittance spectrum"),
    "kubelka-munk": (jcamp_scan("pac", y_unit="KUBELKA-MUNK"), {}, "not reflectance"),
    "log": (csv_text(heading="cm-1,Log(1/R)"), {}, "not reflectance"),
    "hertz": (DIF.replace("1/CM", "HZ"), {}, 'x axis is "HZ"'),
    "x-flag": (csv_text(), {"x_unit": "nm"}, 'states "cm-1"'),
    "y-flag": (csv_text(), {"y_unit": "fraction"}, 'states "%R"'),
    "usgs-flag": (FILES["usgs"], {"x_unit": "nm"}, "wavelength, µm"),
    "short": ("".join(CSV_LINES[:-14]), {}, "too short"),
    "short-before-asking": ("cm-1,y\n" + rows("{cm},{p}", POINTS[9:]), {}, "too short"),
    "hole": ("".join(CSV_LINES[:85] + CSV_LINES[100:]), {}, "hole from 4.117 to 4.439"),
    "hole-with-an-island": ("".join(CSV_LINES[:85] + CSV_LINES[99:100] + CSV_LINES[115:]), {}, "hole"),
    "blanked": (
        "cm-1,%R\n" + rows("{cm},{p}", [(x, np.nan if 900 < x < 990 else y) for x, y in POINTS]),
        {},
        "hole",
    ),
    "per-cents-as-fractions": (flat(50, ""), {"x_unit": "cm-1", "y_unit": "fraction"}, "not plausible"),
    "fractions-as-per-cents": (flat(0.5, ""), {"x_unit": "cm-1", "y_unit": "percent"}, "not plausible"),
    "too-bright": (flat(130), {}, "not plausible"),
    "unsorted": ("".join(CSV_LINES[:9] + CSV_LINES[20:] + CSV_LINES[9:20]), {}, "only rise or only fall"),
    "two-scans": (csv_text() + csv_text(0.6), {}, "only rise or only fall"),
    "two-columns": ("cm-1,%R,%R\n" + rows("{cm},{p},{p}"), {}, "3 columns"),
    "comma-twice": ("cm-1,%R\n" + commas(rows("{cm},{p}")), {}, "decimal marks"),
    "spoilt-row": (csv_text().replace("\n500.", "\n505,6O.1\n500."), {}, 'line 260: "505,6O.1"'),
    "spoilt-first-row": (csv_text().replace("3333.0000,", "3333.0000,#"), {}, 'line 3: "#43.0003"'),
    "spoilt-first-x": (csv_text().replace("3333.0000,", "#VALUE!,"), {}, 'line 3: "#VALUE!"'),
    "spoilt-last-row": (csv_text()[:-1] + "x\n", {}, 'line 260: "60.0000x"'),
    "infinite": (flat("1e999"), {}, "Point 1 is infinite"),
    "cut-sp": (sp_bytes()[:-9], {}, "cut short"),
    "cut-asc": (asc_text().rsplit("\r\n", 2)[0] + "\r\n", {}, "257 of its 258"),
    "cut-in-a-number": (csv_text()[:-7], {}, "cut short"),
    "cut-jcamp": (DIF[:-40], {}, "cut short"),
    "cut-library": (FILES["ecostress"].rsplit("\n", 2)[0] + "\n", {}, "257 of its 258"),
    "y-check": (jcamp_text("1A0KU\n4A7", count=4, first=1, last=4), {}, "line 11: The check value"),
    "x-check": (jcamp_scan("pac").replace("\n3223+", "\n2223+"), {}, "x = 2223"),
    "dup-bomb": (jcamp_text("3333A1" + "s99999999999" * 9, count=258), {}, "more points than the 258"),
    "count-bomb": (jcamp_text("3333A1s99999999", count=10**9), {}, "more than 500000"),
    "two-blocks": (DIF + DIF, {}, "several spectra"),
    "no-count": (DIF.replace("NPOINTS", "X"), {}, "##NPOINTS"),
    "image": (b"PEPEDataSet - 4DConst3DInterval".ljust(90), {}, "not a single spectrum"),
    "workbook": (b"PK\x03\x04", {}, "workbook"),
    "empty": ("", {}, "No spectrum"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_its_cause(name):
    content, units, cause = REFUSED[name]
    with pytest.raises(UserError) as raised:
        imported(content, **units)

    assert cause in str(raised.value.message)
    assert not isinstance(raised.value, OpenQuestions)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (sp_bytes(operations=("Created as New Dataset", "Smooth")), "after the scan: Smooth."),
        (sp_bytes(leading=[0]), "one value more"),
        (
            "".join([*CSV_LINES[:50], f"{WAVENUMBERS[48]},\n", *CSV_LINES[51:]]),
            "no value between 3 and 20 µm: 1",
        ),
        ("um,%R\n3,43\n20,60\n", "up to 17 µm apart"),
    ],
    ids=["processed", "leading", "bridged", "coarse"],
)
def test_a_doubt_is_warned_of(content, warning):
    result = imported(content)

    assert result.integral == pytest.approx(EXPECTED, abs=1e-7)
    assert [warning in str(message) for message in result.warnings] == [True]


@pytest.mark.parametrize("name", ["sp", "asc", "csv", "jcamp-dif", "jcamp-affn"])
def test_a_cut_file_never_gives_another_result(name):
    content = FILES[name]
    whole = imported(content).integral
    for length in [*range(0, len(content), 97), *range(len(content) - 40, len(content))]:
        try:
            assert imported(content[:length]).integral == whole
        except UserError:
            continue


@pytest.mark.parametrize("name", FILES)
def test_damage_never_gives_a_traceback(name):
    rng = random.Random(name)
    original = FILES[name].encode() if isinstance(FILES[name], str) else FILES[name]
    scraps = [
        b"",
        b"\n",
        b'"',
        b",",
        b"-",
        b"?",
        b"e999",
        b"nan",
        b"s9999999",
        b"##",
        b"\xff\x7f",
        b"\0",
        b"0",
    ]
    for _ in range(25):
        content = bytearray(original)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(rng.choice([250, len(content)]))
            scrap = rng.choice([*scraps, rng.randbytes(8)])
            content[at : at + rng.choice([0, len(scrap), 30])] = scrap
        try:
            result = imported(bytes(content))
        except UserError as error:
            assert all(Words(language)(error.message) for language in LANGUAGES)
        else:
            assert len(result.values) == 86
            assert -0.01 <= result.integral <= 1.1
