"""Signing a paper: what may be signed, on which line, and with whose key."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...calc.immutable import immutable
from ...calc.likeness import may_be_one_person
from ...model.field import Table
from ...model.message import Message, UserError, msg
from ...papers.signing.detached import detached_beside, make_detached, refusal_of
from ...papers.signing.extra import load_libraries
from ...papers.signing.secret import AskPassword
from ...sessions.seal import seal_is_broken
from ...sessions.textfile import read_bytes
from ...sessions.tomltext import LARGEST_FILE
from ...wording.words import Words
from ..archive.archive import Archive
from ..archive.entry import entry_for
from .paper_check import check_paper, signer_doubts

if TYPE_CHECKING:
    from ...papers.signing.checking import Signature
    from ...papers.signing.lines import SignatureLine

_ENDS_SOON = timedelta(days=30)


@immutable
class Token:
    module: str
    label: str = ""
    key_label: str = ""


@immutable(kw_only=True)
class PaperToSign:
    path: Path
    content: bytes
    language: str
    lines: "list[SignatureLine]"
    fields: frozenset[str]
    signatures: "list[Signature]"
    warnings: list[Message]

    def open_lines(self, wanted: int | None = None) -> "list[SignatureLine]":
        """Return those that may be signed next, the verifier's before any other. Raises UserError if none."""
        filled = {signature.field for signature in self.signatures}
        if not self.lines or (filled and self.fields != {line.field for line in self.lines}):
            raise UserError("signing.no-lines").at(str(self.path))
        free = [line for line in self.lines if line.field not in filled] if filled else self.lines[:1]
        if not free:
            signers = tuple(signature.signer for signature in self.signatures)
            raise UserError("signing.all-signed", signers=signers).at(str(self.path))
        if wanted is None:
            return free
        if chosen := [line for line in free if line.number == wanted]:
            return chosen
        numbers = tuple(line.number for line in free)
        raise UserError("signing.wrong-line", line=wanted, lines=numbers).at(str(self.path))


@immutable
class Signed:
    content: bytes
    summary: Message
    warnings: list[Message]


def paper_to_sign(path: Path, archive: Archive) -> PaperToSign:
    """Read one of our papers. Nobody may put a name to one that has been changed or annulled."""
    try:
        content = read_bytes(path, limit=LARGEST_FILE)
        if not content.startswith(b"%PDF-"):
            raise UserError("signing.not-pdf")
        check = check_paper(content, to_sign=True)
        session = check.session
        if check.changes or check.printed is None or session is None:
            raise UserError("signing.changed", change=check.changes[0])
        if session.issued and seal_is_broken(session):
            raise UserError("signing.changed", change=msg("records.seal-broken"))
        entry = archive.rank([entry_for(session, path)])[0]
        if entry.issued and entry.standing == "annulled":
            raise UserError("signing.annulled", why=entry.why)
    except UserError as error:
        raise error.at(str(path)) from error
    warnings = [] if session.issued else [msg("signing.not-issued")]
    if session.issued and entry.why:  # it has been corrected since, say
        warnings.append(entry.why)
    if not check.printed.has_digest and not check.signatures:
        warnings.append(msg("signing.look-first"))
    return PaperToSign(
        path=path,
        content=content,
        language=check.printed.language,
        lines=check.printed.lines,
        fields=check.printed.fields,
        signatures=check.signatures,
        warnings=warnings,
    )


@contextmanager
def unlocked(key: Path | Token, ask: AskPassword) -> Iterator[Any]:
    """Give the signer that `sign` takes."""
    load_libraries()
    from ...papers.signing.signers import file_signer, token_signer

    if isinstance(key, Token):
        with token_signer(key.module, key.label, key.key_label, ask) as signer:
            yield signer
    else:
        yield file_signer(key, ask)


def sign(paper: PaperToSign, signer: Any, *, settings: Table, line_number: int | None = None) -> Signed:
    """Add the next signature: on the line that names the signer, or else on the first that is free."""
    from ...papers.signing.adding import add_signature
    from ...papers.signing.certificates import holder, unfit
    from ...papers.signing.stamp import stamp_pdf

    certificate, now = signer.signing_cert, datetime.now().astimezone()
    name = holder(certificate.subject)
    if obstacle := unfit(certificate, now):
        raise UserError(obstacle).at(name)
    free = paper.open_lines(line_number)
    line = next((line for line in free if may_be_one_person(name, line.name)), free[0])
    stamp = stamp_pdf(line.box, name, now, Words(paper.language), settings.get("font", ""))
    new_fields = () if paper.signatures else paper.lines
    content = add_signature(paper.content, signer, line, stamp, new_fields=new_fields)
    if changes := check_paper(content).changes:  # a token's certificate may belong to another key
        raise UserError("signing.failed", reason=changes[0])
    warnings = [*paper.warnings, *signer_doubts(name, certificate.public_key.sha256, line, paper.signatures)]
    if certificate.not_valid_after - now < _ENDS_SOON:
        warnings.append(msg("signing.key-ends-soon", date=certificate.not_valid_after.date()))
    if detached_beside(paper.path):
        warnings.append(msg("signing.detached-left"))
    count = len(paper.signatures) + 1
    summary = msg("signing.signed", signer=name, title=line.title, count=count, lines=len(paper.lines))
    return Signed(content, summary, warnings)


def sign_detached(paper: PaperToSign, *, settings: Table, on_terminal: bool) -> Signed:
    """Have the outside program sign the file as it is."""
    command, checker = settings.get("sign_command"), settings.get("verify_command")
    if not command:
        raise UserError("signing.no-command")
    signature = make_detached(command, paper.content, on_terminal=on_terminal)
    if checker and (said := refusal_of(checker, paper.content, signature)):
        raise UserError("signing.own-refused", said=said)
    return Signed(signature, msg("signing.signed-detached"), paper.warnings)
