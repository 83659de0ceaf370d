import os
import re

import pytest

from poverka.cli.main import COMMANDS
from support.manual import PAGES, ROOT, prose


def links(page):
    """Yield the path from the root, and the anchor, of each link within the project."""
    text = re.sub(r"`[^`]*`", "", prose(page))
    for target in re.findall(r"\]\(([^)\s]+)\)", text) + re.findall(r'src="([^"]+)"', text):
        if "://" not in target:
            path, _, anchor = target.partition("#")
            found = os.path.normpath((ROOT / page).parent / path) if path else ROOT / page
            yield os.path.relpath(found, ROOT).replace(os.sep, "/"), anchor


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_links_and_anchors_resolve(page):
    for path, anchor in links(page):
        assert (ROOT / path).exists(), path
        assert not anchor or anchor in anchors(path), f"{path}#{anchor}"


def test_the_index_has_every_page():
    listed = {path for path, _ in links("docs/README.md")}
    assert set(PAGES) - listed == {"README.md", "docs/README.md"}


def test_every_command_is_listed():
    rows = [line.split("|")[1] for line in PAGES["docs/api.md"].splitlines() if line.startswith("|")]
    assert set(COMMANDS) <= set(re.findall(r"`([a-z]+)", " ".join(rows)))


def test_the_pages_that_the_source_names_exist():
    packages = [path.parent for path in ROOT.glob("*/__init__.py")]
    for source in (path for package in packages for path in package.rglob("*.py")):
        for page in re.findall(r"\bdocs/[\w/.-]+\.md", source.read_text(encoding="utf-8")):
            assert page in PAGES, source


def test_the_glossarys_terms_are_the_programs_own():
    files = (ROOT / "wording" / "texts").glob("*.toml")
    texts = " ".join(path.read_text(encoding="utf-8") for path in files).casefold()
    rows = [line.split(" | ") for line in PAGES["docs/glossary.md"].splitlines() if line.startswith("| ")]
    terms = [term for row in rows if row[1] != "Русский" for term in row[1:3]]
    assert terms and [term for term in terms if term.casefold() not in texts] == []
