"""Other programs judge the signed papers, and stand in for a token and for CryptoPro."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import time_machine

from support.judging import case
from support.papers import pdf
from support.signing import PASSWORD, self_signed

SOFTHSM = Path("/usr/lib/softhsm/libsofthsm2.so")


def needs(*programs):
    absent = [program for program in programs if not shutil.which(program)]
    return pytest.mark.skipif(bool(absent), reason=f"not installed: {', '.join(absent)}")


def output_of(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, encoding="utf-8", errors="replace")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@needs("pdfsig", "certutil")
def test_pdfsig_finds_both_signatures_valid_and_trusted(run, lab, tmp_path, clock, monkeypatch):
    clock.move_to(time_machine.escape_hatch.time.time())  # pdfsig judges keys by the machine's own clock
    monkeypatch.setenv("POVERKA_ROOT_PASSWORD", PASSWORD + "of the root")
    assert run("keys", "Verifier 1", "Мария Иванова", "-o", "keys", "--organization", "Lab")[0] == 0
    run("sign", lab.unsigned, "--key", "keys/Verifier-1.p12", "-o", "once.pdf")
    run("sign", "once.pdf", "--key", "keys/Мария-Иванова.p12", "-o", "twice.pdf")
    database = f"sql:{tmp_path}"
    output_of("certutil", "-N", "-d", database, "--empty-password")
    output_of("certutil", "-A", "-d", database, "-n", "lab", "-t", "CT,C,C", "-i", "keys/root.pem")
    said = output_of("pdfsig", "-nssdir", database, "twice.pdf")
    assert said.count("Signature is Valid.") == said.count("Certificate is Trusted.") == 2
    assert "Total document signed" in said


@needs("verapdf")
def test_verapdf_finds_them_still_pdf_a(run, lab, tmp_path):
    Path("zh.pdf").write_bytes(pdf(case("jjg-periodic"), "certificate", "zh"))
    run("sign", "zh.pdf", "--key", self_signed(tmp_path / "a.p12", "王小明"), "-o", "zh-1.pdf")
    run("sign", Path(__file__).with_name("certificate-1.0.pdf"), "--key", lab.head, "-o", "old-1.pdf")
    papers = (lab.unsigned, lab.once, lab.twice, "zh-1.pdf", "old-1.pdf")
    assert output_of("verapdf", "--flavour", "3b", "--format", "text", *papers).count("PASS ") == len(papers)


@needs("softhsm2-util")
@pytest.mark.skipif(not SOFTHSM.exists(), reason="SoftHSM's module is not in Debian's place")
def test_a_token_signs_with_either_kind_of_key(run, lab, tmp_path, monkeypatch):
    pkcs11 = pytest.importorskip("pkcs11")
    from cryptography.hazmat.primitives import serialization as forms
    from cryptography.hazmat.primitives.asymmetric import ec, rsa
    from cryptography.x509 import load_pem_x509_certificate
    from pkcs11.util.x509 import decode_x509_certificate

    Path("tokens").mkdir()
    Path("hsm.conf").write_text(f"directories.tokendir = {tmp_path / 'tokens'}\n")
    monkeypatch.setenv("SOFTHSM2_CONF", str(tmp_path / "hsm.conf"))
    output_of("softhsm2-util", "--init-token", "--free", "--label", "T", "--pin", "1234", "--so-pin", "5678")
    keys = {"01": rsa.generate_private_key(65537, 2048), "02": ec.generate_private_key(ec.SECP256R1())}
    for label, key in keys.items():
        self_signed(tmp_path / f"{label}.p12", f"Holder {label}", private=key)
        Path("key").write_bytes(
            key.private_bytes(forms.Encoding.PEM, forms.PrivateFormat.PKCS8, forms.NoEncryption())
        )
        output_of(
            "softhsm2-util",
            "--import",
            "key",
            "--token",
            "T",
            "--label",
            label,
            "--id",
            label,
            "--pin",
            "1234",
        )
    with pkcs11.lib(str(SOFTHSM)).get_token(token_label="T").open(user_pin="1234", rw=True) as session:
        for label in keys:
            stored = load_pem_x509_certificate(Path(f"{label}.pem").read_bytes()).public_bytes(
                forms.Encoding.DER
            )
            named = {pkcs11.Attribute.ID: bytes.fromhex(label), pkcs11.Attribute.TOKEN: True}
            session.create_object(decode_x509_certificate(stored) | named)

    first = ("sign", lab.unsigned, "-o", "1.pdf", "--token")
    assert "did not load" in run(*first, "--module", lab.root)[2]
    run("settings", "token_module", SOFTHSM)
    assert "Found: T" in run(*first, "U")[2] and "PIN is wrong" in run(*first)[2]
    monkeypatch.setenv("POVERKA_KEY_PASSWORD", "1234")
    assert "--key-label" in run(*first)[2]
    assert run(*first, "--key-label", "01")[0] == 0
    assert run("sign", "1.pdf", "-o", "2.pdf", "--token", "T", "--key-label", "02")[0] == 0
    assert run("verify", "2.pdf", "--trust", "01.pem", "--trust", "02.pem", "--signatures", 2)[0] == 0


@needs("openssl")
def test_openssl_makes_and_checks_a_gost_signature(run, lab, tmp_path):
    if subprocess.run(["openssl", "engine", "gost"], capture_output=True).returncode:
        pytest.skip("OpenSSL's GOST engine is not installed")
    output_of(
        *("openssl", "req", "-engine", "gost", "-x509", "-newkey", "gost2012_256", "-pkeyopt", "paramset:A"),
        *("-nodes", "-subj", "/CN=Head", "-keyout", "key.pem", "-out", "my cert.pem"),
    )
    cms, certificate = "openssl cms -engine gost -binary", f'"{tmp_path}/my cert.pem"'
    signing = f"-sign -signer {certificate} -inkey key.pem -outform DER -in {{file}} -out {{signature}}"
    checking = (
        f"-verify -CAfile {certificate} -inform DER -content {{file}} -in {{signature}} -out {os.devnull}"
    )
    run("settings", "sign_command", f"{cms} {signing}")
    (paper := Path("a; $(b) & c.pdf")).write_bytes(lab.twice.read_bytes())
    assert run("sign", paper, "--detached")[0] == 0 and paper.read_bytes() == lab.twice.read_bytes()
    assert bytes.fromhex("06082a85030701010202") in Path(f"{paper}.sig").read_bytes()  # 1.2.643.7.1.1.2.2
    assert "was not checked: the setting" in run("verify", paper)[1]
    run("settings", "verify_command", f"{cms} {checking}")
    run("sign", paper, "--detached")
    code, out, _ = run("verify", paper)
    assert code == 0 and out.count("program accepts it") == 2
    paper.write_bytes(lab.once.read_bytes())
    code, out, _ = run("verify", paper)
    assert code == 1 and "program refuses it" in out


def test_an_outside_program_gets_no_shell_no_password_and_only_a_copy(run, lab):
    Path("a.pdf").write_bytes(lab.unsigned.read_bytes())

    def sign_with(script):
        Path("program.py").write_text(f"import os, sys\n{script}")
        run("settings", "sign_command", f'"{sys.executable}" program.py {{file}} {{signature}} ; $HOME > x')
        return run("sign", "a.pdf", "--detached")

    assert "exit 3" in sign_with("sys.exit(3)")[2] and "exit 0" in sign_with("")[2]
    assert "wrote over its copy" in sign_with("open(sys.argv[1], 'w')")[2]
    assert Path("a.pdf").read_bytes() == lab.unsigned.read_bytes() and not Path("a.pdf.sig").exists()
    sign_with("open(sys.argv[2], 'w').write(ascii([sys.argv[3:], 'POVERKA_KEY_PASSWORD' in os.environ]))")
    assert Path("a.pdf.sig").read_text() == "[[';', '$HOME', '>', 'x'], False]"
    assert os.environ["POVERKA_KEY_PASSWORD"] == PASSWORD
    assert run("protocol", lab.unsigned, "-o", "a.pdf")[0] == 2
    for command in ("program {file}", 'program "{file} {signature}'):
        assert run("settings", "sign_command", command)[0] == 2
    run("settings", "sign_command", "no-such-program {file} {signature}")
    assert "no-such-program: The program in the settings could not" in run("sign", "a.pdf", "--detached")[2]
