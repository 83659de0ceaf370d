"""Whether a PDF paper is as it was written and signed, and who vouches for it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ...calc.immutable import immutable
from ...calc.likeness import may_be_one_person
from ...model.home import Home
from ...model.message import Message, UserError, msg
from ...model.session import Session
from ...papers.signing.detached import detached_beside, refusal_of
from ...papers.signing.extra import load_libraries
from ...papers.signing.marks import signature_count
from ...sessions.textfile import read_bytes
from ...sessions.tomltext import LARGEST_FILE
from ..session_files import session_in
from ..settings import load_settings

if TYPE_CHECKING:
    from ...papers.signing.checking import Signature
    from ...papers.signing.lines import SignatureLine
    from ...papers.signing.printed import Printed

Fault = Literal["changed", "untrusted", "unsigned"]
_GRAVEST_FIRST: tuple[Fault, ...] = ("changed", "untrusted", "unsigned")


@immutable
class Trust:
    """Whose signatures count, and how many there must be. By default, those of all whom the paper names."""

    roots: Sequence[Any]
    least: int | None = None

    @classmethod
    def read(cls, paths: Sequence[Path], least: int | None = None) -> "Trust":
        load_libraries()
        from ...papers.signing.certificates import read_roots

        return cls([root for path in paths for root in read_roots(path)], least)


@dataclass(slots=True)
class PaperCheck:
    remarks: list[tuple[Message, Fault | None]] = field(default_factory=list)
    signatures: "list[Signature]" = field(default_factory=list)
    printed: "Printed | None" = None
    session: Session | None = None  # None only if the file is changed beyond reading
    trust_checked: bool = False

    def add(self, remark: Message, fault: Fault | None = None) -> None:
        self.remarks.append((remark, fault))

    @property
    def fault(self) -> Fault | None:
        found = {fault for _, fault in self.remarks}
        return next((fault for fault in _GRAVEST_FIRST if fault in found), None)

    @property
    def changes(self) -> list[Message]:
        return [remark for remark, fault in self.remarks if fault == "changed"]

    @property
    def lines(self) -> list[Message]:
        return [remark for remark, _ in self.remarks]

    def json(self) -> dict[str, object]:
        signatures = [
            {
                "signer": signature.signer,
                "time": signature.time.isoformat(),
                "unchanged": signature.unchanged,
                "trusted": signature.trusted if self.trust_checked else None,
            }
            for signature in self.signatures
        ]
        return {"signatures": signatures} if self.remarks else {}


def check_file(path: Path, trust: Trust | None, home: Home) -> PaperCheck:
    """Read a session file, or check a PDF and the detached signatures beside it. Raises UserError."""
    try:
        content = read_bytes(path, limit=LARGEST_FILE)
        if content.startswith(b"%PDF-") or (path.suffix.lower() == ".pdf" and signature_count(content)):
            check = check_paper(content, trust)
            for detached in detached_beside(path):
                _check_detached(check, content, detached, load_settings(home).get("verify_command", ""))
            return check
        return PaperCheck([(msg("signing.none"), "unsigned")] if trust else [], session=session_in(content))
    except UserError as error:
        raise error.at(str(path)) from error


def check_paper(content: bytes, trust: Trust | None = None, *, to_sign: bool = False) -> PaperCheck:
    """Damage to a signed file is a change. For any other file it raises UserError."""
    from ...papers.signing.printed import read_printed

    check = PaperCheck(trust_checked=trust is not None)
    try:
        check.printed = printed = read_printed(content, to_sign=to_sign)
    except UserError:
        if not signature_count(content):
            raise
        check.add(msg("signing.unreadable"), "changed")
        return check
    if printed.signed:
        _check_signatures(check, content, printed.lines, trust)
    elif trust:
        check.add(msg("signing.none"), "unsigned")
    try:
        check.session = session_in(content)
    except UserError as error:
        if not check.changes and not printed.altered:
            raise
        check.add(error.message, "changed")
    _check_pages(check, printed)
    return check


def _check_pages(check: PaperCheck, printed: "Printed") -> None:
    if printed.altered:
        check.add(msg("signing.pages-altered"), "changed")
    elif printed.overlaid and (printed.has_digest or printed.signed):
        check.add(msg("signing.pages-overlaid"), "changed")
    elif not printed.has_digest and check.session and check.session.get("format") != 1:
        # Only release 1.0 wrote papers with no digest, and it knew no other format.
        check.add(msg("signing.digest-gone"), "changed")
    elif not printed.signed:
        check.add(msg("signing.pages-match" if printed.has_digest else "records.verify-pdf"))
    if printed.signed and printed.stray_stamps:
        vouched = check.trust_checked and all(signature.trusted for signature in check.signatures)
        check.add(msg("signing.stray-stamp"), None if vouched else "changed")


def _check_signatures(
    check: PaperCheck, content: bytes, lines: "list[SignatureLine]", trust: Trust | None
) -> None:
    load_libraries()
    from ...papers.signing.checking import read_signatures

    now = datetime.now(UTC)
    try:
        check.signatures = read_signatures(content, trust.roots if trust else (), now)
    except UserError as error:
        check.add(error.message, "changed")
        return
    count = len(check.signatures)
    check.add(msg("signing.count", count=count, lines=max(count, len(lines))))
    for number, signature in enumerate(check.signatures, 1):
        _describe(check, number, signature, now)
        line = next((line for line in lines if line.field == signature.field), None)
        for doubt in signer_doubts(signature.signer, signature.key, line, check.signatures[: number - 1]):
            check.add(doubt)
    _check_count(check, lines, trust)
    if trust is None:
        check.add(msg("signing.trust-not-checked"))


def _describe(check: PaperCheck, number: int, signature: "Signature", now: datetime) -> None:
    who = msg("signing.signature", number=number, signer=signature.signer, time=signature.time)
    if not signature.unchanged:
        check.add(msg("signing.is-broken", signature=who), "changed")
    elif not check.trust_checked:
        check.add(msg("signing.is-whole", signature=who))
    elif not signature.trusted:
        check.add(msg("signing.is-untrusted", signature=who, issuer=signature.issuer), "untrusted")
    else:
        check.add(msg("signing.is-trusted", signature=who))
        if signature.key_ends < now:
            check.add(msg("signing.expired-since", date=signature.key_ends.date()))


def signer_doubts(
    signer: str, key: bytes, line: "SignatureLine | None", earlier: "Sequence[Signature]"
) -> list[Message]:
    """What is odd in who signs a line. Names are spelt in many ways, so these only warn."""
    doubts = []
    if line and line.name and not may_be_one_person(signer, line.name):
        doubts.append(msg("signing.other-name", signer=signer, title=line.title, name=line.name))
    if any(signature.key == key for signature in earlier):
        doubts.append(msg("signing.same-key", signer=signer))
    return doubts


def _check_count(check: PaperCheck, lines: "list[SignatureLine]", trust: Trust | None) -> None:
    """A file cut back to an earlier signature is the very file that was once honest. Only a count tells."""
    signatures = check.signatures
    filled = {signature.field for signature in signatures}
    if not filled <= {line.field for line in lines}:  # another program's fields: take them in order
        filled = {line.field for line in lines[: len(signatures)]}
    have_signed = [line.name for line in lines if line.field in filled]
    for line in lines:
        if line.field in filled:
            continue
        if line.name and not any(may_be_one_person(line.name, name) for name in have_signed):
            needed = trust is not None and trust.least is None
            check.add(
                msg("signing.awaited", title=line.title, name=line.name), "unsigned" if needed else None
            )
        else:
            check.add(msg("signing.line-empty", title=line.title))
    keys = len({signature.key for signature in signatures})
    if trust and trust.least and keys < trust.least:
        check.add(msg("signing.too-few", count=keys, least=trust.least), "unsigned")


def _check_detached(check: PaperCheck, content: bytes, path: Path, command: str) -> None:
    if not command:
        check.add(msg("signing.detached-unchecked", name=path.name))
    elif said := refusal_of(command, content, read_bytes(path, limit=LARGEST_FILE)):
        check.add(msg("signing.detached-refused", name=path.name, said=said), "untrusted")
    else:
        check.add(msg("signing.detached-accepted", name=path.name))
