"""Signatures as other programs see them, and as other programs make them."""

import json
import shutil
import subprocess
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from io import BytesIO, StringIO
from unittest.mock import patch

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.cache import cache
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter

from billing.selectors.bills import sealed_pdf
from billing.services.approval import sign_with_token
from billing.services.keys import register_token
from tests.bills import advance, bill_at, blank_pdfs, ledger_is_sound, sign_as


def tool(name, *arguments):
    if not shutil.which(name):
        pytest.skip(f"{name} is not installed")
    return subprocess.run([name, *map(str, arguments)], capture_output=True, text=True, check=False)


def verify(folder, pdf, *options):
    (folder / "copy.pdf").write_bytes(pdf)
    call_command("verify_bill", folder / "copy.pdf", *options, stdout=(out := StringIO()))
    return out.getvalue()


def with_a_page_edit(pdf):
    """As an incremental update, which leaves every earlier signature intact."""
    writer, out = IncrementalPdfFileWriter(BytesIO(pdf)), BytesIO()
    writer.add_stream_to_page(0, writer.add_object(generic.StreamObject(stream_data=b"0 0 600 900 re f")))
    writer.write(out)
    return out.getvalue()


class Token:
    """A made-up certificate, with poppler as the desktop program."""

    def __init__(self, folder, name):
        self.folder = folder / name
        self.folder.mkdir()
        key, now = rsa.generate_private_key(65537, 2048), datetime.now(UTC)
        subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, f"{name} (made up)")])
        certificate = x509.CertificateBuilder(
            subject, subject, key.public_key(), 1, now - timedelta(days=2), now + timedelta(days=700)
        ).sign(key, hashes.SHA256())
        self.certificate = certificate.public_bytes(serialization.Encoding.PEM)
        locked = serialization.BestAvailableEncryption(b"made-up")
        bundle = pkcs12.serialize_key_and_certificates(b"token", key, certificate, None, locked)
        (self.folder / "token.p12").write_bytes(bundle)
        tool("certutil", "-N", "-d", self.folder, "--empty-password")
        tool("pk12util", "-i", self.folder / "token.p12", "-d", self.folder, "-W", "made-up")

    def sign(self, pdf, field):
        given, signed = self.folder / "in.pdf", self.folder / "out.pdf"
        given.write_bytes(pdf)
        place = ["-sign", field] if field else ["-add-signature"]
        done = tool("pdfsig", "-nssdir", self.folder, "-nick", "token", *place, given, signed)
        assert done.returncode == 0, done.stderr
        return signed.read_bytes()


@pytest.mark.slow
def test_a_real_bill_signed_by_both_routes_verifies_everywhere(road, cast, tmp_path):
    cast.ee.name = "कार्यपालक अभियंता (made up)"
    cast.ee.save()
    bill, token = bill_at("submitted", road, road.through, real_pdf=True), Token(tmp_path, "aen")
    register_token(certificate=token.certificate, by=cast.aen)
    with patch("weasyprint.HTML", side_effect=AssertionError("rendered again")):
        sign_with_token(bill=bill, pdf=token.sign(sealed_pdf(bill), "aen"), by=cast.aen)
        with pytest.raises(CommandError, match="not approved") as refusal:
            verify(tmp_path, sealed_pdf(bill))
        assert refusal.value.returncode == 3
        sign_as(cast.dsc_engineer, bill)
        later = Token(tmp_path, "accountant")
        register_token(certificate=later.certificate, by=cast.accountant)
        sign_with_token(bill=bill, pdf=later.sign(sealed_pdf(bill), "accountant"), by=cast.accountant)
        advance(bill, "approved")
        call_command("export_bills", tmp_path / "archive", stdout=StringIO())
    exported = tmp_path / "archive" / f"{bill.file_name}.pdf"
    assert exported.read_bytes() == sealed_pdf(bill)
    assert Decimal(json.loads(exported.with_suffix(".json").read_text())["net_amount"]) == bill.net
    assert exported.with_suffix(".xlsx").exists()
    report = tool("pdfsig", "-nocert", exported).stdout
    assert report.count("Signature #") == report.count("Signature is Valid") == 5
    assert "Verified" in verify(tmp_path, sealed_pdf(bill))
    assert "Verified" in verify(tmp_path, sealed_pdf(bill), "--alone")
    assert ledger_is_sound()


@pytest.mark.slow
def test_only_our_bill_with_the_officers_own_signature_is_accepted(sewer, cast, tmp_path):
    with blank_pdfs():
        bill = bill_at("submitted", sewer, sewer.through)
    own, other, pdf = Token(tmp_path, "own"), Token(tmp_path, "other"), sealed_pdf(bill)
    register_token(certificate=own.certificate, by=cast.aen)
    good = own.sign(pdf, "aen")
    for upload, why in [
        (pdf, "no new signature"),
        (b"%PDF-1.7 something else", "not the latest copy of the bill"),
        (other.sign(pdf, "aen"), "other than the one that you registered"),
        (own.sign(pdf, "ee"), "wrong place"),
        (own.sign(pdf, None), "by more than a signature|can be read"),
        (own.sign(good, "accountant"), "exactly one new signature"),
        (own.sign(with_a_page_edit(pdf), "aen"), "by more than a signature"),
        (with_a_page_edit(good), "by more than a signature"),
        (good + b"\n% more", "added to the file|by more than a signature"),
    ]:
        with pytest.raises(ValidationError, match=why):
            sign_with_token(bill=bill, pdf=upload, by=cast.aen)
    assert sealed_pdf(bill) == pdf
    sign_as(cast.accountant, bill)
    with pytest.raises(ValidationError, match="Someone may have signed since"):
        sign_with_token(bill=bill, pdf=good, by=cast.aen)


def test_verify_bill_refuses_whatever_is_off(road, tmp_path):
    with blank_pdfs():
        pdf = sealed_pdf(bill_at("approved", road, road.through))
    for copy in (with_a_page_edit(pdf), pdf.replace(b"595", b"596", 1), pdf[:-200], pdf + b"x", b"", b"text"):
        with pytest.raises(CommandError, match="NOT verified"):
            verify(tmp_path, copy, "--alone")


def test_verify_bill_recomputes_the_amount(road, tmp_path):
    with (
        blank_pdfs(),
        patch(
            "billing.services.submission.trimmed",
            lambda case, _: case.model_copy(update={"ra_bills": case.ra_bills[:1]}),
        ),
    ):
        pdf = sealed_pdf(bill_at("approved", road, road.through))
    with pytest.raises(CommandError, match="The attached case comes to"):
        verify(tmp_path, pdf, "--alone")


def test_the_public_page_shows_little_checks_a_copy_and_limits_visits(road, client, no_rendering):
    cache.clear()
    bill = bill_at("submitted", road, road.through)
    early, url = sealed_pdf(bill), f"/verify/{bill.token}/"
    advance(bill, "approved")
    page = client.get(url).text
    assert all(part in page for part in (bill.number, "Approved", "Executive Engineer"))
    assert not any(part in page for part in (road.name, road.agreement_number))
    for copy, verdict in [
        (sealed_pdf(bill), "byte for byte"),
        (early, "before the latest signature"),
        (with_a_page_edit(early), "is not the bill"),
    ]:
        assert verdict in client.post(url, {"file": SimpleUploadedFile("bill.pdf", copy)}).text
    assert [client.get(url).status_code for _ in range(17)][-2:] == [200, 429]
    cache.clear()
