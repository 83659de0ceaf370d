import random
import shlex

import pytest

from poverka.cli.main import main
from poverka.lab.bench.templates import TEMPLATES
from poverka.lab.bench.tools import TOOLS
from poverka.model.entry import parse_entry
from poverka.model.message import UserError
from poverka.wording.words import LANGUAGES, PLACEHOLDER, Words


@pytest.fixture(autouse=True)
def english(tmp_path, monkeypatch):
    monkeypatch.setenv("POVERKA_HOME", str(tmp_path))
    monkeypatch.setenv("POVERKA_LANG", "en")


ANSWERS = {
    "brix-to-index 20": ["1.363842", "0.030856"],
    "index-to-brix 1,347824": ["10.000 %"],
    "brix-correction -0,1 30": ["+0.740 %", "0.640 %", "edge column"],
    # Table 4 gives Δn = 0.014838 at 10 %: half of this stock's.
    "sucrose-dilution 0.029676 10": ["Stock solution: 250.00 ml", "water: 250.00 ml"],
    "sucrose-dilution 0.059352 10 80": ["Stock solution: 20.00 ml", "water: 60.00 ml", "at least 100 ml"],
    "reference-liquids": ["1.4967   Toluene", "certificate"],
    "immersion 1.72": ["Methylene iodide (n = 1.74)", "next higher"],
    "immersion 1.8": ["sulfur", "not above"],
    "lines": ["587.56 nm  d  He", "589.29 nm  D  Na"],
    "v-prism 1.3 30": ["1.513275"],  # √(1.69 + 0.5·1.2)
    "pulfrich 1.3 30": ["1.200000"],
    "abbe 2 60 0": ["1.732051"],
    "angle-to-index 1.3 '330 00.00'": ["1.044031", "another prism"],  # √(1.69 − 0.6)
    "angle-to-index 1.3 -30°00′00″": ["1.044031"],
    "index-to-angle 1.3 1.044030651": ["−30°00.000′", "330°00.000′"],
    "index-to-angle 1.755 1.755": [" 0°00.000′"],
    "prism-for-block zf2": ["ZF1"],
    "matching-liquids": ["1.960    Selenium bromide"],
    "mixture 1.5965": ["(n = 1.537): 5.00 ml", "(n = 1.656): 5.00 ml"],
    "mixture 1.55 20 1.7 1.5": ["First liquid: 5.00 ml", "Second liquid: 15.00 ml"],
    "mixture 1.65": ["α-Bromonaphthalene (n = 1.656) is within"],
    "sulfur-dilution 5.0": ["weigh: 10.00 g", "add: 40.00 g", "1.000 ppm", "0.31 %"],  # 7.5.1
    "stops 1": ["0.8 mm³: N = 10", "0.6 mm³: N = 20"],
    "flushing 5": ["20 min"],
    "flushing 25": ["120 min", "least time"],
    "density CCl4 22 0.5": ["1.5902 g/cm³", "0.0025 g/cm³"],
}
REFUSALS = {
    "brix-to-index 51": "50.9",
    "brix-correction 10 41": "15 to 40",
    "sucrose-dilution 0.0029 5": "stronger stock",
    "sucrose-dilution 1.3638 5": "Δn of the stock",
    "abbe 1.3 60 -30°00′": "No real sample",
    "abbe 1.75 120 0": "measuring prism",
    "angle-to-index 1.5 174": "within 90°",
    "angle-to-index 1.5 354 20.09": "in quotes",
    "index-to-angle 1.5 1.9": "No real sample",
    "mixture 1.3": "between 1.460 and 1.960",
    "mixture 1.6 10 1.5": "both liquids",
    "mixture 1.5 10 1.5 1.5": "not between",
    "sulfur-dilution 5 5": "stronger standard",
    "sulfur-dilution 90000": "less than 0.01 g",
    "stops 1O": "Full volume",
    "densty": "nearest is density",
}


@pytest.mark.parametrize("call", ANSWERS)
def test_answer(call, capsys):
    assert main(["tools", *shlex.split(call)]) == 0
    out = capsys.readouterr().out
    assert [part for part in ANSWERS[call] if part not in out] == []


@pytest.mark.parametrize("call", REFUSALS)
def test_refusal(call, capsys):
    assert main(["tools", *shlex.split(call)]) == 2
    out, err = capsys.readouterr()
    assert not out
    assert REFUSALS[call] in err


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_helper_is_listed_described_and_answers(language, capsys, monkeypatch):
    monkeypatch.setenv("POVERKA_LANG", language)
    assert main(["tools"]) == 0
    listed = [line.split()[0] for line in capsys.readouterr().out.splitlines() if line.startswith(" ")]
    assert listed == [tool.id for tool in TOOLS]
    assert sorted(listed) == sorted({call.split()[0] for call in ANSWERS})

    for call in [*ANSWERS, *(f"{id_} --help" for id_ in listed)]:
        assert main(["tools", *shlex.split(call)]) == 0
    assert not PLACEHOLDER.search(capsys.readouterr().out)


TYPED = [
    "0",
    "-1",
    "1",
    "1.0001",
    "1.4",
    "1.75",
    "5",
    "0.001",
    "0.02",
    "20",
    "90",
    "-90",
    "359 59 59.9",
    "1e5",
]
TYPED += ["1e-300", "1e300", "999999999999", "1." + "0" * 40 + "1", "ccl4", "K9"]


@pytest.mark.parametrize("tool", TOOLS, ids=lambda tool: tool.id)
def test_no_input_gives_a_traceback(tool):
    rng = random.Random(tool.id)
    taken = {field.key: [None] for field in tool.inputs}
    for field in tool.inputs:
        for text in TYPED:
            try:
                taken[field.key].append(parse_entry(field, text).value)
            except UserError:
                continue
    answered = 0
    for _ in range(200):
        try:
            lines = tool.run({key: rng.choice(values) for key, values in taken.items()})
            answered += 1
        except UserError as error:
            lines = [error.message]
        text = Words("en")(lines)
        assert "NaN" not in text and "∞" not in text
    assert answered


def test_templates_leave_certified_values_to_the_certificate():
    templates = TEMPLATES["oiml-r142"]

    assert {str(template.name): str(template.nominal) for template in templates}["Toluene"] == "1.4967"
    assert len(templates) == 14
    assert all(set(template.values) <= {"role"} for template in templates)
