import tomllib
from pathlib import Path

import pytest

from poverka.model.message import UserError
from poverka.sessions.lines import head, in_one_language, replaced, with_line
from poverka.sessions.scanner import scan

TEXT = '''\
# id = "in a comment"
id = "old"  # stays
name.en = "Gauge"
name.ru = "Манометр"  # so does this
note = """
[not.a.table]
id = "in a text"
"""
grid = [
[1],
]

[steps.a.fields."value.D"]
label = { en = "Load }", ru = 'Нагрузка', zh = "载荷" }

[steps.a]
terms = [
  { u = 1, name.en = "a", name.ru = "б" },  # ] }
  { u = 2, list = [
    3,
  ] },
]

[[rules]]
[rules.title]
en = "One"
ru = "Раз"
[[rules]]
[rules.title]
en = "Two"
'''


@pytest.mark.parametrize(
    ("place", "line"),
    [
        ("id", 2),
        ("name.ru", 4),
        ("grid[1]", 10),
        ("steps.a.fields.value.D.label.zh", 14),
        ("steps.a.missing", 16),
        ("steps.a.terms[1].u", 18),
        ("steps.a.terms[2].missing", 19),
        ("steps.a.terms[2].list[1]", 20),
        ("rules[2].title.en", 30),
        ("not.a.table", None),
    ],
)
def test_a_fault_gets_its_own_line(place, line):
    fault = UserError("profile.blank").at(place)
    placed = with_line(fault, TEXT)
    assert placed is fault if line is None else placed.message.arguments["place"].arguments == {"line": line}


def test_the_head_ends_at_the_first_true_header():
    assert head(TEXT) == TEXT.partition("[steps")[0]
    assert head("a = 1") == "a = 1"


def test_replacing_keeps_all_else():
    before = 'id = "old"  # stays\nname.en = "Gauge"\nname.ru = "Манометр"  # so does this\n'
    after = 'id = "x"  # stays\nname = "y \\"z\\""\n# so does this\n'
    assert replaced(TEXT, {"id": "x", "name": 'y "z"'}) == TEXT.replace(before, after)


@pytest.mark.parametrize(
    "text",
    [
        *("", "# only a comment", "a = 1", "[t]\nname = 1", "a = [\n1,\n] # c\n\n# of t\n[t]"),
        *(
            'name = { en = "a", ru = "б" }',
            '"name" = """\na\n"""',
            '[name]\nen = "a"\n[t]',
            "[[name]]\na = 1",
        ),
    ],
)
def test_a_key_is_set_however_it_was_written(text):
    assert tomllib.loads(replaced(text, {"name": "y"})) == tomllib.loads(text) | {"name": "y"}


def test_one_language_is_kept():
    text = in_one_language(TEXT, "ru")
    assert 'name = "Манометр"\n# so does this\n' in text
    assert "label = 'Нагрузка'\n" in text
    assert '{ u = 1, name = "б" },  # ] }' in text
    assert tomllib.loads(text)["rules"] == [{"title": {"ru": "Раз"}}, {"title": {"en": "Two"}}]


def in_chinese(value):
    if isinstance(value, list):
        return [in_chinese(item) for item in value]
    if isinstance(value, dict):
        return (
            value["zh"] if isinstance(value.get("zh"), str) else {k: in_chinese(v) for k, v in value.items()}
        )
    return value


def paths(value, path=()):
    if not isinstance(value, dict | list):
        yield path
    else:
        for key, item in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from paths(item, (*path, key))


def test_the_scanner_agrees_with_tomllib_on_every_profile_and_sample():
    root = Path(__file__).parents[2]
    files = [*root.glob("profiles/**/*.toml"), *root.glob("sample_sessions/*.toml")]
    assert len(files) > 10
    for file in files:
        text = file.read_text(encoding="utf-8")
        table = tomllib.loads(text)
        assert {piece.path for piece in scan(text) if piece.kind in ("text", "bare")} == set(paths(table)), (
            file
        )
        assert in_chinese(tomllib.loads(in_one_language(text, "zh"))) == in_chinese(table), file
