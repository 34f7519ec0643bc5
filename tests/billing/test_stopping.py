"""A wrong bill can be stopped: recalled, voided, or set off. Each point above 100 earns ₹8,500 a month."""

import json
from base64 import b64decode
from datetime import date, timedelta
from decimal import Decimal
from io import StringIO

import pytest
from cryptography import x509
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import CommandError, call_command
from django.template.loader import render_to_string
from django.utils import timezone

from billing.checks.ledger import ledger_faults
from billing.documents.notice import causes_of, notice_context
from billing.jobs import watch_open_bills
from billing.models import Authority, Bill, State, Step, StepSignature
from billing.selectors.bills import sealed_pdf
from billing.services.drafts import cancel_bill
from billing.services.settlement import record_payment, reverse_entry, set_off
from billing.services.stopping import recall_bill, void_bill
from billing.signing.detached import hash_is_signed
from common.periods import show_day
from indices.services.figures import Entry, record_figures
from oversight.register import Register
from tests.bills import PASSPHRASE, advance, bill_at, ledger_is_sound, sign_as
from tests.oversight.desks import accrual_of, simple
from tests.support import drop_triggers

JAN, FEB = date(2024, 1, 31), date(2024, 2, 29)


@pytest.fixture
def contract(cast, division):
    return simple(division, [110, 101])


def correct_january(contract, value):
    entry = Entry(contract.components.get().series, date(2024, 1, 1), Decimal(value))
    record_figures(by=None, entries=[entry], reference="Erratum (made up)", dated=timezone.localdate())


def void(bill, cast):
    return void_bill(bill=bill, reason="The index was wrong (made up)", passphrase=PASSPHRASE, by=cast.ee)


def entry_for(page, reference):
    """The form as someone fills it in who ticks whatever it asks."""
    ticks = {name: "on" for name in page.context["form"].fields if name.startswith("seen_")}
    return {
        "reference": reference,
        "dated": show_day(timezone.localdate()),
        "passphrase": PASSPHRASE,
        **ticks,
    }


def state_of(bill):
    return Bill.objects.values_list("state", "outstanding").get(pk=bill.pk)


def test_the_clerk_recalls_a_bill_that_nobody_has_signed_and_revises_it(contract, cast, client_of):
    bill, clerk = bill_at("submitted", contract, JAN), client_of(cast.clerk)
    url = f"/bills/{bill.pk}/recall/"
    assert url in clerk.get(bill.get_absolute_url()).text
    assert "required" in clerk.post(url, {"reason": " "}).text
    assert "recalled it:" in clerk.post(url, {"reason": "Wrong cut-off"}, follow=True).text
    with pytest.raises(ValidationError, match="not in approval"):
        sign_as(cast.aen, bill)
    revision = bill_at("submitted", contract, FEB)
    assert (revision.number, revision.revision, revision.net) == (bill.number, 2, 93_500)
    assert "Wrong cut-off" in clerk.get(revision.get_absolute_url()).text
    sign_as(cast.aen, revision)
    assert "/recall/" not in clerk.get(revision.get_absolute_url()).text
    with pytest.raises(ValidationError, match="has signed this bill"):
        recall_bill(bill=revision, reason="Too late", by=cast.clerk)
    assert ledger_is_sound()


def test_an_index_corrected_after_approval_is_shown_at_the_sanction_and_the_voucher(
    contract, cast, client_of
):
    bill = bill_at("approved", contract, JAN, gst_percent=Decimal(18))
    ee, accountant = client_of(cast.ee), client_of(cast.accountant)
    unseen = entry_for(ee.get(f"/bills/{bill.pk}/sanction/"), "SO 1")
    correct_january(contract, 99)
    watch_open_bills()
    assert "Records changed" in ee.get("/").text
    assert "Recover ₹10,030.00, with GST" in ee.get(bill.get_absolute_url()).text

    page = ee.post(f"/bills/{bill.pk}/sanction/", unseen)
    for said in ("Recover ₹10,030.00", "Recover ₹93,500.00", "A figure was revised", "/void/"):
        assert said in page.text
    assert state_of(bill)[0] == State.APPROVED
    ee.post(f"/bills/{bill.pk}/sanction/", entry_for(page, "SO 1"))
    assert "Recover ₹10,030.00" in bill.steps.get(kind=Step.Kind.SANCTIONED).remarks

    seen = entry_for(accountant.get(f"/bills/{bill.pk}/voucher/"), "V 1")
    correct_january(contract, 98)
    page = accountant.post(f"/bills/{bill.pk}/voucher/", seen)
    assert "Recover ₹20,060.00" in page.text
    assert "the Executive Engineer can void it" in page.text
    assert state_of(bill)[0] == State.SANCTIONED


def test_the_ee_voids_it_and_the_next_bill_does_not_deduct_it(contract, cast, client_of, client):
    bill, ee = bill_at("sanctioned", contract, JAN), client_of(cast.ee)
    correct_january(contract, 99)
    url, typed = f"/bills/{bill.pk}/void/", {"reason": "Index corrected", "passphrase": PASSPHRASE}
    assert "not your signing passphrase" in ee.post(url, typed | {"passphrase": "another"}).text
    assert "required" in ee.post(url, typed | {"reason": ""}).text
    assert state_of(bill) == (State.SANCTIONED, 85_000)
    page = ee.post(url, typed, follow=True)
    assert "This bill is void" in page.text
    assert "Reverse it" not in page.text
    assert state_of(bill) == (State.VOID, 0)
    assert "Only an approved bill can be voided" in ee.post(url, typed, follow=True).text

    public = client.get(f"/verify/{bill.token}/").text
    assert "This bill is void" in public
    assert "Index corrected" not in public
    assert "-VOID.pdf" in ee.get(f"/bills/{bill.pk}/pdf/")["Content-Disposition"]
    assert accrual_of(contract).amount == 0  # January's fall and February's rise, with nothing billed.

    following = bill_at("approved", contract, JAN)
    assert (following.net, following.seal.particulars.earlier, following.serial) == (-8_500, [], 2)
    register = Register(bill.office, bill.year)
    assert [entry.bill.get_state_display() for entry in register.entries] == ["Void", "Approved"]
    assert "Index corrected" in register.entries[0].references
    assert register.approved[:2] == (0, 8_500)
    assert ledger_is_sound()


def test_nothing_brings_a_void_bill_back(contract, cast):
    bill = bill_at("sanctioned", contract, JAN)
    with pytest.raises(PermissionDenied):
        void_bill(bill=bill, reason="No", passphrase=PASSPHRASE, by=cast.accountant)
    void(bill, cast)
    with pytest.raises(ValidationError, match="Only a sanction or a voucher"):
        reverse_entry(entry=bill.steps.get(kind=Step.Kind.SANCTIONED), reason="Back", by=cast.ee)
    with pytest.raises(ValidationError, match="Void"):
        record_payment(bill=bill, reference="V 1", dated=timezone.localdate(), by=cast.accountant)


def test_a_bill_is_voided_only_while_unpaid_and_not_deducted(contract, cast):
    first = bill_at("paid", contract, JAN)
    with pytest.raises(ValidationError, match="Money has been paid"):
        void(first, cast)
    reverse_entry(entry=first.steps.last(), reason="Never paid", by=cast.accountant)
    second = bill_at("submitted", contract, FEB, final=True)
    with pytest.raises(ValidationError, match="Return that bill first"):
        void(first, cast)
    advance(second, "returned")
    cancel_bill(bill=second, reason="Made up", by=cast.clerk)
    third = bill_at("approved", contract, FEB, final=True)
    with pytest.raises(ValidationError, match="Void that bill first"):
        void(first, cast)
    void(third, cast)  # Which opens the account again.
    void(first, cast)
    assert bill_at("submitted", contract, FEB).net == 93_500
    assert ledger_is_sound()


def test_the_commands_say_void(contract, cast, tmp_path, monkeypatch):
    bill, out = bill_at("approved", contract, JAN), StringIO()
    name, copy, archive = bill.file_name, tmp_path / "copy.pdf", tmp_path / "archive"
    copy.write_bytes(sealed_pdf(bill))
    call_command("export_bills", archive, stdout=out)
    step = void(bill, cast)
    monkeypatch.setattr("billing.management.commands.verify_bill._our_authority", Authority.objects.first)
    with pytest.raises(CommandError, match=r"is void.*index was wrong"):
        call_command("verify_bill", copy, stdout=out)
    call_command("check_ledger", stdout=out)
    assert f"Void, and signed as such: {bill}" in out.getvalue()

    call_command("export_bills", archive, stdout=out)
    assert {file.stem for file in archive.iterdir()} == {f"{name}-VOID"}
    record = json.loads((archive / f"{name}-VOID.json").read_text())
    voiding = record["void"]
    assert (record["state"], record["net_amount"], voiding["net_amount"]) == ("void", "0.00", "85000.00")
    certificate = x509.load_der_x509_certificate(b64decode(voiding["certificate"]))
    assert hash_is_signed(step.hash, b64decode(voiding["signature"]), certificate)

    drop_triggers()
    StepSignature.objects.update(value=b"another")
    assert list(ledger_faults()) == [
        f"{bill}: its voiding is not signed with the registered key of {cast.ee}."
    ]


@pytest.fixture
def both_ways(contract):
    """₹85,000 sanctioned and unpaid; then a correction, and a recovery of ₹93,500."""
    unpaid = bill_at("sanctioned", contract, JAN)
    correct_january(contract, 98)
    return unpaid, bill_at("sanctioned", contract, FEB)


def test_a_recovery_is_set_off_against_an_unpaid_bill(both_ways, cast, client_of):
    (unpaid, recovery), accountant = both_ways, client_of(cast.accountant)
    assert "The contractor owes ₹93,500.00" in accountant.get(f"/bills/{unpaid.pk}/voucher/").text
    url = f"/bills/{recovery.pk}/set-off/"
    page = accountant.get(url)
    assert "₹85,000.00 comes off both bills. Then left: Recover ₹8,500.00" in page.text
    typed = entry_for(page, "TE 4") | {"against": f"{unpaid.pk}:85000.00"}
    assert "Choose again" in accountant.post(url, typed | {"against": f"{unpaid.pk}:80000.00"}).text
    for _click in range(2):
        accountant.post(url, typed)
    assert (state_of(unpaid), state_of(recovery)) == ((State.PAID, 0), (State.SANCTIONED, 8_500))
    assert ledger_is_sound()
    with pytest.raises(ValidationError, match="set off on this bill"):
        void(recovery, cast)

    accountant.post(f"/bills/{unpaid.pk}/reverse/{unpaid.steps.last().position}/", {"reason": "Wrong day"})
    assert (state_of(unpaid), state_of(recovery)) == ((State.SANCTIONED, 85_000), (State.SANCTIONED, 93_500))
    assert ledger_is_sound()


def test_a_smaller_recovery_leaves_the_rest_to_pay_and_only_within_its_contract(
    both_ways, cast, division, client_of
):
    (unpaid, recovery), entry = both_ways, {"dated": timezone.localdate(), "by": cast.accountant}
    elsewhere = bill_at("sanctioned", simple(division, [110], title="Another"), JAN)
    for bill, against in ((recovery, elsewhere), (unpaid, unpaid)):
        with pytest.raises(ValidationError, match="of one contract"):
            set_off(bill=bill, against=against, reference="TE 1", **entry)
    record_payment(bill=recovery, reference="V 1", amount=Decimal(90_000), **entry)
    accountant, url = client_of(cast.accountant), f"/bills/{unpaid.pk}/voucher/"
    page = accountant.get(url)
    typed = entry_for(page, "V 2") | {"amount": page.context["form"]["amount"].value()}
    set_off(bill=unpaid, against=recovery, reference="TE 1", **entry)
    assert state_of(recovery) == (State.RECOVERED, 0)
    assert "left to pay, to ₹81,500.00" in accountant.post(url, typed, follow=True).text
    accountant.post(url, typed | {"amount": "81500.00"})
    assert unpaid.steps.get(kind=Step.Kind.PAID).amount == 81_500
    assert ledger_is_sound()


def test_the_notice_gives_the_true_cause_the_net_sum_and_a_date(both_ways, cast, client_of):
    unpaid, recovery = both_ways
    assert causes_of(recovery.seal) == [
        ("A figure was revised (Jan 2024)", 102_000),
        ("Prices were above their base (Feb 2024)", -8_500),
    ]
    text = render_to_string("billing/pdf/notice.html", notice_context(recovery))
    assert f"to be set off against bill {unpaid}" in text
    assert "Still to be recovered: ₹8,500.00" in text
    assert f"by {show_day(timezone.localdate() + timedelta(days=30))}" in text
    assert "fall" not in text
    page = client_of(cast.clerk).get(f"/bills/{recovery.pk}/notice/?by=01-01-2020", follow=True)
    assert "cannot be in the past" in page.text


def test_the_notice_of_a_fall_says_so(cast, division):
    recovery = bill_at("submitted", simple(division, [98]), JAN)
    assert causes_of(recovery.seal) == [("Prices were below their base (Jan 2024)", 17_000)]
