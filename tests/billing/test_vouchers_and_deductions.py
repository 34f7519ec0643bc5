"""From a bill's amount to the net paid. Each point above 100 earns ₹8,500 a month. All rates are made up."""

from datetime import date, timedelta
from decimal import Decimal
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone
from openpyxl import load_workbook

from billing.checks.ledger import ledger_faults
from billing.documents.files import workbook_of
from billing.models import DeductionRate, State, Step
from billing.selectors.deductions import rates_on
from billing.selectors.drafts import price_draft
from billing.services.deductions import Rate, set_rates
from billing.services.settlement import record_payment, reverse_entry, set_off
from common.periods import show_day
from oversight.register import Register
from tests.bills import PASSPHRASE, advance, bill_at, give_key, ledger_is_sound
from tests.money.formulas import Recalculated
from tests.oversight.desks import simple
from tests.support import drop_triggers

JAN, FEB, GST = date(2024, 1, 31), date(2024, 2, 29), Decimal(18)
RATES = [
    Rate("Income-tax TDS", Decimal(2)),
    Rate("GST TDS", Decimal(2)),
    Rate("Labour cess", Decimal("0.5"), with_gst=True),
    Rate("Security deposit", Decimal(5)),
]


def set_from(day, rates, cast, office, contract=None):
    set_rates(office=office, contract=contract, rates=rates, first_day=day, authority="Order 1", by=cast.ee)


@pytest.fixture
def contract(cast, division):
    """January pays ₹85,000, and February recovers ₹17,000."""
    set_from(JAN, RATES, cast, division)
    return simple(division, [110, 98])


def pay(bill, cast, reference="V 1", **more):
    return record_payment(
        bill=bill, reference=reference, dated=timezone.localdate(), by=cast.accountant, **more
    )


def amounts(memorandum):
    return [one.amount for one in memorandum.deductions], memorandum.net


def test_a_rate_holds_from_its_day_and_a_contracts_own_comes_first(contract, cast, division):
    other = simple(division, [110], title="Another")
    set_from(date(2024, 6, 1), [Rate("security  DEPOSIT", Decimal(0))], cast, division, contract)
    later = [Rate("Security deposit", Decimal(3)), Rate("Royalty", Decimal(1))]
    set_from(date(2024, 9, 1), later, cast, division)
    set_from(date(2025, 1, 1), [Rate("royalty", Decimal(0))], cast, division)

    def percents(day, of):
        return [one.percent for one in rates_on(day, division.pk, of.pk)][3:]

    assert percents(JAN - timedelta(days=1), contract) == [None]
    assert percents(date(2024, 5, 31), contract) == percents(date(2024, 8, 31), other) == [5]
    assert (percents(date(2024, 9, 1), contract), percents(date(2024, 9, 1), other)) == ([0, 1], [3, 1])
    assert percents(date(2025, 1, 1), other) == [3]
    for rates, said in (([Rate("A", Decimal(-1))], "from 0"), ([Rate("A", Decimal(95))], "whole bill")):
        with pytest.raises(ValidationError, match=said):
            set_from(FEB, rates, cast, division)
    with pytest.raises(PermissionDenied):
        set_rates(office=division, rates=RATES, first_day=FEB, authority="Order 2", by=cast.clerk)
    assert not DeductionRate.objects.filter(first_day=FEB).exists()


def test_the_bill_keeps_its_rates_and_the_voucher_takes_its_own_days(contract, cast, division, client_of):
    bill = bill_at("sanctioned", contract, JAN, gst_percent=GST)
    # 85,000 and GST of 15,300 make 1,00,300. Half a per cent of that is 501.50.
    sealed = ([1_700, 1_700, 502, 4_250], 92_148)
    assert amounts(bill.seal.particulars.memorandum) == sealed
    book = Recalculated(workbook_of(bill))
    assert [book.value("Memorandum", f"D{row}") for row in range(7, 12)] == [*sealed[0], sealed[1]]

    set_from(timezone.localdate(), [Rate("Income-tax TDS", Decimal(1))], cast, division)
    page = client_of(cast.accountant).get(f"/bills/{bill.pk}/voucher/").text
    assert "The signed bill gives a net of ₹92,148.00" in page
    assert "Rupees ninety-two thousand nine hundred and ninety-eight only" in page
    voucher = pay(bill, cast, amount=Decimal(100_300))
    assert (voucher.amount, amounts(voucher.memorandum)) == (100_300, ([850, 1_700, 502, 4_250], 92_998))
    assert Register(division, bill.year).paid == [100_300, 850, 1_700, 502, 4_250, 92_998]

    reverse_entry(entry=voucher, reason="Wrong voucher", by=cast.accountant)
    assert Register(division, bill.year).payments == []
    pay(bill, cast, deductions={"Security deposit": Decimal(0), "Royalty": Decimal(99)}, reason="Guarantee")
    *_, total, _note = load_workbook(BytesIO(Register(division, bill.year).workbook())).worksheets[1].values
    assert total[6:] == (100_300, 850, 1_700, 502, 0, 99, 97_149)
    assert ledger_is_sound()

    drop_triggers()
    last = bill.steps.last()
    Step.objects.filter(pk=last.pk).update(memorandum_json=last.memorandum_json.replace('"99"', '"9"'))
    assert "(paid) was changed" in " ".join(ledger_faults())


def test_a_careless_voucher_is_refused_with_the_right_figure(contract, cast, client_of):
    bill, client = bill_at("sanctioned", contract, JAN), client_of(cast.accountant)
    give_key(cast.accountant)
    url = f"/bills/{bill.pk}/voucher/"
    form = client.get(url).context["form"]
    tax, *_others = form.lines
    typed = {field.name: field.value() or "" for field in form}
    typed |= {"reference": "V 1", "dated": show_day(timezone.localdate()), "passphrase": PASSPHRASE}
    for slip, said in (
        ({tax: "170"}, "Income-tax TDS is ₹1,700.00 at the rate in force"),
        ({tax: ""}, "or 0 if none was deducted"),
        ({tax: "170", "reason": "Lower-rate certificate"}, "less deductions of ₹6,545.00 is ₹78,455.00"),
        ({tax: "90,000", "reason": "x"}, "more than the bill"),
        ({"other_amount": "5"}, "Name the deduction"),
        ({"other_name": "Royalty", "other_amount": "5"}, "Royalty is not among the deductions"),
        ({"other_name": "labour cess", "other_amount": "425"}, "Labour cess is entered twice"),
    ):
        assert said in client.post(url, typed | slip).text
    client.post(url, typed)
    assert bill.steps.get(kind=Step.Kind.PAID).memorandum.net == 76_925


def test_a_missing_rate_is_said_and_never_taken_as_nil(cast, division, client_of):
    set_from(JAN, RATES[:3], cast, division)
    bill = bill_at("draft", simple(division, [110]), JAN)
    assert amounts(price_draft(bill).particulars.memorandum) == ([1_700, 1_700, 425, None], None)
    page = client_of(cast.clerk).get(bill.get_absolute_url()).text
    assert "for: Security deposit. So the net cannot be stated." in page
    with pytest.raises(ValidationError, match="No rate is set for: Security deposit"):
        pay(advance(bill, "sanctioned"), cast, net=Decimal(81_175))
    voucher, register = pay(bill, cast), Register(division, bill.year)
    assert register.payments[0].amounts == [85_000, 1_700, 1_700, 425, None, None]
    assert "₹81,175.00 of the gross total is in no other column" in register.unrecorded
    reverse_entry(entry=voucher, reason="To enter the deposit", by=cast.accountant)
    assert pay(bill, cast, deductions={"Security deposit": Decimal(1_175)}).memorandum.net == 80_000


def test_deductions_are_on_what_a_set_off_leaves_and_none_is_on_a_recovery(contract, cast, division):
    unpaid, recovery = (bill_at("sanctioned", contract, day, gst_percent=GST) for day in (JAN, FEB))
    assert amounts(recovery.seal.particulars.memorandum) == ([], -20_060)
    with pytest.raises(ValidationError, match="Nothing is deducted from a recovery"):
        pay(recovery, cast, deductions={"GST TDS": Decimal(340)})
    assert pay(recovery, cast, amount=Decimal(8_260)).memorandum is None
    entry = set_off(
        bill=unpaid, against=recovery, reference="TE 1", dated=timezone.localdate(), by=cast.accountant
    )
    # 11,800 is set off. That leaves 88,500, of which 75,000 is before GST.
    assert amounts(pay(unpaid, cast).memorandum) == ([1_500, 1_500, 443, 3_750], 81_307)
    reverse_entry(entry=entry, reason="The contractor paid it", by=cast.accountant)
    assert amounts(pay(unpaid, cast, "V 2").memorandum) == ([200, 200, 59, 500], 10_841)
    assert unpaid.state == State.PAID
    assert Register(division, unpaid.year).paid == [100_300, 1_700, 1_700, 502, 4_250, 92_148]
    assert ledger_is_sound()


def test_the_page_of_rates_asks_about_half_a_change_and_removes_only_its_own(contract, cast, client_of):
    client, url = client_of(cast.accountant), f"/contracts/{contract.pk}/deductions/"
    form = client.get(url).context["form"]
    (tax, tax_base), (gst_tds, _), *_others = form.rows
    typed = {field.name: field.value() or "" for field in form}
    typed |= {"first_day": "01-03-2024", "authority": "Order 2", gst_tds.name: "0"}
    assert "enter its rate too" in client.post(url, typed | {tax_base.name: "with_gst"}).text
    assert "less than or equal" in client.post(url, typed | {tax.name: "200"}).text
    assert client_of(cast.clerk).post(url, typed).status_code == 403
    for _click in range(2):
        client.post(url, typed)
    own = DeductionRate.objects.get(contract=contract)
    for rate in (DeductionRate.objects.filter(contract=None).first(), own, own):
        assert client.post(url, {"remove": rate.pk}).status_code == 302
    assert [rate.contract for rate in DeductionRate.objects.all()] == [None] * 4
