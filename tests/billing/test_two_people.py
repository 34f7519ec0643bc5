"""No one person signs, sanctions and pays; and chains with an office's own posts."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from accounts.models import Posting, Role, User
from billing.chain import Chain
from billing.checks.ledger import ledger_faults
from billing.models import State, StepSignature
from billing.selectors.bills import waiting_for
from billing.services.chains import set_chain
from billing.services.settlement import record_payment
from common.periods import show_day
from tests.bills import PASSPHRASE, advance, bill_at, give_key, ledger_is_sound, sign_as
from tests.support import drop_triggers, post

pytestmark = pytest.mark.usefixtures("no_rendering")


def also(user, division, role):
    Posting.objects.create(user=user, office=division, role=role, start=date(2020, 1, 1), acting=True)


def test_no_one_takes_two_parts_and_a_password_alone_moves_nothing(road, cast, division, client_of):
    set_chain(office=division, chain=Chain.parse("ee"), reason="Made up", by=cast.admin)
    also(cast.clerk, division, Role.EE)
    also(cast.ee, division, Role.ACCOUNTANT)
    bill = bill_at("submitted", road, road.through)
    with pytest.raises(ValidationError, match="You submitted this bill"):
        sign_as(cast.clerk, bill)
    assert list(waiting_for(cast.clerk)) == []
    advance(bill, "approved")
    User.objects.filter(pk__in=[cast.ee.pk, cast.accountant.pk]).update(reset_by=cast.admin)
    today = timezone.localdate()
    entry = {"reference": "1", "dated": show_day(today)}

    def refused_without_the_passphrase(user, page):
        for guess, why in [("", "is required"), ("a wrong guess", "not your signing passphrase")]:
            assert (
                why in client_of(user).post(f"/bills/{bill.pk}/{page}/", entry | {"passphrase": guess}).text
            )

    refused_without_the_passphrase(cast.ee, "sanction")
    advance(bill, "sanctioned")
    with pytest.raises(ValidationError, match="someone else must record its voucher"):
        record_payment(bill=bill, reference="V 1", dated=today, by=cast.ee, passphrase=PASSPHRASE)
    # With no key, they are led to make one, which a reset account cannot.
    assert (
        client_of(cast.accountant).post(f"/bills/{bill.pk}/voucher/", entry, follow=True).status_code == 403
    )
    User.objects.update(reset_by=None)
    give_key(cast.accountant)
    refused_without_the_passphrase(cast.accountant, "voucher")
    assert bill.steps.last().state == State.SANCTIONED
    client_of(cast.accountant).post(f"/bills/{bill.pk}/voucher/", entry | {"passphrase": PASSPHRASE})
    assert bill.steps.last().state in (State.PAID, State.RECOVERED)
    assert ledger_is_sound()
    drop_triggers()
    StepSignature.objects.update(value=b"made up")
    assert "is not signed with the registered key" in "".join(ledger_faults())


def test_a_junior_engineer_and_the_circles_superintending_engineer_sign_under_own_titles(
    road, cast, division, client_of
):
    circle_admin, se = (post(f"circle.{role}", division.parent, role) for role in (Role.ADMIN, Role.SE))
    titles = f"/offices/{division.parent_id}/titles/"
    assert (
        "Another post has"
        in client_of(circle_admin).post(titles, {"version": 1, "je": "executive engineer"}).text
    )
    client_of(circle_admin).post(titles, {"version": 1, "se": "Addl. Chief Engineer", "je": "Overseer"})
    client_of(cast.admin).post(f"/offices/{division.pk}/titles/", {"version": 1, "je": "Section Officer"})
    with pytest.raises(ValidationError, match="Only a Superintending Engineer may follow"):
        set_chain(office=division, chain=Chain.parse("se ee"), reason="Made up", by=cast.admin)
    set_chain(office=division, chain=Chain.parse("je ee se"), reason="Made up", by=cast.admin)
    road.office.refresh_from_db()
    road.office.parent.refresh_from_db()
    bill = bill_at("submitted", road, road.through)
    with pytest.raises(PermissionDenied, match="waiting for: Section Officer"):
        sign_as(se, bill)
    sign_as(cast.je, bill)
    sign_as(cast.ee, bill)
    assert (bill.state, list(waiting_for(se))) == (State.SUBMITTED, [bill])
    with pytest.raises(PermissionDenied):
        sign_as(post("circle.ee", division.parent, Role.EE), bill)
    give_key(se)
    client_of(se).post(f"/bills/{bill.pk}/sign/", {"passphrase": PASSPHRASE})
    bill.refresh_from_db()
    named = ["Section Officer", "Executive Engineer", "Addl. Chief Engineer"]
    assert [step.designation for step in bill.steps.filter(kind="signed")] == named
    assert [signer.title for signer in bill.seal.particulars.signers] == named
    assert (bill.state, bill.waiting_roles) == (State.APPROVED, [Role.EE])
    assert ledger_is_sound()
