"""Who can be set to sign, and with which key or certificate."""

from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from accounts.audit import StaleEdit
from accounts.models import Posting, Role
from billing.chain import Chain
from billing.models import State
from billing.selectors.bills import sealed_pdf
from billing.selectors.keys import usable_key
from billing.services.approval import sign_bill, sign_with_token
from billing.services.chains import set_chain
from billing.services.keys import create_key, register_token, retire_key
from billing.signing import certificates
from billing.signing.pades import sign
from tests.bills import PASSPHRASE, bill_at, give_key
from tests.money.steps import JANUARY, refused
from tests.support import PASSWORD

DAY = timedelta(days=1)


def token(made=None):
    now = timezone.now()
    return certificates.issue(certificates.new_authority(now), "Made up", "Token", made or now - 9 * DAY)


def test_a_chain_ends_with_the_ee_has_a_reason_and_is_not_set_from_an_older_page(cast, division):
    def choose(turns="aen ee", reason="Made up", **more):
        set_chain(office=division, chain=Chain.parse(turns), reason=reason, by=cast.admin, **more)

    for turns in ("", "aen", "ee aen", "aen+ee"):
        with refused("signs last, and alone"):
            choose(turns)
    with refused("not both"):
        choose("dsc dsc_manager ee")
    with refused("Give the order"):
        choose(reason=" ")
    for stale, current in [(1, 0), (0, 1)]:
        with pytest.raises(StaleEdit):
            choose(version=stale)
        choose(version=current)


def test_a_key_is_an_approvers_own_and_lapses_with_the_substantive_posting(cast, division):
    for passphrase, why in [("123456789", "at least 10"), (PASSWORD, "other than your password")]:
        with refused(why):
            create_key(passphrase=passphrase, by=cast.aen)
    with pytest.raises(PermissionDenied):
        create_key(passphrase=PASSPHRASE, by=cast.clerk)
    Posting.objects.create(user=cast.aen, office=division, role=Role.EE, start=date(2020, 1, 1), acting=True)
    key = create_key(passphrase="1234567890", by=cast.aen)
    with pytest.raises(PermissionDenied):
        retire_key(key=key, why="Made up", by=cast.ee)
    assert usable_key(cast.aen) == key
    cast.aen.postings.filter(acting=False).update(end=timezone.localdate() - DAY)
    assert usable_key(cast.aen) is None


def test_a_certificate_is_a_current_one_of_a_token_that_nobody_else_has_registered(cast):
    taken = certificates.der(token().certificate)
    register_token(certificate=taken, by=cast.aen)
    for certificate, why in [
        (taken, "registered to someone else"),
        (b"-----BEGIN PRIVATE KEY-----", "holds a private key"),
        (b"Made up", "not a certificate"),
        (certificates.der(token(timezone.now() + 9 * DAY).certificate), "valid only from"),
        (bytes(give_key(cast.ee).certificate_der), "Samayojan's own"),
    ]:
        with refused(why):
            register_token(certificate=certificate, by=cast.ee)
    with pytest.raises(PermissionDenied):
        register_token(certificate=certificates.der(token().certificate), by=cast.clerk)


def test_a_token_signs_this_bill_with_the_registered_certificate_at_about_this_time(seesaw, cast):
    bill, own = bill_at("submitted", seesaw, JANUARY), token()
    pdf, now = sealed_pdf(bill), timezone.now()

    def signed(identity=own, at=now):
        return sign(pdf, "ee", identity, "Made up", "EE", at)

    good = signed()
    with refused("no signing key"):
        sign_bill(bill=bill, passphrase=PASSPHRASE, by=cast.ee)
    with refused("Register your token"):
        sign_with_token(bill=bill, pdf=good, by=cast.ee)
    register_token(certificate=certificates.der(own.certificate), by=cast.ee)
    for upload, why in [
        (pdf, "no new signature"),
        (b"%PDF-1.7 another", "not the latest copy of the bill"),
        (signed(token()), "other than the one that you registered"),
        (signed(at=now - 2 * DAY), "date is wrong"),
        (signed(at=now + 2 * DAY), "date is wrong"),
    ]:
        with refused(why):
            sign_with_token(bill=bill, pdf=upload, by=cast.ee)
    sign_with_token(bill=bill, pdf=good, by=cast.ee)
    assert (bill.state, bill.outstanding) == (State.APPROVED, 85_000)
