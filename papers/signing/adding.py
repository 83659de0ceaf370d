"""Adding a PAdES signature. The file's earlier bytes stay as they are."""

import io
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.layout import AxisAlignment, SimpleBoxLayoutRule
from pyhanko.sign.fields import MDPPerm, SigFieldSpec, SigSeedSubFilter, append_signature_field
from pyhanko.sign.signers import PdfSignatureMetadata, PdfSigner, Signer
from pyhanko.stamp import StaticStampStyle

from ...model.message import UserError
from .lines import SignatureLine


def add_signature(
    content: bytes, signer: Signer, line: SignatureLine, stamp: bytes, *, new_fields: Sequence[SignatureLine]
) -> bytes:
    """The first signature makes a field on every line, and certifies that only those may be filled."""
    details = PdfSignatureMetadata(
        field_name=line.field,
        subfilter=SigSeedSubFilter.PADES,
        certify=bool(new_fields),
        docmdp_permissions=MDPPerm.FILL_FORMS,
    )
    try:
        writer = IncrementalPdfFileWriter(io.BytesIO(content))
        for place in new_fields:
            box: Any = place.box
            append_signature_field(
                writer,
                SigFieldSpec(place.field, on_page=place.page, box=box, readable_field_name=place.title),
            )
        with tempfile.TemporaryDirectory(prefix="poverka-") as folder:
            picture = Path(folder, "stamp.pdf")
            picture.write_bytes(stamp)
            whole_box = SimpleBoxLayoutRule(AxisAlignment.ALIGN_MID, AxisAlignment.ALIGN_MID)
            style = StaticStampStyle.from_pdf_file(picture, border_width=0, background_layout=whole_box)
            signed = PdfSigner(details, signer, stamp_style=style).sign_pdf(writer, existing_fields_only=True)
    except Exception as error:  # of the file, the key's algorithm or a token that was pulled out
        raise UserError("signing.failed", reason=str(error) or type(error).__name__) from None
    return signed.getvalue()
