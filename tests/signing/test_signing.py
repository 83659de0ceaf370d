"""`poverka sign` and `poverka keys`, and where the stamps go."""

import io
import stat
import sys
from datetime import UTC, datetime
from pathlib import Path

import pytest
from pypdf import PdfReader

from poverka.calc.likeness import may_be_one_person
from poverka.lab.issuing.review import annulled
from poverka.papers.signing.lines import signature_lines
from support.judging import case
from support.papers import pdf
from support.pdf import pdf_characters
from support.records import store
from support.signing import PASSWORD, self_signed

OLD = Path(__file__).with_name("certificate-1.0.pdf")
LONG = "Константинопольский-Рождественский Александр Константинович, ведущий инженер 王小明"


def lines_of(content):
    return signature_lines(PdfReader(io.BytesIO(content)))


def test_the_verifier_certifies_with_both_fields_made(lab):
    root = PdfReader(lab.once).root_object
    first, second = (field.get_object() for field in root["/AcroForm"]["/Fields"])
    assert "/V" not in second and root["/Perms"].raw_get("/DocMDP") == first.raw_get("/V")
    assert first["/V"]["/Reference"][0]["/TransformParams"]["/P"] == 2  # ISO 32000-1, table 254
    assert lab.once.read_bytes().startswith(lab.unsigned.read_bytes())


@pytest.mark.parametrize(
    ("name", "paper", "language", "verifier", "count"),
    [
        ("r142-pass", "protocol", "en", "A. (B) \\ C", 2),
        ("r142-error-over-limit", "certificate", "ru", LONG, 2),
        ("jjg-periodic", "certificate", "zh", "王小明", 3),
        ("sulfur-initial", "protocol", "ru", "Иванов И. И.", 2),
        ("trm-pass", "certificate", "ru", "Иванов И. И.", 2),
        ("doser-weighing", "certificate", "ru", "Иванов И. И.", 2),
    ],
)
def test_stamps_have_blank_paper_on_each_line(name, paper, language, verifier, count):
    content = pdf(case(name).put(("verifier",), verifier), paper, language)
    lines, pages = lines_of(content), pdf_characters(content)
    assert len(lines) == count and all(line.title for line in lines)
    assert "".join(lines[0].name.split()) == "".join(verifier.split())
    for line in lines:
        left, bottom, right, top = line.box
        near = [c for c in pages[line.page] if c.x1 > left and c.x0 < right and c.y0 < top]
        assert max(c.y1 for c in near) < bottom
        caption = "".join(c.get_text() for c in near if c.y1 > bottom - 5)
        assert caption == {"en": "signature", "ru": "подпись", "zh": "签名"}[language]


def test_a_paper_of_1_0_is_stamped_in_its_own_language(run, lab):
    assert [line.title for line in lines_of(OLD.read_bytes())] == ["Поверитель", "Руководитель"]
    code, _, err = run("sign", OLD, "--key", lab.verifier, "-o", "1.pdf")
    assert code == 0 and "no digest of its pages" in err
    page = PdfReader("1.pdf").pages[0]
    stamp = page.extract_xform_text(page["/Annots"][0].get_object()["/AP"]["/N"])
    assert "Verifier 1" in stamp and "Подписано ЭП" in stamp


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("Иванов И. П.", "Иван Петрович Иванов", True),
        ("СЕМЁНОВА Анна", "Семенова А.В.", True),
        ("王 小明", "王小明", True),
        ("Иванов И. П.", "Иванов Сергей Петрович", False),
        ("Иванов И.", "Иванова И.", False),
        ("Verifier 1", "Verifier 2", False),
        ("A. B.", "Anna Brown", False),
        ("", "", False),
    ],
)
def test_names(one, other, same):
    assert may_be_one_person(one, other) is may_be_one_person(other, one) is same


def test_an_unissued_paper_and_another_name_only_warn(run, tmp_path):
    from cryptography.hazmat.primitives.asymmetric import rsa

    key = self_signed(tmp_path / "a.p12", "Test", private=rsa.generate_private_key(65537, 2048), password="")
    run("protocol", store(Path("a.toml"), case("r142-pass")), "-o", "a.pdf")
    code, out, err = run("sign", "a.pdf", "--key", key, "-o", "b.pdf")
    assert code == 0 and "signature 1 of 2" in out
    assert "before its session was issued" in err and "names Verifier 1" in err
    code, out, _ = run("verify", "b.pdf", "--trust", "a.pem")
    assert code == 4 and "NOT ISSUED" in out and "and trusted" in out and "names Verifier 1" in out


def test_a_paper_with_three_lines_takes_three_in_any_order_after_the_verifiers(run, lab):
    Path("0.pdf").write_bytes(pdf(case("jjg-periodic"), "certificate"))
    assert "verifier signs first" in run("sign", "0.pdf", "--key", lab.head, "-o", "1.pdf", "--line", 3)[2]
    run("sign", "0.pdf", "--key", lab.verifier, "-o", "1.pdf")
    run("sign", "1.pdf", "--key", lab.head, "-o", "2.pdf", "--line", 3)
    code, out, err = run("sign", "2.pdf", "--key", lab.head, "-o", "3.pdf")
    assert code == 0 and "“Checked by”: signature 3 of 3" in out and "no second person's check" in err
    assert run("verify", "3.pdf", "--trust", lab.root)[1].count("and trusted") == 3


def test_refusals_write_nothing(run, lab, tmp_path, monkeypatch):
    Path("in.pdf").write_bytes(before := lab.unsigned.read_bytes())
    Path("broken.pdf").write_bytes(before[:2000])
    expired = self_signed(tmp_path / "old.p12", "Verifier 1", days=(-20, -10))
    early = self_signed(tmp_path / "new.p12", "Verifier 1", days=(10, 20))
    other = self_signed(tmp_path / "other.p12", "Verifier 1", password="another")
    for paper, key, output, cause in (
        (lab.twice, lab.head, "out.pdf", "already signed: Verifier 1, Мария Иванова"),
        ("in.pdf", expired, "out.pdf", "expired on"),
        ("in.pdf", early, "out.pdf", "valid only from"),
        ("in.pdf", other, "out.pdf", "password does not open"),
        ("in.pdf", lab.root, "out.pdf", "not a PKCS#12 file"),
        ("in.pdf", lab.root.with_suffix(".p12"), "out.pdf", "not meant for signing"),
        ("in.pdf", lab.verifier, tmp_path / "in.pdf", "is an input"),
        ("in.pdf", other, other, "is an input"),
        ("broken.pdf", lab.verifier, "out.pdf", "damaged"),
        (store(Path("a.toml"), lab.session), lab.verifier, "out.pdf", "Only a PDF"),
    ):
        code, out, err = run("sign", paper, "--key", key, "-o", output)
        assert (code, out) == (2, "") and cause in err and err.count("\n") == 1 and PASSWORD not in err
    monkeypatch.delenv("POVERKA_KEY_PASSWORD")
    assert "set POVERKA_KEY_PASSWORD" in run("sign", "in.pdf", "--key", lab.verifier, "-o", "out.pdf")[2]
    assert not Path("out.pdf").exists() and Path("in.pdf").read_bytes() == before


def test_a_result_that_has_been_annulled_is_not_signed(run, lab, home):
    withdrawn = annulled(lab.session, who="Head", why="Standard recalled", when=datetime.now(UTC))
    store(home.sessions / "a.toml", withdrawn)
    code, _, err = run("sign", lab.once, "--key", lab.head, "-o", "out.pdf")
    assert code == 2 and "Standard recalled" in err and not Path("out.pdf").exists()


def test_writing_a_paper_never_moves_a_signed_one(run, lab):
    from poverka import api

    Path("a.pdf").write_bytes(signed := lab.twice.read_bytes())
    code, _, err = run("certificate", lab.unsigned, "-o", "a.pdf")
    assert code == 2 and "is signed" in err
    with pytest.raises(api.UserError, match="is signed"):
        api.write_protocol(lab.session, "a.pdf")
    assert Path("a.pdf").read_bytes() == signed


def test_later_keys_join_the_same_root_and_none_is_replaced(run, lab, monkeypatch):
    monkeypatch.setenv("POVERKA_ROOT_PASSWORD", "the root's own")
    assert "lab's name" in run("keys", "A", "-o", "keys")[2]
    code, out, _ = run("keys", "Verifier 1", "-o", "keys", "--organization", "Лаборатория")
    assert code == 0 and "do not give a qualified signature" in out
    before = {path: path.read_bytes() for path in Path("keys").iterdir()}
    for names in (["B", "Verifier 1"], ["root"], ["B", "b"], ["Я" * 33], [" "]):
        assert run("keys", *names, "-o", "keys")[0] == 2
    with monkeypatch.context() as patch:
        patch.setenv("POVERKA_KEY_PASSWORD", "short")
        assert "at least 8" in run("keys", "B", "-o", "keys")[2]
    assert {path: path.read_bytes() for path in Path("keys").iterdir()} == before
    assert run("keys", "../王小明", "-o", "keys")[0] == 0
    run("sign", lab.unsigned, "--key", "keys/Verifier-1.p12", "-o", "1.pdf")
    run("sign", "1.pdf", "--key", "keys/王小明.p12", "-o", "2.pdf")
    assert run("verify", "2.pdf", "--trust", "keys/root.pem", "--signatures", 2)[0] == 0
    assert not any(PASSWORD.encode() in path.read_bytes() for path in Path().rglob("*.*"))
    if sys.platform != "win32":
        assert {stat.S_IMODE(path.stat().st_mode) for path in Path("keys").glob("*.p12")} == {0o600}
