"""Keys made without the program's own code, and edits to a signed paper."""

import io
from datetime import UTC, datetime, timedelta

import pytest
from pypdf import PdfReader, PdfWriter
from pypdf.generic import DecodedStreamObject, NameObject

pytest.importorskip(
    "cryptography.x509", reason="cryptography does not load, as under Wine", exc_type=ImportError
)
pytest.importorskip("pyhanko.sign", reason="the extra `sign` is not installed", exc_type=ImportError)

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter

PASSWORD = "пароль and a space "
WHITE_BOX = b" q 1 g 200 700 200 40 re f Q"


def self_signed(path, name, *, days=(-1, 365), private=None, password=PASSWORD):
    """Write NAME.p12 and NAME.pem, with no extensions at all."""
    private, now = private or ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    start, end = (now + timedelta(days=count) for count in days)
    builder = x509.CertificateBuilder(subject, subject, private.public_key(), 1, start, end)
    certificate = builder.sign(private, hashes.SHA256())
    lock = (
        serialization.BestAvailableEncryption(password.encode()) if password else serialization.NoEncryption()
    )
    path.with_suffix(".pem").write_bytes(certificate.public_bytes(serialization.Encoding.PEM))
    path.write_bytes(pkcs12.serialize_key_and_certificates(None, private, certificate, None, lock))
    return path


def appended(content, edit):
    writer, output = IncrementalPdfFileWriter(io.BytesIO(content)), io.BytesIO()
    edit(writer)
    writer.write(output)
    return output.getvalue()


def white_out(writer):
    writer.add_stream_to_page(0, writer.add_object(generic.StreamObject(stream_data=WHITE_BOX)))


def annotate(writer):
    name = generic.NameObject
    box = generic.ArrayObject(map(generic.NumberObject, (200, 700, 400, 740)))
    note = generic.DictionaryObject({name("/Subtype"): name("/Square"), name("/Rect"): box})
    writer.register_annotation(writer.find_page_for_modification(0)[0], writer.add_object(note))


def replace_attachment(writer):
    reference = writer.root["/AF"][0]["/EF"].raw_get("/F")
    changed = reference.get_object().data.replace(b'verifier = "', b'verifier = "Not ')
    writer.objects[0, reference.idnum] = generic.StreamObject(stream_data=changed)


def unsign_second(writer):
    field = writer.root["/AcroForm"]["/Fields"][1]
    del field["/V"]
    writer.update_container(field)


def drop_fields(writer):
    del writer.root["/AcroForm"]
    writer.update_root()


def saved_again(content, edit=lambda writer: None):
    writer, output = PdfWriter(clone_from=PdfReader(io.BytesIO(content))), io.BytesIO()
    edit(writer)
    writer.write(output)
    return output.getvalue()


def paint_over(writer):
    page, stream = writer.pages[0], DecodedStreamObject()
    stream.set_data(page.get_contents().get_data() + WHITE_BOX)
    page[NameObject("/Contents")] = writer._add_object(stream)
