"""What real tokens and desktop programs send, whom we trust, and timestamps. All of it is made here."""

from datetime import UTC, datetime
from io import BytesIO
from unittest.mock import patch

import pytest
from cryptography import x509
from cryptography.x509.name import _ASN1Type
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign.fields import FieldMDPAction, FieldMDPSpec, MDPPerm

from accounts.models import Role
from billing.chain import Chain
from billing.models import Authority, TimestampServer, TrustedAuthority
from billing.selectors.bills import sealed_pdf
from billing.selectors.trust import timestamp_url, why_distrusted
from billing.services.approval import sign_with_token
from billing.services.chains import set_chain
from billing.services.keys import register_token
from billing.services.trust import load_trust_file
from billing.signing import pades
from billing.signing.inspection import signatures_in
from tests.billing.test_signatures import verify, with_a_page_edit
from tests.billing.tokens import (
    DAY,
    Holder,
    box_of,
    stamper,
    timestamp_server,
    with_document_timestamp,
    with_validation_data,
)
from tests.bills import bill_at, ledger_is_sound, sign_as
from tests.support import post

UNIQUE = x509.NameOID.X500_UNIQUE_IDENTIFIER


@pytest.fixture
def bill(road, cast, division, no_rendering):
    set_chain(office=division, chain=Chain.parse("aen ee"), reason="Made up", by=cast.admin)
    return bill_at("submitted", road, road.through)


def registered(user, holder=None):
    holder = holder or Holder(user.username)
    register_token(certificate=holder.pem, by=user)
    return holder


def setting(box, key, value):
    def edit(writer):
        box_of(writer, box)[key] = value(writer) if callable(value) else value

    return edit


def saved_with(pdf, edit):
    writer, out = IncrementalPdfFileWriter(BytesIO(pdf)), BytesIO()
    edit(writer)
    writer.write(out)
    return out.getvalue()


def test_home_made_signatures_on_a_sealed_bill_are_not_an_approval(bill, tmp_path):
    root = Holder("Root", authority=True)
    aen, ee = Holder("Officer", root), Holder("Officer")
    forged = ee.sign(aen.sign(sealed_pdf(bill), "aen"), "ee")
    files = {"ours": Authority.objects.get().certificate_der, "root": root.der, "ee": ee.pem}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    authority, trust_root = ("--authority", tmp_path / "ours"), ("--trust", tmp_path / "root")
    for options in (authority, ["--alone"], [*authority, *trust_root]):
        with pytest.raises(CommandError, match="Unknown signers are not an approval") as refusal:
            verify(tmp_path, forged, *options)
        assert refusal.value.returncode == 1
    said = verify(tmp_path, forged, *authority, *trust_root, "--trust", tmp_path / "ee")
    assert all(words in said for words in ("Verified", "held those posts", "the same name"))


@pytest.mark.slow
def test_an_upload_that_would_stop_later_signers_or_change_the_page_is_refused(bill, cast):
    token, pdf = registered(cast.aen), sealed_pdf(bill)
    good = token.sign(pdf, "aen")
    painted = generic.DictionaryObject({"/BG": generic.ArrayObject([generic.NumberObject(0)])})
    junk = generic.DictionaryObject({"/SubFilter": generic.pdf_name("/made.up")})
    for upload, why in [
        (token.sign(pdf, "aen", field_lock=FieldMDPSpec(FieldMDPAction.ALL)), "locks the file"),
        (token.sign(pdf, "aen", field_lock=FieldMDPSpec(FieldMDPAction.INCLUDE, ["ee"])), "locks the file"),
        (token.sign(pdf, "aen", field_lock=FieldMDPSpec(FieldMDPAction.EXCLUDE, ["aen"])), "locks the file"),
        (token.sign(pdf, "aen", setting("ee", "/Ff", generic.NumberObject(1))), "locks another"),
        (token.sign(pdf, "aen", setting("ee", "/V", lambda w: w.add_object(junk))), "not a signature"),
        (token.sign(pdf, "aen", setting("aen", "/MK", painted)), "more than a signature"),
        (with_document_timestamp(good, "ee"), "meant for an officer"),
        (with_validation_data(with_a_page_edit(good), token), "more than a signature"),
        (with_document_timestamp(with_a_page_edit(good)), "more than a signature"),
        (with_validation_data(good, token) + b"% more", "added to the file|can be read"),
        (saved_with(good, lambda w: w.set_info(generic.DictionaryObject())), "added to the file"),
        (token.sign(pdf, "aen", certify=True, docmdp_perms=MDPPerm.NO_CHANGES), "locks the file"),
    ]:
        with pytest.raises(ValidationError, match=why):
            sign_with_token(bill=bill, pdf=upload, by=cast.aen)
    assert sealed_pdf(bill) == pdf


@pytest.mark.slow
def test_what_acrobat_and_indian_tokens_add_is_accepted(bill, cast, tmp_path):
    root = Holder("Root", authority=True, more=[x509.NameAttribute(UNIQUE, b"\0\1", _ASN1Type.BitString)])
    load_trust_file(content=root.der, by=cast.admin)
    bits = x509.NameAttribute(UNIQUE, b"\0\xff\x10", _ASN1Type.BitString)
    text = x509.NameAttribute(UNIQUE, "made-up-1", _ASN1Type.UTF8String)
    aen, ee = (
        registered(user, Holder(user.username, root, more=[one]))
        for user, one in [(cast.aen, bits), (cast.ee, text)]
    )
    signed = aen.sign(sealed_pdf(bill), "aen", setting("aen", "/MK", generic.DictionaryObject()))
    sign_with_token(bill=bill, pdf=with_document_timestamp(with_validation_data(signed, root)), by=cast.aen)
    apart = setting("ee", "/MK", lambda writer: writer.add_object(generic.DictionaryObject()))
    last = with_validation_data(ee.sign(sealed_pdf(bill), "ee", apart), ee)
    sign_with_token(bill=bill, pdf=last, by=cast.ee)
    assert (bill.state, sealed_pdf(bill)) == ("approved", last)
    said = verify(tmp_path, last)
    assert "Verified" in said
    assert "from Timestamps (made up)" in said
    assert ledger_is_sound()


def test_a_file_that_we_sign_is_verified_before_it_is_kept(bill, cast):
    pdf, sign = sealed_pdf(bill), pades.sign
    with (
        patch.object(pades, "sign", lambda *given: with_a_page_edit(sign(*given))),
        pytest.raises(ValidationError, match="Nothing was saved"),
    ):
        sign_as(cast.aen, bill)
    assert sealed_pdf(bill) == pdf


@pytest.mark.slow
def test_loaded_roots_and_revocation_lists_bind_new_signatures_only(bill, cast, client_of):
    root = Holder("Root", authority=True)
    issuer, stranger = Holder("Issuer", root, authority=True), Holder("Issuer", authority=True)
    aen, ee = registered(cast.aen), registered(cast.ee, Holder("ee", issuer))
    sign_with_token(bill=bill, pdf=aen.sign(sealed_pdf(bill), "aen"), by=cast.aen)
    admin = client_of(cast.admin)

    def load(content):
        return admin.post("/signature/trust/", {"file": SimpleUploadedFile("a", content)}, follow=True).text

    assert "certificate first" in load(issuer.der)
    assert "not a certifying authority" in load(ee.pem)
    assert "neither a certificate" in load(b"text")
    assert "Authorities added: 2" in load(issuer.pem + root.pem)
    for untrusted in (Holder("home-made"), Holder("look-alike", stranger)):
        with pytest.raises(ValidationError, match="not an authority that this installation trusts"):
            registered(cast.accountant, untrusted)
    assert why_distrusted(Holder("under an officer", ee).certificate, [ee.certificate])
    assert "not signed by a loaded authority" in load(stranger.revoking())
    assert "Out of date" in load(issuer.revoking(ee, days_ago=3))
    assert "A later list" in load(issuer.revoking(days_ago=5))
    with pytest.raises(ValidationError, match="was revoked on"):
        sign_with_token(bill=bill, pdf=ee.sign(sealed_pdf(bill), "ee"), by=cast.ee)
    assert "It cannot sign" in client_of(cast.ee).get("/signature/").text
    renewed = registered(cast.ee, Holder("renewed", issuer))
    sign_with_token(bill=bill, pdf=renewed.sign(sealed_pdf(bill), "ee"), by=cast.ee)
    load(root.revoking(issuer))
    assert "“Issuer (made up)” was revoked" in why_distrusted(renewed.certificate)
    assert ledger_is_sound()
    top, under = (f"/signature/trust/{one.pk}/remove/" for one in TrustedAuthority.objects.all())
    assert "Remove that one first" in admin.post(top).text
    assert [admin.post(path).status_code for path in (under, top)] == [302, 302]
    assert why_distrusted(aen.certificate) == ""
    post("above", bill.office.parent, Role.ADMIN)
    assert admin.post("/signature/trust/", {"file": SimpleUploadedFile("a", root.der)}).status_code == 403


@pytest.mark.slow
def test_a_named_server_stamps_each_signature_and_its_failure_stops_no_bill(bill, cast, client_of):
    admin = client_of(cast.admin)
    assert timestamp_url() == ""
    with timestamp_server() as server:

        def name(url=server.url):
            return admin.post("/signature/trust/timestamps/", {"url": url}).text

        assert "begins http" in name(server.url.removeprefix("http://"))
        for server.answer, why in [
            ((302, b""), "HTTP 302"),
            ((200, b"text"), "not a valid timestamp"),
            ((200, b"0" * 70_000), "did not answer"),
        ]:
            assert why in name()
        assert server.asked == 3
        server.answer, server.stamper = None, stamper(fixed_dt=datetime.now(UTC) - DAY)
        assert "15 minutes apart" in name()
        assert timestamp_url() == ""
        server.stamper = stamper()
        name()
        assert sign_as(cast.aen, bill).remarks == ""
        server.answer = 503, b""
        assert "Signed without a timestamp" in sign_as(cast.ee, bill).remarks
    assert [bool(one.timestamp) for one in signatures_in(sealed_pdf(bill))] == [False, True, False]
    assert "HTTP 503" in TimestampServer.objects.get().fault
    assert ledger_is_sound()
