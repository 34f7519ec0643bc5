from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st

from accounts.audit import StaleEdit
from accounts.models import AuditEntry
from common.money import round_half_up
from contracts.models import MaterialUse, Measurement, RunningBill
from contracts.record.numbering import number_key
from contracts.selectors.work import work_by_bill
from contracts.services.boq import delete_items, save_item
from contracts.services.ra_bills import delete_ra_bill, record_payment, save_ra_bill
from tests.contracts.works import APR, JAN, JUL, OCT, SINCE, amounts, enter, line, make_contract, make_items


@pytest.fixture
def road(cast, division):
    contract = make_contract(division)
    contract.concrete, contract.windows, contract.studs = make_items(cast.clerk, contract)
    contract.enter = lambda *args, **kwargs: enter(cast.clerk, contract, *args, **kwargs)
    return contract


def test_quantities_up_to_date_earn_only_what_is_new(road):
    road.enter(1, JAN, line(road.concrete, 100))
    assert amounts(road.enter(2, APR, line(road.concrete, 130))) == [30_000]
    assert amounts(road.enter(3, JUL, line(road.concrete, 5), basis=SINCE)) == [5_000]


def test_a_raised_part_rate_pays_the_difference_on_the_earlier_quantity(road):
    road.enter(1, JAN, line(road.windows, 100, 500))
    bill = road.enter(2, JUL, line(road.windows, 120, 800))
    assert amounts(bill) == [30_000, 16_000]
    assert {entry.done_on for entry in bill.measurements.all()} == {JUL}


def test_a_part_rate_holds_while_it_is_stated(road):
    road.enter(1, JAN, line(road.windows, 100, 500))
    assert amounts(road.enter(2, APR, line(road.windows, 110, 500))) == [5_000]
    assert amounts(road.enter(3, JUL, line(road.windows, rate=800))) == [33_000]


def test_new_work_at_a_part_rate_leaves_finished_work_alone(road):
    road.enter(1, JAN, line(road.windows, 100))
    assert amounts(road.enter(2, APR, line(road.windows, 20, 500), basis=SINCE)) == [10_000]
    with pytest.raises(ValidationError, match="mark the line as a balance"):
        road.enter(3, JUL, line(road.windows, rate=800), basis=SINCE)
    assert amounts(road.enter(3, JUL, line(road.windows, balance=True), basis=SINCE)) == [6_000]


def test_a_correction_counts_in_the_bills_and_on_the_dates_of_the_work_it_corrects(road):
    first, second = road.enter(1, JAN, line(road.concrete, 100)), road.enter(2, APR, line(road.concrete, 110))
    rows = road.enter(3, OCT, line(road.concrete, 95)).measurements.order_by("id")
    assert [(r.measured_on, r.counts_in, r.amount) for r in rows] == [
        (APR, second, -10_000),
        (JAN, first, -5_000),
    ]


def test_a_correction_can_name_the_bill_that_it_corrects(road, cast):
    first = road.enter(1, JAN, line(road.concrete, 100))
    road.enter(2, APR, line(road.concrete, 110))
    (row,) = road.enter(3, OCT, line(road.concrete, -15, corrects=first)).measurements.all()
    assert (row.measured_on, row.counts_in, row.amount) == (JAN, first, -15_000)
    with pytest.raises(ValidationError, match="RA bill 3 corrects this bill's work"):
        delete_ra_bill(by=cast.clerk, bill=first, reason="No")


def test_one_item_is_measured_on_several_dates(road):
    bill = road.enter(1, JUL, line(road.concrete, 70, on=APR), line(road.concrete, 40, on=JAN))
    assert [(day.measured_on, day.value) for day in work_by_bill([road])[bill.pk]] == [
        (JAN, 40_000),
        (APR, 30_000),
    ]


def test_a_stated_amount_is_kept_and_a_real_difference_is_shown_apart(road):
    bill = road.enter(1, JAN, line(road.concrete, "1.2345", amount=1235), line(road.windows, 1, amount=900))
    assert amounts(bill) == [1235, 800, 100]


def test_editing_a_bill_leaves_the_next_one_at_its_figure_up_to_date(road, cast):
    first = road.enter(1, JAN, line(road.concrete, 100))
    second = road.enter(2, APR, line(road.concrete, 100), line(road.windows, 1))
    third = road.enter(3, JUL, line(road.concrete, 5), basis=SINCE)
    save_ra_bill(by=cast.clerk, bill=first, lines=[line(road.concrete, 90, on=JAN)])
    assert [sum(amounts(bill)) for bill in (first, second, third)] == [90_000, 10_800, 5_000]
    change = AuditEntry.objects.get(action="lines changed").changes[0]
    assert change[1:] == ["quantity 100, measured 10-01-2024", "quantity 90, measured 10-01-2024"]
    with pytest.raises(StaleEdit):
        save_ra_bill(by=cast.clerk, bill=second, lines=[line(road.concrete, 1, on=APR)])


def test_a_bill_entered_late_or_deleted_moves_work_between_bills(road, cast):
    second = road.enter(2, APR, line(road.concrete, 130))
    first = road.enter(1, JAN, line(road.concrete, 100))
    assert amounts(second) == [30_000]
    delete_ra_bill(by=cast.clerk, bill=first, reason="Wrong contract")
    assert amounts(second) == [130_000]
    assert "quantity 100" in str(AuditEntry.objects.get(action="lines deleted").changes)


def test_a_bill_that_a_later_correction_rests_on_cannot_go(road, cast):
    first = road.enter(1, JAN, line(road.concrete, 100))
    road.enter(2, APR, line(road.concrete, -10), basis=SINCE)
    with pytest.raises(ValidationError, match=r"RA bill 2.*would be −10"):
        delete_ra_bill(by=cast.clerk, bill=first, reason="No")


@given(
    st.lists(st.tuples(st.integers(1, 10**6), st.integers(1, 80_000)), min_size=1, max_size=5), st.randoms()
)
@pytest.mark.slow
def test_bills_entered_in_any_order_add_up_to_the_value_up_to_date(road, figures, random):
    bills = [(n, Decimal(quantity) / 1000, Decimal(rate) / 100) for n, (quantity, rate) in enumerate(figures)]
    with transaction.atomic():
        for n, quantity, rate in random.sample(bills, len(bills)):
            lines = line(road.windows, quantity, rate), line(road.studs, n + 1)
            road.enter(n + 1, JAN + timedelta(30 * n), *lines)
        total = sum(entry.amount for entry in Measurement.objects.filter(item=road.windows))
        transaction.set_rollback(True)
    assert total == round_half_up(bills[-1][1] * bills[-1][2])


def test_a_corrected_boq_rate_carries_into_the_bills(road, cast):
    bill = road.enter(1, JAN, line(road.concrete, 10))
    road.concrete.rate = Decimal(1100)
    save_item(by=cast.clerk, item=road.concrete)
    assert amounts(bill) == [11_000]
    with pytest.raises(ValidationError, match="cannot be deleted"):
        delete_items(by=cast.clerk, contract=road, items=[road.windows, road.concrete])
    assert road.items.count() == 3


def test_the_premium_is_in_r_but_not_on_extra_items(cast, division):
    contract = make_contract(division, tender_percent="-5")
    concrete, _, studs = make_items(cast.clerk, contract)
    bill = enter(cast.clerk, contract, 1, JAN, line(concrete, 10), line(studs, 2))
    assert [(day.extra, day.value) for day in work_by_bill([contract])[bill.pk]] == [
        (False, 9_500),
        (True, 100),
    ]


def test_quantities_up_to_date_can_take_in_the_opening_position(cast, division):
    contract = make_contract(division, tender_percent="10")
    concrete, *_ = make_items(cast.clerk, contract)
    opening = RunningBill.objects.create(contract=contract, number="Opening 1", date=JAN, opening=True)
    Measurement.objects.create(bill=opening, measured_on=JAN, amount=Decimal(44_000))
    enter(cast.clerk, contract, 4, APR, line(concrete, 100))
    assert [day.value for days in work_by_bill([contract]).values() for day in days] == [44_000, 66_000]
    with pytest.raises(ValidationError, match="opening position"):
        delete_ra_bill(by=cast.clerk, bill=opening, reason="No")


def test_deductions_and_materials_are_derived(cast, division):
    percentages = {
        "tender_percent": "-2",
        "cpoh_percent": "25",
        "seigniorage_percent": "1",
        "gst_percent": "18",
    }
    contract = make_contract(division, "ap-go-62", **percentages)
    concrete, *_ = make_items(cast.clerk, contract)
    save_item(by=cast.clerk, item=concrete, coefficients={contract.components.get(): Decimal("0.32")})
    bill = enter(cast.clerk, contract, 1, JAN, line(concrete, 100))
    assert (bill.gross, bill.cpoh, bill.premium, bill.reimbursables) == (116_820, 20_000, -2_000, 18_820)
    assert [(use.used_on, use.quantity) for use in bill.materials.all()] == [(JAN, 32)]


@pytest.mark.parametrize(
    "typed", ["04", "RA-4", "R.A. Bill No. 4", "4th & final", "Fourth running bill", "IVth", "४"]
)
def test_a_number_is_the_same_however_it_is_typed(typed):
    assert number_key(typed) == "4"


def test_different_numbers_stay_different():
    assert len({number_key(n) for n in ("4", "4A", "4B", "40", "4/1", "41", "final", "twenty first")}) == 8


def test_a_bill_is_entered_only_once(road):
    road.enter(1, JAN, line(road.concrete, 100))
    with pytest.raises(ValidationError, match="already entered"):
        road.enter("1st", APR, line(road.concrete, 120))
    with pytest.raises(ValidationError, match="adds nothing"):
        road.enter(2, APR, line(road.concrete, 100))
    with pytest.raises(ValidationError, match="same figures"):
        road.enter(2, APR, line(road.concrete, 100, on=JAN), basis=SINCE)


def test_no_work_is_before_the_start_or_in_the_future(road):
    for dates, message in [
        ({"on": date(2023, 12, 31)}, "before the contract's start"),
        ({"on": timezone.localdate() + timedelta(1)}, "in the future"),
        ({"on": JAN, "executed_on": APR}, "executed after"),
    ]:
        with pytest.raises(ValidationError, match=message):
            road.enter(1, APR, line(road.concrete, 1, **dates))


def test_a_clerk_enters_bills_and_the_accountant_may_record_payment(road, cast):
    with pytest.raises(PermissionDenied):
        enter(cast.accountant, road, 1, JAN, line(road.concrete, 1))
    bill = road.enter(1, JAN, line(road.concrete, 1))
    record_payment(by=cast.accountant, bill=bill, paid=APR)
    assert RunningBill.objects.get().paid == APR


def test_a_program_may_pass_its_own_deductions_and_materials(cast, division):
    contract = make_contract(division, "ap-go-62", cpoh_percent="25")
    concrete, *_ = make_items(cast.clerk, contract)
    cement = contract.components.get()
    save_item(by=cast.clerk, item=concrete, coefficients={cement: Decimal("0.3")})
    enter(cast.clerk, contract, 1, JAN, line(concrete, 10))
    uses = [MaterialUse(component=cement, used_on=APR, quantity=Decimal(31))]
    bill = enter(cast.clerk, contract, 2, APR, line(concrete, 110), materials=uses, cpoh=Decimal(19_000))
    assert (bill.gross, bill.cpoh, bill.materials.get().quantity) == (100_000, 19_000, 31)
    assert [(one.key, one.derived) for one in bill.stated.all()] == [
        ("cpoh", 20_000),
        (f"material_{cement.pk}", 30),
    ]
    save_ra_bill(by=cast.clerk, bill=bill, lines=[line(concrete, 210, on=APR)], materials=[])
    assert (bill.gross, bill.cpoh, bill.materials.count()) == (200_000, 19_000, 0)
