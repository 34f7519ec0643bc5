"""A made-up contract with a small BOQ, for the tests of the work plan."""

from datetime import date
from decimal import Decimal

from common.money import round_half_up
from contracts.models import BoqItem, Measurement, RunningBill
from contracts.services.plans import activities_by_part, agree_plan, start_plan
from tests.case_files import case_data, stored

ITEMS = [
    ("Sewers", "1.1", "Earthwork in trenches", "cum", "1000", "100"),
    ("Sewers", "1.10", "RCC pipe, 300 mm", "m", "333.333", "1200.50"),
    ("Pumping station", "1.1", "Concrete M20", "cum", "10", "5000.01"),
]


def contract_with_boq(division, percent="10", items=ITEMS, completion=date(2024, 12, 31)):
    """Under circular 40, from April 2024, with no plan and no RA bill."""
    data = case_data("rusdip-catching-up") | {"plan": None, "ra_bills": []}
    contract, _ = stored(data, division)
    contract.extensions.all().delete()
    contract.start, contract.completion, contract.completed = date(2024, 4, 1), completion, None
    contract.tender_percent = Decimal(percent)
    contract.save()
    add_items(contract, items)
    return contract


def add_items(contract, items, **more):
    return BoqItem.objects.bulk_create(
        BoqItem(
            contract=contract,
            part=part,
            number=number,
            description=description,
            unit=unit,
            quantity=Decimal(quantity),
            rate=Decimal(rate),
            amount=round_half_up(Decimal(quantity) * Decimal(rate)),
            **more,
        )
        for part, number, description, unit, quantity, rate in items
    )


def draft(contract, cast):
    return start_plan(by=cast.clerk, contract=contract, activities=activities_by_part(contract))


def agreed(contract, cast):
    plan = draft(contract, cast)
    agree_plan(by=cast.clerk, plan=plan, agreed_on=contract.start)
    return plan


def ra_bill(contract, number, day, work):
    """`work` is (item, date of measurement, amount)."""
    bill = RunningBill.objects.create(contract=contract, number=number, date=day)
    Measurement.objects.bulk_create(
        Measurement(bill=bill, item=item, measured_on=on, amount=Decimal(amount), extra=item.kind == "extra")
        for item, on, amount in work
    )
    return bill


def many_items(count):
    return [(f"Part {n // 100}", str(n), f"Made-up item {n}", "cum", "1000", "1234.56") for n in range(count)]
