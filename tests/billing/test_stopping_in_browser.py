"""Recall, the change of inputs, set-off, void and a link's proposal, as each officer sees them."""

import os
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from billing.documents.notice import recovery_notice
from billing.models import State
from indices.catalogue import series_for
from tests.billing.test_stopping import FEB, JAN, correct_january
from tests.bills import PASSPHRASE, bill_at, ledger_is_sound
from tests.browsing import check_page, follow, press, sign_in, type_in
from tests.linking.test_links import publish
from tests.oversight.desks import simple

pytestmark = pytest.mark.browser


def test_a_bill_is_recalled_and_its_revision_voided(page, cast, division):
    contract = simple(division, [110, 101])
    bill = bill_at("submitted", contract, JAN)
    sign_in(page, "clerk")
    page.goto(bill.get_absolute_url())
    follow(page, "Recall this bill")
    type_in(page, {"Reason": "GST was left out (made up)"})
    press(page, "Recall the bill")
    check_page(page, "stop-recalled")

    bill = bill_at("approved", contract, JAN, gst_percent=Decimal(18))
    correct_january(contract, 99)
    sign_in(page, "ee")
    page.goto(bill.get_absolute_url())
    follow(page, "Record the sanction")
    check_page(page, "stop-sanction")
    follow(page, "Void this bill")
    type_in(page, {"Reason": "January's index was corrected", "Your signing passphrase": PASSPHRASE})
    check_page(page, "stop-void")
    press(page, "Sign, and void the bill")
    check_page(page, "stop-voided")
    follow(page, "The public page")
    page.get_by_role("heading", name="This bill is void").wait_for()
    check_page(page, "stop-public")
    page.goto("/bills/register/")
    check_page(page, "stop-register")


def test_a_recovery_is_set_off(page, cast, division):
    contract = simple(division, [110, 101])
    unpaid = bill_at("sanctioned", contract, JAN, gst_percent=Decimal(18))
    correct_january(contract, 98)
    recovery = bill_at("sanctioned", contract, FEB, gst_percent=Decimal(18))
    if folder := os.environ.get("SCREENSHOTS"):
        (Path(folder) / "notice.pdf").write_bytes(recovery_notice(recovery))
    sign_in(page, "accountant")
    page.goto(recovery.get_absolute_url())
    check_page(page, "stop-recovery")
    page.goto(f"/bills/{unpaid.pk}/voucher/")
    check_page(page, "stop-voucher")
    follow(page, "Set one off against the other")
    page.get_by_label("comes off both bills").check()
    page.get_by_label("I have seen the difference").check()
    type_in(page, {"Adjustment voucher": "TE 4", "Your signing passphrase": PASSPHRASE})
    check_page(page, "stop-set-off")
    press(page, "Record the set-off")
    unpaid.refresh_from_db()
    assert unpaid.state == State.PAID
    assert ledger_is_sound()


def test_a_link_is_proposed_and_adopted(page, cast, division):
    old, new = series_for("wpi:machinery")[-2:]
    publish(old, date(2023, 11, 1), [87] * 30)
    publish(new, date(2024, 4, 1), [100] * 25 + [110, 110])
    contract = simple(division, [], months=30, value="36000000", completion="2026-12-31")
    contract.components.update(series=old)
    sign_in(page, "clerk")
    page.goto(f"/contracts/{contract.pk}/links/{old.pk}/")
    page.get_by_role("radio", name="The official factor").check()
    type_in(page, {"Authority": "Order 7 (made up)"})
    press(page, "Check the effect")
    page.get_by_label("I have seen the change in the index").check()
    check_page(page, "link-check")
    press(page, "Propose it to the EE")
    check_page(page, "link-proposed")
    sign_in(page, "ee")
    check_page(page, "link-home")
    follow(page, contract.name)
    check_page(page, "link-choose")
    assert page.locator("[name=choice]:checked").count() == 0
    page.get_by_role("radio", name="The item's own ratio").check()
    press(page, "Check the effect")
    press(page, "Adopt the link")
    assert contract.links.get().factor == Decimal("0.87")
