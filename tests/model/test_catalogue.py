"""Every text exists in all three languages, and is used."""

import ast
import re
import tomllib

import pytest

from poverka.wording.words import LANGUAGES, PLACEHOLDER, TEXTS, catalogue

ROOT = TEXTS.parent.parent
LAYERS = ("calc", "wording", "model", "sessions", "engine", "devices", "papers", "lab", "api", "tui", "cli")
AREAS = sorted(path.stem for path in TEXTS.glob("*.toml"))
KEYED = [area for area in AREAS if area != "units"]  # units are looked up by their symbol


def check_entry(place, texts):
    assert sorted(texts) == sorted(LANGUAGES), place
    assert all(isinstance(text, str) and text.strip() for text in texts.values()), place
    assert len({frozenset(PLACEHOLDER.findall(text)) for text in texts.values()}) == 1, place


@pytest.mark.parametrize("area", AREAS)
def test_every_entry_has_three_languages_with_the_same_placeholders(area):
    for key, texts in catalogue(area).items():
        check_entry(f"{area}.{key}", texts)


def texts_in(value, place):
    if isinstance(value, dict) and value.keys() & set(LANGUAGES):
        yield place, value
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from texts_in(item, f"{place}.{key}")


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("profiles/*/profile.toml")), ids=lambda path: path.parent.name
)
def test_every_text_of_a_built_in_profile_has_three_languages(path):
    found = list(texts_in(tomllib.loads(path.read_text(encoding="utf-8")), path.parent.name))
    assert len(found) > 20
    for place, texts in found:
        check_entry(place, texts)


@pytest.fixture(scope="module")
def nodes():
    paths = (path for layer in LAYERS for path in (ROOT / layer).rglob("*.py"))
    every = (node for path in paths for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    return [node for node in every if isinstance(node, ast.Call | ast.Constant | ast.JoinedStr)]


def literals(node):
    if isinstance(node, ast.IfExp):
        return [*literals(node.body), *literals(node.orelse)]
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def test_every_key_that_the_source_names_exists(nodes):
    calls = (node for node in nodes if isinstance(node, ast.Call) and node.args)
    makers = (call for call in calls if getattr(call.func, "id", "") in ("msg", "UserError", "Message"))
    named = {key for call in makers for key in literals(call.args[0])}
    assert len(named) > 100
    assert named - {f"{area}.{key}" for area in KEYED for key in catalogue(area)} == set()


@pytest.mark.parametrize("area", KEYED)
def test_no_key_is_unused(area, nodes):
    """A key is used if the source has it whole, or has an f-string of this area that can give it."""
    whole = {node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)}
    patterns = [
        "".join(re.escape(part.value) if isinstance(part, ast.Constant) else ".+" for part in node.values)
        for node in nodes
        if isinstance(node, ast.JoinedStr)
        and node.values
        and "".join(literals(node.values[0])).startswith(f"{area}.")
    ]
    keys = (f"{area}.{key}" for key in catalogue(area))
    assert [key for key in keys if key not in whole and not any(re.fullmatch(p, key) for p in patterns)] == []
