"""The plan decides at which quarter's index work is priced, so its figures and its limits are money too."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from accounts.audit import StaleEdit
from common.periods import Span
from contracts.models import Activity, BoqItem
from contracts.selectors.plans import agreed_values, amount_of, planned
from contracts.selectors.progress import progress_of
from contracts.services import plan_lines, plans
from contracts.services.activities import save_activity, save_lines
from contracts.services.plan_lines import LineEntry
from contracts.services.plans import ActivityEntry, agree_plan, discard_plan, revise_plan, start_plan
from tests.case_files import case_data, stored
from tests.contracts.planning import agreed, contract_with_boq, draft
from tests.money.steps import refused

APRIL, MAY, JUNE, JULY = (date(2024, month, 1) for month in (4, 5, 6, 7))
ITEMS = [
    ("Sewers", "1", "Earthwork", "cum", "9", "100"),
    ("Sewers", "2", "Old pipes sold", "m", "3", "-100"),
    ("Sewers", "3", "Free issue", "m", "3", "0"),
]


@pytest.fixture
def contract(division):
    """₹600 over three months, at a premium of 10%."""
    return contract_with_boq(division, items=ITEMS, completion=date(2024, 6, 30))


def test_the_agreed_plan_has_the_premium_and_the_latest_version_counts(contract, cast):
    assert planned(agreed(contract, cast))[0].values == {APRIL: 220, MAY: 220, JUNE: 220}
    revision = revise_plan(by=cast.clerk, contract=contract, reason="Made up")
    lines = [LineEntry(item, item.quantity, {MAY: item.amount}) for item in contract.items.all()]
    save_lines(by=cast.clerk, activity=revision.activities.get(), lines=lines)
    assert agreed_values([contract])[contract.pk] == {APRIL: 220, MAY: 220, JUNE: 220}
    agree_plan(by=cast.clerk, plan=revision, agreed_on=timezone.localdate())
    assert agreed_values([contract])[contract.pk] == {MAY: 660}


def test_a_part_of_an_item_takes_its_part_of_the_boqs_amount():
    parts = [
        amount_of(BoqItem(quantity=Decimal(whole), rate=Decimal(10), amount=Decimal(amount)), Decimal(2))
        for whole, amount in [(3, 30), (3, 100), (0, 100), (2, 25)]
    ]
    assert parts == [20, Decimal("66.67"), 20, 25]


def test_there_is_one_plan_with_one_draft_and_its_dates_run_in_order(contract, cast):
    its, today = {"by": cast.clerk, "contract": contract}, timezone.localdate()
    with refused("Only an agreed plan"):
        revise_plan(**its, reason="Made up")
    first = agreed(contract, cast)
    with refused("has a work plan already"):
        start_plan(**its)
    with refused("This plan is agreed"):
        discard_plan(by=cast.clerk, plan=first)
    with refused("Say why"):
        revise_plan(**its, reason=" ")
    revision = revise_plan(**its, reason="Made up")
    with refused("only one draft"):
        revise_plan(**its, reason="Made up")
    for day, why in [(today + timedelta(days=1), "after today"), (date(2024, 3, 31), "agreed later")]:
        with refused(why):
            agree_plan(by=cast.clerk, plan=revision, agreed_on=day)
    with pytest.raises(StaleEdit):
        discard_plan(by=cast.clerk, plan=revision, version=revision.version + 1)
    discard_plan(by=cast.clerk, plan=revision)
    with pytest.raises(StaleEdit):
        discard_plan(by=cast.clerk, plan=revision)


def test_a_line_is_refused_whether_it_comes_with_a_new_plan_or_into_an_activity(contract, cast):
    work, credit, free = contract.items.order_by("number")

    def line(item, quantity="1", value="1", month=APRIL):
        return LineEntry(item, Decimal(quantity), {month: Decimal(value)})

    wrong = [
        ([line(work), line(work)], "here twice"),
        ([line(work, quantity="-0.01")], "quantity cannot be below zero"),
        ([line(work, quantity="0.0000001")], "six decimal places"),
        ([line(work, quantity="1E10")], "quantity is too large"),
        ([line(free, quantity="1E12")], "quantity is too large"),
        ([line(work, value="1E12")], "is too large"),
        ([line(work, value="0.001")], "fraction of a paisa"),
        ([line(work, value="-0.01")], "cannot be below zero"),
        ([line(free, value="-0.01")], "cannot be below zero"),
        ([line(work, month=JULY)], "not one of the activity's months"),
        ([line(work, month=date(2024, 4, 2))], "not one of the activity's months"),
    ]
    for lines, why in wrong:
        with refused(f"Sewers: .*{why}"):
            start_plan(
                by=cast.clerk,
                contract=contract,
                activities=[ActivityEntry("Sewers", Span(APRIL, JUNE), lines)],
            )
    plan = draft(contract, cast)
    for lines, why in wrong:
        with refused(why):
            save_lines(by=cast.clerk, activity=plan.activities.get(), lines=lines)
    save_lines(
        by=cast.clerk, activity=plan.activities.get(), lines=[line(work, "0"), line(credit, value="-5")]
    )
    assert planned(plan)[0].at_boq_rates == {APRIL: -4}


def test_an_activity_is_its_own_lies_within_the_contract_and_is_not_too_large(contract, cast, monkeypatch):
    plan = draft(contract, cast)

    def add(**values):
        values = {"number": 2, "name": "Roads", "first_month": APRIL, "last_month": JUNE} | values
        save_activity(by=cast.clerk, activity=Activity(plan=plan, **values))

    def change(**values):
        activity = plan.activities.get()
        vars(activity).update(values)
        save_activity(by=cast.clerk, activity=activity)

    for save, values, why in [
        (add, {"number": 1}, "has this number"),
        (add, {"name": "Sewers"}, "has this name"),
        (add, {"first_month": None}, "first and last months"),
        (add, {"first_month": JUNE, "last_month": MAY}, "cannot be before the first"),
        (add, {"last_month": JULY}, "outside the contract's time"),
        (change, {"last_month": MAY}, "Work is planned in Jun"),
    ]:
        with refused(why):
            save(**values)
    for module, limit, most, save, why in [
        (plan_lines, "MAX_CELLS", 6, change, "cells"),
        (plan_lines, "MAX_MONTHS", 3, change, "months"),
        (plans, "MAX_ACTIVITIES", 2, add, "activities"),
    ]:
        monkeypatch.setattr(module, limit, most - 1)
        with refused(f"at most {most - 1} {why}"):
            save()
        monkeypatch.setattr(module, limit, most)
        save()


def test_progress_counts_work_after_the_completion_date_but_not_extra_items(division):
    data = case_data("rusdip-catching-up")
    data["contract"]["completion"] = "2023-03-30"
    data["ra_bills"][0]["work"].append({"date": "2022-09-30", "amount": "7", "extra": True})
    rows = progress_of(stored(data, division)[0], JULY)
    lakhs = [
        [value / 100_000 for value in (row.planned_so_far, row.in_time, row.afterwards, row.done_so_far)]
        for row in rows
    ]
    assert lakhs == [[100, 50, 0, 50], [200, 100, 0, 150], [300, 0, 150, 300]]
