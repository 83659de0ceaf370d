"""PKCS#12 key files: opening one, and making a lab's own root and personal keys."""

import secrets
import warnings
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from asn1crypto.pkcs12 import Pfx
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, Encoding, pkcs12
from cryptography.x509.oid import NameOID

from ...calc.immutable import immutable
from ...model.message import UserError
from ...sessions.textfile import read_bytes
from .certificates import LARGEST_KEY_FILE
from .secret import AskPassword, Password

ROOT_YEARS = 30
_SLOW_CLOCK = timedelta(days=1)  # a new key must work on a laptop whose clock is behind


@immutable
class Key:
    private: Any
    certificate: x509.Certificate
    chain: list[x509.Certificate]

    def file(self, password: Password) -> bytes:
        encryption = BestAvailableEncryption(bytes(password))
        return pkcs12.serialize_key_and_certificates(
            None, self.private, self.certificate, self.chain, encryption
        )

    def public_file(self) -> bytes:
        return self.certificate.public_bytes(Encoding.PEM)

    @property
    def fingerprint(self) -> str:
        return self.certificate.fingerprint(hashes.SHA256()).hex(":").upper()

    @property
    def organization(self) -> str:
        names = self.certificate.subject.get_attributes_for_oid(NameOID.ORGANIZATION_NAME)
        return str(names[0].value) if names else ""


def open_key(path: Path, ask: AskPassword) -> Key:
    """The password is asked for only once the file is known to be a key that has one."""
    try:
        content = read_bytes(path, limit=LARGEST_KEY_FILE)
        try:
            Pfx.load(content)["auth_safe"]["content_type"]
        except (ValueError, TypeError) as error:
            raise UserError("signing.not-a-key") from error
        opened = _unlocked(content, Password("")) or _unlocked(content, ask())
        if opened is None:
            raise UserError("signing.wrong-password")
        if opened[0] is None or opened[1] is None:
            raise UserError("signing.not-a-key")
    except UserError as error:
        raise error.at(str(path)) from error
    return Key(*opened)


def new_root(organization: str, now: datetime) -> Key:
    private = ec.generate_private_key(ec.SECP256R1())
    # Two labs of one name, or a lab's old root and its new one, must not be mistaken for each other.
    name = _name(f"Signing root {secrets.token_hex(4).upper()}", organization)
    until = now + timedelta(days=365.25 * ROOT_YEARS)
    draft = _draft(name, private, now, until, is_root=True).issuer_name(name)
    return Key(private, draft.sign(private, hashes.SHA256()), [])


def new_personal_key(person: str, root: Key, now: datetime, years: int) -> Key:
    until = now + timedelta(days=365.25 * years)
    if until > root.certificate.not_valid_after_utc:
        raise UserError("signing.root-ends", date=root.certificate.not_valid_after_utc.date())
    private = ec.generate_private_key(ec.SECP256R1())
    draft = _draft(_name(person, root.organization), private, now, until, is_root=False)
    issuer = x509.AuthorityKeyIdentifier.from_issuer_public_key(root.private.public_key())
    draft = draft.issuer_name(root.certificate.subject).add_extension(issuer, critical=False)
    return Key(private, draft.sign(root.private, hashes.SHA256()), [root.certificate])


def _unlocked(content: bytes, password: Password) -> Any:
    """No error leaves here, since its traceback would hold the password."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of files that Windows exports in BER
            return pkcs12.load_key_and_certificates(content, bytes(password) or None)
    except Exception:
        return None


def _name(common: str, organization: str) -> x509.Name:
    parts = ((NameOID.ORGANIZATION_NAME, organization), (NameOID.COMMON_NAME, common))
    return x509.Name([x509.NameAttribute(kind, text) for kind, text in parts if text])


def _draft(
    name: x509.Name, private: ec.EllipticCurvePrivateKey, now: datetime, until: datetime, *, is_root: bool
) -> x509.CertificateBuilder:
    usage = x509.KeyUsage(
        digital_signature=not is_root,
        content_commitment=not is_root,
        key_cert_sign=is_root,
        crl_sign=is_root,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        encipher_only=False,
        decipher_only=False,
    )
    return (
        x509.CertificateBuilder()
        .subject_name(name)
        .public_key(private.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - _SLOW_CLOCK)
        .not_valid_after(until)
        .add_extension(x509.BasicConstraints(ca=is_root, path_length=0 if is_root else None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(private.public_key()), critical=False)
    )
