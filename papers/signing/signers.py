"""What signs: a key file, or a key on a PKCS#11 token."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from asn1crypto.keys import PrivateKeyInfo
from asn1crypto.x509 import Certificate
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from pyhanko.sign.signers import Signer, SimpleSigner
from pyhanko_certvalidator.registry import SimpleCertificateStore

from ...model.message import UserError
from .keys import open_key
from .secret import AskPassword


def file_signer(path: Path, ask: AskPassword) -> Signer:
    key = open_key(path, ask)
    own, *chain = (
        Certificate.load(item.public_bytes(Encoding.DER)) for item in (key.certificate, *key.chain)
    )
    private = PrivateKeyInfo.load(
        key.private.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    )
    return SimpleSigner(own, private, SimpleCertificateStore.from_certs(chain))


@contextmanager
def token_signer(module: str, token_label: str, key_label: str, ask: AskPassword) -> Iterator[Signer]:
    """A label may be empty where there is only one token, or one key."""
    try:
        import pkcs11
        from pyhanko.sign.pkcs11 import PKCS11Signer
    except ImportError as error:
        raise UserError("signing.no-extra", reason=str(error)) from error
    try:
        tokens = [slot.get_token() for slot in pkcs11.lib(module).get_slots(token_present=True)]
    except (pkcs11.PKCS11Error, RuntimeError, OSError) as error:
        raise UserError("signing.bad-module").at(module) from error
    ready = [token for token in tokens if token.flags & pkcs11.TokenFlag.TOKEN_INITIALIZED]
    with _logged_in(_chosen(ready, token_label, "token"), ask) as session:
        kind, attribute = pkcs11.ObjectClass, pkcs11.Attribute
        try:
            stored = list(session.get_objects({attribute.CLASS: kind.CERTIFICATE}))
            certificates = {item[attribute.ID]: Certificate.load(item[attribute.VALUE]) for item in stored}
            keys = list(session.get_objects({attribute.CLASS: kind.PRIVATE_KEY, attribute.SIGN: True}))
            key = _chosen([key for key in keys if key.id in certificates], key_label, "key")
        except (pkcs11.PKCS11Error, ValueError) as error:
            raise UserError("signing.token-failed", reason=type(error).__name__) from error
        own = certificates[key.id]
        yield PKCS11Signer(
            session,
            signing_cert=own,
            ca_chain=[other for other in certificates.values() if other.ca],
            key_id=key.id,
            use_raw_mechanism=own.public_key.algorithm == "ec",  # few tokens hash for ECDSA themselves
        )


def _chosen(found: list[Any], label: str, kind: str) -> Any:
    if not found:
        raise UserError(f"signing.no-{kind}")
    matching = [item for item in found if not label or item.label == label]
    if len(matching) != 1:
        raise UserError(f"signing.which-{kind}", labels=tuple(item.label for item in found))
    return matching[0]


def _logged_in(token: Any, ask: AskPassword) -> Any:
    """The PIN is tried once, and never an empty one: a token locks after a few wrong ones."""
    import pkcs11

    pin = ask()
    try:
        if pin.text:
            return token.open(user_pin=pin.text)
        fault = UserError("signing.wrong-pin")
    except (pkcs11.PinIncorrect, pkcs11.PinInvalid, pkcs11.PinLenRange):
        fault = UserError("signing.wrong-pin")
    except Exception as error:  # its traceback would hold the PIN
        fault = UserError("signing.token-failed", reason=type(error).__name__)
    raise fault.at(token.label)
