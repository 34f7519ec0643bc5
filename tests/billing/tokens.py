"""Made-up authorities, tokens and a timestamp server, with pyHanko as the desktop program."""

from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import cache
from http.server import BaseHTTPRequestHandler, HTTPServer
from io import BytesIO
from threading import Thread
from types import SimpleNamespace
from unittest.mock import patch

from asn1crypto import keys, tsp
from asn1crypto.x509 import Certificate
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers
from pyhanko.sign.signers.cms_embedder import SigMDPSetup
from pyhanko.sign.signers.pdf_signer import PdfSigningSession
from pyhanko.sign.timestamps import DummyTimeStamper
from pyhanko.sign.validation import DocumentSecurityStore
from pyhanko_certvalidator.registry import SimpleCertificateStore

from billing.signing.certificates import der
from billing.signing.pades import run_apart
from billing.signing.vault import key_bytes

DAY = timedelta(days=1)


class Holder:
    """A key and its certificate, signed by `issuer` or else by itself."""

    def __init__(self, name, issuer=None, *, authority=False, more=(), key=None):
        self.key, self.issuer, now = key or ec.generate_private_key(ec.SECP256R1()), issuer, datetime.now(UTC)
        self.name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, f"{name} (made up)"), *more])
        above, serial = issuer or self, x509.random_serial_number()
        self.certificate = (
            x509.CertificateBuilder(above.name, self.name, self.key.public_key(), serial)
            .not_valid_before(now - 9 * DAY)
            .not_valid_after(now + 700 * DAY)
            .add_extension(x509.BasicConstraints(authority, None), critical=True)
            .sign(above.key, hashes.SHA256())
        )
        self.der, self.pem = der(self.certificate), self.certificate.public_bytes(serialization.Encoding.PEM)

    def revoking(self, *holders, days_ago=0):
        issued = datetime.now(UTC) - days_ago * DAY
        builder = x509.CertificateRevocationListBuilder(self.name, issued, issued + DAY)
        for holder in holders:
            entry = x509.RevokedCertificateBuilder(holder.certificate.serial_number, issued).build()
            builder = builder.add_revoked_certificate(entry)
        return builder.sign(self.key, hashes.SHA256()).public_bytes(serialization.Encoding.DER)

    def sign(self, pdf, box, edit=None, **lock):
        """`edit` changes the file in the signature's own update. `lock` is written into the signature."""
        writer = IncrementalPdfFileWriter(BytesIO(pdf))
        if edit:
            edit(writer)
        above = SimpleCertificateStore.from_certs([Certificate.load(self.issuer.der)] if self.issuer else [])
        key = keys.PrivateKeyInfo.load(key_bytes(self.key))
        signer = signers.PdfSigner(
            signers.PdfSignatureMetadata(box), signers.SimpleSigner(Certificate.load(self.der), key, above)
        )
        locking = patch.object(
            PdfSigningSession, "_apply_locking_rules", return_value=SigMDPSetup("sha256", **lock)
        )
        with locking:
            return run_apart(signer.async_sign_pdf(writer, existing_fields_only=True)).getvalue()


def box_of(writer, name):
    ((_name, _value, reference),) = fields.enumerate_sig_fields(writer, with_name=name)
    writer.mark_update(reference)
    return reference.get_object()


@cache
def _stamping_key():
    return Holder("Timestamps", key=rsa.generate_private_key(65537, 2048))


def stamper(**options):
    holder = _stamping_key()
    key = keys.PrivateKeyInfo.load(key_bytes(holder.key))
    return DummyTimeStamper(Certificate.load(holder.der), key, **options)


def with_validation_data(pdf, holder):
    file = BytesIO(pdf)
    DocumentSecurityStore.add_dss(file, None, certs=[Certificate.load(holder.der)])
    return file.getvalue()


def with_document_timestamp(pdf, box=None):
    writer = IncrementalPdfFileWriter(BytesIO(pdf))
    return run_apart(signers.PdfTimeStamper(stamper(), box).async_timestamp_pdf(writer, "sha256")).getvalue()


@contextmanager
def timestamp_server():
    """On loopback. Set `.answer` to a status and a body, or `.stamper`, to have it misbehave."""
    state = SimpleNamespace(answer=None, stamper=stamper(), asked=0)

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            request = tsp.TimeStampReq.load(self.rfile.read(int(self.headers["Content-Length"])))
            status, body = state.answer or (200, state.stamper.request_tsa_response(request).dump())
            state.asked += 1
            self.send_response(status)
            self.send_header("Location", state.url)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_args):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        state.url = f"http://127.0.0.1:{server.server_port}/stamp"
        Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield state
        finally:
            server.shutdown()
