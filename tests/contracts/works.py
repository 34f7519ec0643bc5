"""A made-up contract with a small BOQ, and short ways to enter its RA bills."""

from datetime import date
from decimal import Decimal

from contracts.clauses import built_in_clauses
from contracts.models import BillLine, BoqItem, Component, Contract, ContractState, RunningBill
from contracts.services.boq import add_items
from contracts.services.clauses import stored_version
from contracts.services.ra_bills import save_ra_bill

JAN, APR, JUL, OCT = (date(2024, month, 10) for month in (1, 4, 7, 10))
UP_TO_DATE, SINCE = RunningBill.Basis.UP_TO_DATE, RunningBill.Basis.SINCE_PREVIOUS


def make_contract(office, clause="rusdip-circular-40", **terms):
    contract = Contract.objects.create(
        office=office,
        clause=stored_version(built_in_clauses()[clause]),
        name="Ring road (made up)",
        contractor="The contractor",
        agreement_number=f"{Contract.objects.count() + 1}/2023-24",
        value=Decimal(10_000_000),
        start=date(2024, 1, 1),
        completion=date(2024, 6, 30),
        **{name: Decimal(value) for name, value in terms.items()},
    )
    ContractState.objects.create(contract=contract)
    Component.objects.create(contract=contract, name="Cement", kind="cement")
    return contract


def make_items(by, contract):
    """Concrete at 1,000, windows at 800, and an extra item at 50."""
    rows = [("Concrete", "cum", 1000, "original"), ("Windows", "sqm", 800, "original")]
    rows.append(("Road studs", "each", 50, "extra"))
    items = [
        BoqItem(
            number=str(n), description=name, unit=unit, quantity=Decimal(200), rate=Decimal(rate), kind=kind
        )
        for n, (name, unit, rate, kind) in enumerate(rows, 1)
    ]
    return add_items(by=by, contract=contract, items=items)


def line(item, quantity=None, rate=None, amount=None, on=None, **more):
    figures = {"quantity": quantity, "rate": rate, "amount": amount}
    figures = {name: Decimal(str(value)) for name, value in figures.items() if value is not None}
    return BillLine(item=item, measured_on=on, **figures, **more)


def enter(by, contract, number, day, *lines, basis=UP_TO_DATE, materials=None, **heading):
    for one in lines:
        one.measured_on = one.measured_on or day
    bill = RunningBill(contract=contract, number=str(number), date=day, basis=basis, **heading)
    return save_ra_bill(by=by, bill=bill, lines=lines, materials=materials)


def amounts(bill):
    return [entry.amount for entry in bill.measurements.order_by("id")]
