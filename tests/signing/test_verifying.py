"""What `verify` says of honest papers, and of each edit to one."""

import json
import random
import sys
from datetime import timedelta
from pathlib import Path

import pytest
from pypdf.annotations import Rectangle
from pypdf.generic import NameObject, NumberObject

from poverka.lab.signatures.paper_check import Trust, check_paper
from poverka.lab.signatures.signing import unlocked
from poverka.papers.signing.secret import Password
from support import signing as edits
from support.judging import case
from support.papers import pdf
from support.signing import PASSWORD, appended, saved_again, self_signed


def written(content):
    Path("edited.pdf").write_bytes(content)
    return "edited.pdf"


def signed_regardless(content, lab, key, line, **changes):
    """Sign as a program that checks nothing would."""
    from dataclasses import replace

    from poverka.papers.signing.adding import add_signature

    lines = [replace(item, **changes) for item in check_paper(lab.once.read_bytes()).printed.lines]
    with unlocked(key, lambda: Password(PASSWORD)) as signer:
        stamp = lab.unsigned.read_bytes()
        return add_signature(content, signer, lines[line], stamp, new_fields=() if line else lines)


def test_an_honest_paper_names_and_counts_its_signers(run, lab):
    code, out, err = run("verify", lab.twice, "--trust", lab.root, "--signatures", 2)
    assert (code, err) == (0, "") and "INTACT" in out and "Signatures: 2 of 2" in out
    found = json.loads(run("verify", lab.twice, "--trust", lab.root, "--json")[1])["signatures"]
    assert [(s["signer"], s["unchanged"], s["trusted"]) for s in found] == [
        ("Verifier 1", True, True),
        ("Мария Иванова", True, True),
    ]
    code, out, _ = run("verify", lab.twice)
    assert code == 0 and "Whose keys these are was not checked" in out


EDITS = {
    "one byte": lambda content: content.replace(b"/FitH", b"/FitV", 1),
    "whited out": lambda content: appended(content, edits.white_out),
    "annotation": lambda content: appended(content, edits.annotate),
    "attachment": lambda content: appended(content, edits.replace_attachment),
    "fields dropped": lambda content: appended(content, edits.drop_fields),
    "saved again": saved_again,
    "bytes added": lambda content: content + b"% more\n",
    "end lost": lambda content: content[:-300],
}


@pytest.mark.parametrize("paper", ["once", "twice"])
@pytest.mark.parametrize("edit", EDITS)
def test_each_edit_is_a_change_with_or_without_a_root(run, lab, edit, paper):
    path = written(EDITS[edit](getattr(lab, paper).read_bytes()))
    for flags in ((), ("--trust", lab.root)):
        code, out, err = run("verify", path, *flags)
        assert (code, err) == (1, "") and "CHANGED" in out
    assert json.loads(run("verify", path, "--json")[1])["changes"]
    assert run("sign", path, "--key", lab.head, "-o", "out.pdf")[0] == 2 and not Path("out.pdf").exists()


def test_any_altered_byte_is_a_change(lab):
    content, trust, rng = lab.twice.read_bytes(), Trust.read([lab.root]), random.Random(14)
    for at in (*rng.sample(range(len(content)), 25), content.rindex(b"0000>")):
        altered = content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]
        assert check_paper(altered, trust).fault in ("changed", "untrusted"), at


def test_an_edit_between_the_signatures_breaks_the_first(run, lab):
    content = signed_regardless(appended(lab.once.read_bytes(), edits.white_out), lab, lab.head, 1)
    code, out, _ = run("verify", written(content), "--trust", lab.root, "--json")
    assert code == 1 and [s["unchanged"] for s in json.loads(out)["signatures"]] == [False, True]


def test_a_signature_taken_out_by_an_update_is_a_change(run, lab):
    code, out, _ = run("verify", written(appended(lab.twice.read_bytes(), edits.unsign_second)))
    assert code == 1 and "damaged or gone" in out


def test_one_signature_passes_only_if_no_other_is_due(run, lab):
    assert lab.twice.read_bytes().startswith(lab.once.read_bytes())  # so this is the file cut back
    code, out, _ = run("verify", lab.once, "--trust", lab.root)
    assert code == 0 and "Signatures: 1 of 2" in out and "is not signed" in out
    code, out, _ = run("verify", lab.once, "--trust", lab.root, "--signatures", 2)
    assert code == 1 and "A SIGNATURE IS MISSING" in out
    run("sign", lab.once, "--key", lab.verifier, "-o", "alone.pdf")
    assert run("verify", "alone.pdf", "--trust", lab.root, "--signatures", 2)[0] == 1


def test_whoever_the_paper_names_must_have_signed(run, lab):
    old = Path(__file__).with_name("certificate-1.0.pdf")  # it names its head, Иванова М. П.
    run("sign", old, "--key", lab.verifier, "-o", "1.pdf")
    code, out, _ = run("verify", "1.pdf", "--trust", lab.root)
    assert code == 1 and "names Иванова М. П., whose signature is not there" in out
    assert run("verify", "1.pdf", "--trust", lab.root, "--signatures", 1)[0] == run("verify", "1.pdf")[0] == 0
    assert run("sign", "1.pdf", "--key", lab.head, "-o", "2.pdf")[2] == ""
    assert run("verify", "2.pdf", "--trust", lab.root)[0] == 0


def test_an_unsigned_file_is_not_trusted(run, lab):
    from support.records import store

    for path in (lab.unsigned, store(Path("a.toml"), lab.session)):
        code, out, _ = run("verify", path, "--trust", lab.root)
        assert code == 1 and "no signature in this file" in out and run("verify", path)[0] == 0


def test_every_signer_must_be_under_a_root(run, lab, tmp_path):
    run("sign", lab.once, "--key", self_signed(tmp_path / "x.p12", "Мария Иванова"), "-o", "2.pdf")
    for root in (lab.root, "x.pem"):
        code, out, _ = run("verify", "2.pdf", "--trust", root)
        assert code == 1 and "2.pdf: NOT TRUSTED" in out
    assert run("verify", "2.pdf", "--trust", lab.root, "--trust", "x.pem")[0] == 0
    for wrong in (lab.verifier, lab.once, "absent.pem"):
        code, _, err = run("verify", "2.pdf", "--trust", wrong)
        assert code == 2 and str(wrong) in err


def test_a_key_is_judged_as_of_the_signing(run, lab, tmp_path, clock):
    expired = self_signed(tmp_path / "old.p12", "Verifier 1", days=(-20, -10))
    late = signed_regardless(lab.unsigned.read_bytes(), lab, expired, 0)
    assert run("verify", written(late), "--trust", "old.pem")[0] == 1

    clock.shift(timedelta(days=4000))
    code, out, _ = run("verify", lab.twice, "--trust", lab.root)
    assert code == 0 and "Only the signer's own clock" in out


def test_a_strangers_stamp_over_the_print_is_a_change(run, lab, tmp_path):
    key = self_signed(tmp_path / "x.p12", "X")
    content = signed_regardless(lab.unsigned.read_bytes(), lab, key, 0, box=(200, 700, 400, 740))
    code, out, _ = run("verify", written(content))
    assert code == 1 and "may cover print" in out


def test_another_programs_signature_is_checked_but_not_built_on(run, lab):
    from pyhanko.sign.signers import PdfSignatureMetadata, sign_pdf

    with unlocked(lab.verifier, lambda: Password(PASSWORD)) as signer, lab.unsigned.open("rb") as file:
        signed = sign_pdf(edits.IncrementalPdfFileWriter(file), PdfSignatureMetadata("Signature1"), signer)
    assert run("verify", written(signed.getvalue()), "--trust", lab.root)[0] == 0
    code, _, err = run("sign", "edited.pdf", "--key", lab.head, "-o", "out.pdf")
    assert code == 2 and "another program has signed" in err


def _swap_font(writer):
    fonts = writer.pages[0]["/Resources"]["/Font"]
    fonts[NameObject("/F1")] = fonts.raw_get("/F2")


PAGE_EDITS = {
    "painted": edits.paint_over,
    "covered": lambda writer: writer.add_annotation(0, Rectangle((200, 700, 400, 740))),
    "cropped": lambda writer: setattr(writer.pages[0].cropbox, "top", 600),
    "turned": lambda writer: writer.pages[0].update({NameObject("/Rotate"): NumberObject(90)}),
    "page added": lambda writer: writer.add_blank_page(),
    "page removed": lambda writer: writer.remove_page(0),
    "font": _swap_font,
}


@pytest.mark.parametrize("edit", PAGE_EDITS)
def test_an_unsigned_papers_pages_are_checked(run, lab, edit):
    code, out, _ = run("verify", written(saved_again(lab.unsigned.read_bytes(), PAGE_EDITS[edit])))
    assert code == 1 and "CHANGED" in out


def test_the_digest_is_of_the_print_and_not_of_the_bytes(run, lab):
    code, out, _ = run("verify", written(saved_again(lab.unsigned.read_bytes())))
    assert code == 0 and "pages match their digest" in out
    assert run("verify", written(appended(lab.unsigned.read_bytes(), edits.white_out)))[0] == 1
    printed = check_paper(lab.twice.read_bytes()).printed
    assert printed.has_digest and not printed.altered


def test_only_a_paper_of_the_first_format_may_lack_the_digest(run):
    code, out, _ = run("verify", Path(__file__).with_name("certificate-1.0.pdf"))
    assert code == 0 and "pages were not compared" in out
    content = pdf(case("r142-pass").put(("format",), 2)).replace(b"pages-sha256", b"xxxxx-xxxxxx")
    code, out, _ = run("verify", written(content))
    assert code == 1 and "has been taken out" in out


def test_without_the_extra_a_signed_paper_is_not_called_intact(run, lab, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyhanko.sign.validation", None)
    for command in (("verify", lab.once), ("sign", lab.unsigned, "--key", lab.head, "-o", "a.pdf")):
        code, out, err = run(*command)
        assert (code, out) == (2, "") and 'pip install "poverka[sign]"' in err
    assert run("verify", lab.unsigned)[0] == 0
