"""What a paper's pages show: its signature lines, and whether the print is as it was written."""

from typing import Any

from ...calc.immutable import immutable
from ...wording.words import LANGUAGES
from ..embedded import reading
from ..pdf.digest import pages_digest, stored_digest
from .lines import SignatureLine, signature_lines
from .marks import signature_count


@immutable(kw_only=True)
class Printed:
    language: str
    lines: list[SignatureLine]  # of a paper that is signed or is about to be
    fields: frozenset[str]  # the names of its signature fields
    signed: bool
    has_digest: bool
    altered: bool  # the pages do not give their digest
    overlaid: bool  # a note, a shape or a form field lies on a page
    stray_stamps: bool  # a signature's stamp lies elsewhere than on a signature line


def read_printed(content: bytes, *, to_sign: bool = False) -> Printed:
    """Raises UserError if the file is damaged."""
    with reading(content) as reader:
        annotations: list[tuple[int, Any]] = [
            (index, annotation.get_object())
            for index, page in enumerate(reader.pages)
            for annotation in page.annotations or ()
        ]
        stamps = [(index, item) for index, item in annotations if _inherited(item, "/FT") == "/Sig"]
        signed = bool(signature_count(content)) or any(_inherited(item, "/V") for _, item in stamps)
        lines = signature_lines(reader) if signed or to_sign else []
        stored = stored_digest(content, reader)
        language = str(reader.root_object.get("/Lang", ""))[:2]
        return Printed(
            language=language if language in LANGUAGES else LANGUAGES[0],
            lines=lines,
            fields=frozenset(str(_inherited(item, "/T")) for _, item in stamps),
            signed=signed,
            has_digest=stored is not None,
            altered=stored is not None and stored != pages_digest(reader),
            overlaid=len(annotations) > (len(stamps) if signed else 0),
            stray_stamps=any(_is_stray(index, item, lines) for index, item in stamps),
        )


def _inherited(annotation: Any, key: str) -> Any:
    if key not in annotation and "/Parent" in annotation:
        return annotation["/Parent"].get(key)
    return annotation.get(key)


def _is_stray(page: int, stamp: Any, lines: list[SignatureLine]) -> bool:
    left, bottom, right, top = map(float, stamp["/Rect"])
    visible = left != right and bottom != top
    return visible and not any(line.holds(page, (left, bottom, right, top)) for line in lines)
