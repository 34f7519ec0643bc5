"""Who may sign, and when."""

from datetime import date, timedelta

import pytest
from django.core import mail
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Value
from django.db.models.functions import Concat
from django.utils import timezone

from accounts.models import Posting, Role, User
from billing.chain import Chain
from billing.jobs import retire_lapsed_keys, watch_open_bills
from billing.models import State
from billing.selectors.bills import sealed_pdf, waiting_for
from billing.services.approval import return_bill, sign_bill
from billing.services.chains import set_chain
from billing.services.keys import create_key
from billing.services.settlement import record_payment, reverse_entry
from contracts.models import Measurement
from contracts.services.editing import begin_change
from tests.bills import PASSPHRASE, advance, bill_at, give_key, ledger_is_sound, sign_as
from tests.support import post

pytestmark = pytest.mark.usefixtures("no_rendering")


def signers(bill):
    return list(bill.steps.filter(kind="signed").values_list("post", "by__username"))


def test_the_usual_chain_goes_in_order_and_either_consultant_signs_for_the_dsc(road, cast):
    bill = bill_at("submitted", road, road.through)
    for user, too_early in [(cast.aen, cast.dsc_manager), (cast.dsc_manager, cast.accountant)]:
        with pytest.raises(PermissionDenied, match="not your turn"):
            sign_as(too_early, bill)
        assert (list(waiting_for(user)), list(waiting_for(too_early))) == ([bill], [])
        sign_as(user, bill)
    with pytest.raises(PermissionDenied, match="not your turn"):
        sign_as(cast.dsc_engineer, bill)
    sign_as(cast.accountant, bill)
    assert bill.state == State.SUBMITTED
    sign_as(cast.ee, bill)
    assert bill.state == State.APPROVED
    assert [place for place, _user in signers(bill)] == ["aen", "dsc", "accountant", "ee"]


def test_circular_40s_first_three_sign_in_any_order(sewer, cast):
    bill = bill_at("submitted", sewer, sewer.through)
    sign_as(cast.accountant, bill)
    sign_as(cast.dsc_engineer, bill)
    with pytest.raises(PermissionDenied):
        sign_as(cast.dsc_manager, bill)
    sign_as(cast.aen, bill)
    with pytest.raises(PermissionDenied):
        sign_as(cast.ee, bill)
    sign_as(cast.dsc_manager, bill)
    sign_as(cast.ee, bill)
    assert bill.state == State.APPROVED


def test_a_bill_keeps_the_chain_that_it_was_submitted_under(road, cast, division):
    first = bill_at("submitted", road, date(2022, 10, 31))
    set_chain(office=division, chain=Chain.parse("aen ee"), reason="No consultant", by=cast.admin)
    assert len(signers(advance(first, "approved"))) == 4
    assert signers(bill_at("approved", road, road.through)) == [("aen", "aen"), ("ee", "ee")]


@pytest.mark.parametrize("who", ["admin", "clerk", "auditor", "outsider"])
def test_only_approvers_sign_or_return(road, cast, who):
    bill = bill_at("submitted", road, road.through)
    with pytest.raises(PermissionDenied):
        sign_bill(bill=bill, passphrase=PASSPHRASE, by=getattr(cast, who))
    with pytest.raises(PermissionDenied):
        return_bill(bill=bill, remarks="No.", by=getattr(cast, who))


def test_one_who_holds_two_posts_signs_once(road, cast, division):
    Posting.objects.create(user=cast.aen, office=division, role=Role.EE, start=date(2020, 1, 1), acting=True)
    bill = bill_at("submitted", road, road.through)
    for user in (cast.aen, cast.dsc_engineer, cast.accountant):
        sign_as(user, bill)
    with pytest.raises(ValidationError, match="No one signs a bill twice"):
        sign_as(cast.aen, bill)
    assert list(waiting_for(cast.aen)) == []


@pytest.mark.slow
def test_a_transfer_in_mid_bill_passes_it_on_and_old_signatures_still_verify(road, cast, division):
    bill = bill_at("submitted", road, road.through)
    sign_as(cast.aen, bill)
    sign_as(cast.dsc_engineer, bill)
    give_key(cast.accountant)
    gone = Posting.objects.filter(user__in=[cast.aen, cast.accountant])
    gone.update(end=timezone.localdate() - timedelta(days=1))
    retire_lapsed_keys()
    with pytest.raises(PermissionDenied):
        sign_bill(bill=bill, passphrase=PASSPHRASE, by=cast.accountant)
    assert cast.aen.signing_keys.get().locked_key == b""
    acting = post("acting", division, Role.ACCOUNTANT)
    acting.postings.update(acting=True)
    assert "acting" in sign_as(acting, bill).designation.lower()
    sign_as(cast.ee, bill)
    assert ledger_is_sound()


@pytest.mark.slow
def test_a_forgotten_passphrase_means_a_new_key(road, cast):
    bill_at("approved", road, date(2022, 10, 31))
    bill = bill_at("submitted", road, road.through)
    for _ in range(5):
        with pytest.raises(ValidationError, match="not your signing passphrase"):
            sign_bill(bill=bill, passphrase="a wrong guess", by=cast.aen)
    with pytest.raises(ValidationError, match="wrong too often"):
        sign_bill(bill=bill, passphrase=PASSPHRASE, by=cast.aen)
    create_key(passphrase="another made-up phrase", by=cast.aen)
    sign_bill(bill=bill, passphrase="another made-up phrase", by=cast.aen)
    assert cast.aen.signing_keys.exclude(retired_at=None).count() == 1
    assert ledger_is_sound()


def test_an_admin_who_resets_a_password_cannot_make_that_officers_key(cast):
    User.objects.filter(pk=cast.ee.pk).update(reset_by=cast.admin)
    with pytest.raises(PermissionDenied, match="vouch"):
        create_key(passphrase=PASSPHRASE, by=cast.ee)


def test_approvers_are_told_once_when_an_input_changes_and_must_see_it(
    road, cast, client_of, settings, django_capture_on_commit_callbacks
):
    settings.EMAIL_HOST = "mail.invalid"  # Django's tests keep mail in memory.
    User.objects.update(email=Concat("username", Value("@example.invalid")))
    bill = bill_at("submitted", road, road.through)
    sealed, net = sealed_pdf(bill), bill.net
    begin_change(road, cast.clerk)
    Measurement.objects.filter(measured_on=date(2022, 3, 24)).update(amount=9_000_000)
    mail.outbox.clear()
    with django_capture_on_commit_callbacks(execute=True):
        watch_open_bills()
        watch_open_bills()
    assert len(mail.outbox) == 5
    assert "Made today, it would be" in mail.outbox[0].body
    give_key(cast.aen)
    page = client_of(cast.aen).post(f"/bills/{bill.pk}/sign/", {"passphrase": PASSPHRASE})
    assert "The records have changed" in page.text
    bill.refresh_from_db()
    assert (sealed_pdf(bill), bill.net, signers(bill)) == (sealed, net, [])


def test_a_recovery_comes_in_instalments_and_a_wrong_voucher_is_reversed(road, cast):
    bill_at("paid", road, date(2022, 10, 31))
    bill = bill_at("sanctioned", road, date(2022, 12, 31))
    today, whole = timezone.localdate(), -bill.net

    def recover(reference, amount):
        return record_payment(bill=bill, reference=reference, dated=today, amount=amount, by=cast.accountant)

    wrong = recover("V 1", whole - 100)
    with pytest.raises(ValidationError, match=r"up to ₹100\.00"):
        recover("V 2", whole)
    reverse_entry(entry=wrong, reason="Wrong amount", by=cast.accountant)
    recover("V 3", whole - 500)
    assert (bill.state, bill.outstanding) == (State.SANCTIONED, 500)
    recover("V 4", None)
    assert (bill.state, bill.outstanding) == (State.RECOVERED, 0)
    assert ledger_is_sound()
