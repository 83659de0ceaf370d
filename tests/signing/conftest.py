from datetime import UTC, datetime
from types import SimpleNamespace

import pytest

from poverka.lab.archive.archive import Archive
from poverka.lab.issuing.issuing import seal
from poverka.model.home import Home
from support.judging import case
from support.papers import pdf
from support.records import poverka


@pytest.fixture(scope="session")
def lab(tmp_path_factory):
    """A lab's keys, and an issued certificate that is unsigned, signed once and signed twice."""
    from poverka.lab.signatures.keys import Passwords, make_keys
    from poverka.lab.signatures.signing import paper_to_sign, sign, unlocked
    from poverka.papers.signing.secret import Password
    from support.signing import PASSWORD

    folder, password = tmp_path_factory.mktemp("lab"), Password(PASSWORD)
    passwords = Passwords(lambda: password, lambda: password, lambda name: password)
    make_keys(folder, ["Verifier 1", "Мария Иванова"], organization="Lab", years=3, passwords=passwords)
    session = seal(case("r142-pass"), settings={}, language="en", when=datetime(2026, 3, 12, tzinfo=UTC))
    lab = SimpleNamespace(
        session=session,
        root=folder / "root.pem",
        verifier=folder / "Verifier-1.p12",
        head=folder / "Мария-Иванова.p12",
        **{name: folder / f"{name}.pdf" for name in ("unsigned", "once", "twice")},
    )
    lab.unsigned.write_bytes(pdf(session, "certificate"))
    for source, key, target in ((lab.unsigned, lab.verifier, lab.once), (lab.once, lab.head, lab.twice)):
        with unlocked(key, lambda: password) as signer:
            paper = paper_to_sign(source, Archive(Home(folder)))
            target.write_bytes(sign(paper, signer, settings={}).content)
    return lab


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Run a command in an empty folder, with the keys' password at hand."""
    from support.signing import PASSWORD

    monkeypatch.setenv("POVERKA_KEY_PASSWORD", PASSWORD)
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: poverka(capsys, *arguments)
