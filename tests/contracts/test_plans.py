from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, transaction
from hypothesis import given
from hypothesis import strategies as st

from accounts.audit import StaleEdit
from common.money import equal_parts
from contracts.models import Activity, BoqItem, Contract, ContractState, PlannedValue
from contracts.selectors.plan_differences import differences
from contracts.selectors.plans import agreed_activities, agreed_values, amount_of, planned, summed
from contracts.services.activities import remove_activity, save_activity, save_lines
from contracts.services.plan_lines import LineEntry, spread_evenly
from contracts.services.plans import agree_plan, discard_plan, replace_activities, revise_plan
from tests.contracts.planning import add_items, agreed, contract_with_boq, draft

APRIL, MAY = date(2024, 4, 1), date(2024, 5, 1)


@pytest.fixture
def contract(division):
    return contract_with_boq(division)


def named(contract, plan):
    return [difference.text for difference in differences(contract, planned(plan))]


@given(st.integers(-(10**13), 10**13), st.integers(1, 120))
def test_equal_parts_add_up_and_differ_by_at_most_a_paisa(paise, count):
    parts = equal_parts(Decimal(paise) / 100, count)
    assert sum(parts) == Decimal(paise) / 100
    assert max(parts) - min(parts) <= Decimal("0.01")


def test_a_plan_by_parts_reconciles_and_counts_only_once_agreed(contract, cast):
    add_items(contract, [("", "E1", "Dewatering", "hour", "5", "100")], kind=BoqItem.Kind.EXTRA)
    plan = draft(contract, cast)
    assert [activity.name for activity in plan.activities.all()] == ["Sewers", "Pumping station"]
    assert named(contract, plan) == []
    assert agreed_values([contract]) == {}
    agree_plan(by=cast.clerk, plan=plan, agreed_on=APRIL)
    values = agreed_values([contract])[contract.pk]
    # Sewers: 11,111.12 + 44,462.92, and 10% of it; the station: 5,555.57, and 10% of it.
    assert values[APRIL] == Decimal("61131.44") + Decimal("6111.13")
    assert summed(months for _, months in agreed_activities(contract)) == values


def test_each_difference_is_named_and_stops_the_agreement(contract, cast):
    plan = draft(contract, cast)
    earthwork, _pipe, concrete = contract.items.all()
    sewers = plan.activities.first()
    save_lines(
        by=cast.clerk, activity=sewers, lines=[LineEntry(earthwork, Decimal(400), {MAY: Decimal(100)})]
    )
    concrete.delete()
    assert named(contract, plan) == [
        "Sewers: the months of “1.1 Earthwork in trenches” add up to ₹100.00, ₹39,900.00 less than its "
        "₹40,000.00.",
        "Pumping station: “1.1 Concrete M20” has left the BOQ, or has become an extra item.",
        "“1.1 Earthwork in trenches”: the plan has a quantity of 400, and the BOQ has 1,000.",
        "“1.10 RCC pipe, 300 mm” (₹4,00,166.27) is in no activity.",
    ]
    with pytest.raises(ValidationError, match="until it reconciles"):
        agree_plan(by=cast.clerk, plan=plan, agreed_on=APRIL)


def test_a_boq_amount_that_is_not_quantity_times_rate_is_shared():
    item = BoqItem(quantity=Decimal(300), rate=Decimal(50), amount=Decimal(150))  # A rate for 100.
    assert amount_of(item, Decimal(100)) == 50


def test_an_agreed_plan_outlasts_every_edit(contract, cast):
    plan = agreed(contract, cast)

    def seen():
        return [
            (one.values, one.percent, [(str(line), line.rate, line.amount) for line in one.lines])
            for one in planned(plan)
        ]

    before = seen()
    contract.items.update(rate=1, amount=1, description="Changed")
    contract.items.last().delete()
    Contract.objects.update(tender_percent=-5)
    activity = plan.activities.first()
    for change in (
        lambda: save_lines(by=cast.clerk, activity=activity, lines=[]),
        lambda: save_activity(by=cast.clerk, activity=activity),
        lambda: remove_activity(by=cast.clerk, activity=activity),
        lambda: replace_activities(by=cast.clerk, plan=plan, activities=[]),
        lambda: discard_plan(by=cast.clerk, plan=plan),
        lambda: agree_plan(by=cast.clerk, plan=plan, agreed_on=MAY),
    ):
        with pytest.raises(ValidationError, match="is agreed"):
            change()
    with pytest.raises(IntegrityError), transaction.atomic():
        PlannedValue.objects.update(value=1)
    assert seen() == before


def test_a_revision_is_a_copy_that_takes_over_once_the_ee_agrees_it(contract, cast):
    agreed(contract, cast)
    ContractState.objects.update(billed=True)
    first = agreed_values([contract])
    plan = revise_plan(by=cast.clerk, contract=contract, reason="Land handed over late")
    with pytest.raises(ValidationError, match="only one draft"):
        revise_plan(by=cast.clerk, contract=contract, reason="Again")
    assert summed(one.values for one in planned(plan)) == first[contract.pk]
    for activity in plan.activities.all():
        activity.first_month = MAY
        with pytest.raises(ValidationError, match="Work is planned in Apr 2024"):
            save_activity(by=cast.clerk, activity=activity)
        activity.version = 1
        save_activity(by=cast.clerk, activity=activity, spread=True)
    assert agreed_values([contract]) == first
    with pytest.raises(PermissionDenied):
        agree_plan(by=cast.clerk, plan=plan, agreed_on=MAY)
    agree_plan(by=cast.ee, plan=plan, agreed_on=MAY)
    assert min(agreed_values([contract])[contract.pk]) == MAY


def test_the_second_of_two_editors_is_refused(contract, cast):
    plan = draft(contract, cast)
    mine, theirs = plan.activities.first(), plan.activities.first()
    save_lines(by=cast.clerk, activity=theirs, lines=[])
    for change in (
        lambda: save_lines(by=cast.clerk, activity=mine, lines=[]),
        lambda: remove_activity(by=cast.clerk, activity=mine),
        lambda: replace_activities(by=cast.clerk, plan=plan, activities=[], version=1),
        lambda: agree_plan(by=cast.clerk, plan=plan, agreed_on=APRIL, version=1),
        lambda: discard_plan(by=cast.clerk, plan=plan, version=1),
    ):
        with pytest.raises(StaleEdit):
            change()


@pytest.mark.parametrize(
    ("quantity", "values", "fault"),
    [
        ("-1", {}, "below zero"),
        ("1e13", {}, "too large"),
        ("0.0000001", {}, "six decimal"),
        ("1", {APRIL: Decimal("0.005")}, "fraction of a paisa"),
        ("1", {APRIL: Decimal(-1)}, "below zero"),
        ("1", {date(2025, 1, 1): Decimal(1)}, "Jan 2025 is not one of"),
    ],
)
def test_a_bad_line_saves_nothing(contract, cast, quantity, values, fault):
    activity = draft(contract, cast).activities.first()
    line = LineEntry(contract.items.first(), Decimal(quantity), values)
    with pytest.raises(ValidationError, match=fault):
        save_lines(by=cast.clerk, activity=activity, lines=[line])
    assert activity.lines.count() == 2


def test_a_month_that_a_credit_takes_below_zero_is_a_difference(contract, cast):
    plan = draft(contract, cast)
    (credit,) = add_items(contract, [("", "9", "Credit for old pipes", "m", "100", "-900")])
    activity = Activity(plan=plan, number=3, name="Salvage", first_month=MAY, last_month=MAY)
    save_activity(by=cast.clerk, activity=activity)
    save_lines(
        by=cast.clerk, activity=activity, lines=[spread_evenly(credit, planned(plan, activity)[0].period)]
    )
    assert named(contract, plan) == ["The plan's total for May 2024 is below zero."]
