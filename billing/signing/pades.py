"""Adding PAdES signatures. Each is an incremental update: the earlier bytes stay as they are."""

import asyncio
from collections.abc import Coroutine, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from io import BytesIO
from typing import Any, TypeVar

from asn1crypto import keys, x509
from django.utils import timezone
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers
from pyhanko_certvalidator.registry import SimpleCertificateStore

from billing.signing.appearance import Appearance
from billing.signing.certificates import Identity, der
from billing.signing.names import read_unique_identifiers
from billing.signing.timestamps import Server
from billing.signing.vault import key_bytes

SEAL_FIELD = "seal"
Box = tuple[int, Sequence[float]]  # A page's index, and two corners.
T = TypeVar("T")

read_unique_identifiers()


def certify(pdf: bytes, boxes: Mapping[str, Box], seal: Identity, office: str, at: datetime) -> bytes:
    """Make every officer's field, then seal the file so that filling them is all that it allows."""
    writer = _Writer(pdf)
    for name, (page, corners) in boxes.items():
        left, bottom, right, top = map(round, corners)
        fields.append_signature_field(
            writer, fields.SigFieldSpec(name, on_page=page, box=(left, bottom, right, top))
        )
    # Poppler would reuse a blank appearance's object number, in a way that no strict reader accepts.
    for _name, _value, field in fields.enumerate_sig_fields(writer):
        del field.get_object()["/AP"]
    about = signers.PdfSignatureMetadata(
        field_name=SEAL_FIELD,
        name=office,
        reason="Sealed on submission",
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=True,
        docmdp_permissions=fields.MDPPerm.FILL_FORMS,
    )
    return _signed(writer, _Signer(about, seal, at), existing=False)


def sign(
    pdf: bytes,
    field: str,
    officer: Identity,
    name: str,
    designation: str,
    at: datetime,
    timestamp_url: str = "",
) -> bytes:
    """Raises NoTimestamp, if a server is named and fails."""
    about = signers.PdfSignatureMetadata(
        field_name=field,
        name=name,
        reason=f"Approved as {designation}",
        subfilter=fields.SigSeedSubFilter.PADES,
    )
    when = f"{timezone.localtime(at):%d-%m-%Y %H:%M %Z}"
    look = Appearance(lines=("Digitally signed by", name, designation, when))
    server = Server(timestamp_url) if timestamp_url else None
    return _signed(_Writer(pdf), _Signer(about, officer, at, look, server), existing=True)


def run_apart(work: Coroutine[Any, Any, T]) -> T:
    """pyHanko is asynchronous inside, and the calling thread may have an event loop of its own."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, work).result()


class _Writer(IncrementalPdfFileWriter):
    """Leaves no object number unused: a desktop program that took it would seem to alter the sealed file."""

    def __init__(self, pdf: bytes) -> None:
        super().__init__(BytesIO(pdf))
        self._lastobj_id = int(self.prev.trailer["/Size"]) - 1


class _Signer(signers.PdfSigner):
    """Signs with the step's own time, so that the file and the ledger agree."""

    def __init__(
        self,
        about: signers.PdfSignatureMetadata,
        who: Identity,
        at: datetime,
        look: Appearance | None = None,
        server: Server | None = None,
    ) -> None:
        signer = signers.SimpleSigner(
            x509.Certificate.load(der(who.certificate)),
            keys.PrivateKeyInfo.load(key_bytes(who.key)),
            SimpleCertificateStore.from_certs([x509.Certificate.load(der(who.issuer))]),
        )
        super().__init__(about, signer, stamp_style=look, timestamper=server)
        self._at = timezone.localtime(at)

    def init_signing_session(self, *args: Any, **kwargs: Any) -> Any:
        session = super().init_signing_session(*args, **kwargs)
        session.system_time = self._at
        return session


def _signed(writer: IncrementalPdfFileWriter, signer: _Signer, *, existing: bool) -> bytes:
    return bytes(run_apart(signer.async_sign_pdf(writer, existing_fields_only=existing)).getvalue())
