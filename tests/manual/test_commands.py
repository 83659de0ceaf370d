"""Runs each page's commands in order, as a reader would, on the files that the page speaks of."""

import re
import shlex
import shutil
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path

import pytest

from poverka.cli.main import COMMANDS, main
from poverka.lab.session_files import load
from support.arshin import answer_file
from support.drafts import SAMPLES
from support.manual import PAGES, blocks, prose
from support.records import changed, issued, poverka, store
from support.spectra import WAVENUMBERS, sp_bytes

# These need a terminal, a device, a token or another program. The slow self-test has its own tests.
ONLY_PARSED = re.compile(r"^(demo|selftest|$)|--port (?!sim:)|--token|--detached|_command |token_module")
EXAMPLES = {"N": "1", "PROCEDURE": "oiml-r76"}  # for placeholders that the parser checks
CALL = re.compile(r"(?:^|\$ |/)poverka(?: (.*))?$")


@dataclass
class Call:
    line: str
    shown: list[str] = field(default_factory=list)

    @property
    def arguments(self):
        return shlex.split(self.line, comments=True)

    @property
    def exit_code(self):
        said = re.search(r"#.*exits with (\d)", self.line)
        return int(said[1]) if said else 0


def calls(page):
    found = []
    for block in blocks(page, "sh", "console", "text"):
        prompted = None
        for line in block.splitlines():
            if call := CALL.search(line):
                found.append(Call(call[1] or ""))
                prompted = found[-1] if "$ " in line else None
            elif prompted:
                prompted.shown.append(line)
    return found


def sample(name, **values):
    return changed(load(SAMPLES / f"{name}.toml"), **values)


def issued_samples(home):
    """Both are in the home, and in a copy of its sessions folder."""
    store(Path("2026-101_004217.toml"), issued(sample("r142-pass")))
    store(home.sessions / "fail.toml", issued(sample("r142-fail", instrument__owner="Juice Plnat")))
    shutil.copy("2026-101_004217.toml", home.sessions)
    shutil.copytree(home.sessions, "sessions")


def exchange(home):
    store(home.sessions / "pass.toml", issued(sample("r142-pass", registry__mark_in_passport=None)))
    shutil.copytree(home.sessions, "sessions")
    answer_file(Path("protocol.xml"), 100200300)


def office(home):
    issued_samples(home)
    store(home.sessions / "draft.toml", sample("r142-draft"))
    return home.root


def signatures(home):
    pytest.importorskip("pyhanko")
    session = issued(sample("r142-pass", verifier="A. Ivanov"))
    assert main(["certificate", str(store(Path("a.toml"), session)), "-o", "certificate.pdf"]) == 0


def spectra(home):
    Path("scans/t1").mkdir(parents=True)
    Path("scans/t1/t1-1.sp").write_bytes(sp_bytes(0.8))
    Path("scans/t1/t1-2.sp").write_bytes(sp_bytes(0.801))
    Path("bare.txt").write_text("".join(f"{10_000 / x:.4f} 0.5000\n" for x in WAVENUMBERS))


def standards(home):
    (listed,) = blocks("docs/standards.md", "csv")
    Path("list.csv").write_text(listed, encoding="utf-8")
    Path("stock.csv").write_text("Name;Certificate;Good till;Shelf;Price\nToluene;C-1;31.01.2029;4;90\n")


def uncertainty(home):
    Path("power.toml").write_text(blocks("docs/uncertainty.md", "toml")[0], encoding="utf-8")


# Each may return the folder to work in.
PREPARE = {
    "docs/exchange.md": exchange,
    "docs/office.md": office,
    "docs/papers.md": issued_samples,
    "docs/review.md": issued_samples,
    "docs/signatures.md": signatures,
    "docs/spectra.md": spectra,
    "docs/standards.md": standards,
    "docs/uncertainty.md": uncertainty,
    "docs/upgrading.md": issued_samples,
}


@pytest.fixture
def parse(capsys, monkeypatch):
    """Return what the real parser says against the arguments. The command itself is not run."""

    def parse(arguments):
        name = arguments[0] if arguments and arguments[0] in COMMANDS else "app"
        with monkeypatch.context() as patch:
            patch.setattr(import_module(f"poverka.cli.{name}"), "run", lambda *_: 0)
            try:
                return poverka(capsys, *arguments)[2]
            except SystemExit:  # --help, --version
                return capsys.readouterr().err

    return parse


@pytest.mark.parametrize("page", [page for page in PAGES if calls(page)])
def test_a_pages_commands_do_what_it_shows(page, home, tmp_path, monkeypatch, capsys, parse):
    desk = tmp_path / "desk"
    shutil.copytree(SAMPLES, desk / "sample_sessions")
    shutil.copy(SAMPLES / "r142-pass.toml", desk / "session.toml")
    monkeypatch.chdir(desk)
    monkeypatch.setenv("POVERKA_KEY_PASSWORD", "a made-up password")
    monkeypatch.setenv("POVERKA_ROOT_PASSWORD", "another made-up one")
    if page in PREPARE:
        monkeypatch.chdir(PREPARE[page](home) or desk)
    capsys.readouterr()
    for call in calls(page):
        if ONLY_PARSED.search(call.line):
            assert parse(call.arguments) == "", call.line
            continue
        code, out, err = poverka(capsys, *call.arguments)
        assert code == call.exit_code, (call.line, out, err)
        if call.shown:
            assert out.replace("\\", "/").splitlines() == call.shown, call.line


def mentions(page):
    """Yield the arguments of each command in running text, with its brackets and its choices written out."""
    for line in re.findall(r"`(?:\.venv/bin/)?poverka\s([^`]+)`", prose(page)):
        words = shlex.split(re.sub(r"[\[\]…]|\.\.\.|\\?\|\S+", "", line))
        yield [EXAMPLES.get(word, word) for word in words]


@pytest.mark.parametrize("page", [page for page in PAGES if any(mentions(page))])
def test_the_commands_in_running_text_parse(page, parse):
    for arguments in filter(None, mentions(page)):
        assert arguments[0] in (*COMMANDS, "FILE", "COMMAND", "--version"), arguments
        refusal = parse(arguments)
        assert not refusal or "required" in refusal, arguments  # a bare mention leaves the rest out
