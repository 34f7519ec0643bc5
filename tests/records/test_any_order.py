"""After any run of entries, edits, deletions and amendments, the amount is that of the final record."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from random import Random

import pytest
from django.core.exceptions import ValidationError
from django.db import transaction

from billing.engine import price, read_case
from billing.models import Bill
from billing.selectors.case_export import exported_case
from billing.selectors.cases import build_case
from billing.selectors.drafts import price_draft
from common.periods import add_months
from contracts.models import BillLine, Contract, RunningBill, StatedFigure
from contracts.selectors.opening import OpeningRow
from contracts.selectors.plans import summed
from contracts.selectors.quarters import Quarters
from contracts.services import set_up
from contracts.services.amendments import Edit, approve_amendment
from contracts.services.boq import save_item
from contracts.services.ra_bills import delete_ra_bill, save_ra_bill
from contracts.services.working_out import out_of_step
from contracts.tabulations.work import table_4
from oversight.models import Accrual
from oversight.services.accruals import refresh_accruals
from tests.case_files import amounts, case_data, stored
from tests.contracts.set_up_steps import mark_billed

CASES = ["100-ap-go-62", "101-odisha-om-15847", "102-rusdip-circular-40", "103-odisha-gcc-54"]
ITEMS, BILLS, STEPS = 3, 5, 24
SURE = Edit(reason="Made up", confirmed=True)


@dataclass(frozen=True)
class Stated:
    """The record, kept apart from the product. Items and materials go by their places."""

    terms: dict = field(default_factory=dict)
    items: dict = field(default_factory=dict)  # (rate, kind, coefficient)
    rows: tuple = ()  # (value, material)
    stood: dict = field(default_factory=dict)
    bills: dict = field(default_factory=dict)  # (basis, lines, stated material)


class Office:
    def __init__(self, cast, division, name, title):
        data = case_data(f"records/drawn-{name}") | {"ra_bills": [], "title": title}
        data.pop("opening", None)
        data["boq"] = [item | {"kind": "original", "uses": {}} for item in data["boq"][:ITEMS]]
        self.contract, self.through = stored(data, division)
        self.cast, self.by, self.start = cast, cast.clerk, self.contract.start
        self.material = next((c for c in self.contract.components.all() if c.rules.by_quantity), None)

    def fresh(self):
        return Contract.objects.get(pk=self.contract.pk)

    def approved(self, amendment):
        if amendment:
            approve_amendment(amendment=amendment, by=self.cast.ee)

    def terms(self, terms):
        self.approved(set_up.change_terms(contract=self.fresh(), by=self.by, terms=terms, edit=SURE))

    def item(self, n, values):
        item = self.fresh().items.all()[n]
        item.rate, item.kind, each = values
        save_item(by=self.by, item=item, coefficients={self.material: each} if self.material and each else {})

    def opening(self, rows):
        day = add_months(self.start, 1)
        quantities = [{self.material.pk: size} if self.material else {} for _value, size in rows]
        rows = [
            OpeningRow(day, value, used, paid=day) for (value, _), used in zip(rows, quantities, strict=True)
        ]
        keys = {"contract": self.fresh(), "by": self.by, "edit": SURE}
        self.approved(set_up.set_opening_position(rows=rows, paid_before=Decimal(0), reference="", **keys))

    def stood(self, stood):
        items = {
            item.pk: (stood[n], None) if n in stood else None
            for n, item in enumerate(self.fresh().items.all())
        }
        self.approved(set_up.set_opening_items(contract=self.fresh(), by=self.by, items=items, edit=SURE))

    def bill(self, number, values):
        contract, (basis, rows, material) = self.fresh(), values
        bills, items = contract.running_bills.filter(opening=False), list(contract.items.all())
        bill = bills.filter(number=number).first() or RunningBill(contract=contract, number=str(number))
        bill.date = bill.paid = add_months(self.start, 2 * number)
        bill.basis, lines = basis, []
        for item, days, size, rate, kind in rows:
            line = BillLine(
                measured_on=date.fromordinal(bill.date.toordinal() - days), balance=kind == "balance"
            )
            if item is None:
                line.amount = size * 1000
            else:
                line.item, line.quantity, line.rate = items[item], size, rate
            if isinstance(kind, int):
                line.corrects = bills.get(number=kind)
            lines.append(line)
        figures = [StatedFigure(component=self.material, value=material, reason="Made up")]
        save_ra_bill(by=self.by, bill=bill, lines=lines, stated=figures if self.material and material else [])

    def delete(self, number):
        delete_ra_bill(by=self.by, bill=self.fresh().running_bills.get(number=number), reason="Made up")

    def statement(self):
        return price(build_case(self.fresh(), self.through))


def drawn_bill(random, number):
    up_to_date, lines = random.random() < 0.5, []
    for item in random.sample([*range(ITEMS), None], random.randint(2, ITEMS + 1)):
        size = Decimal(random.randint(100_000, 999_999) + 150_000 * number * up_to_date) / 1000
        rate, kind = random.choice([None, None, Decimal("700.50")]), None
        if not up_to_date and random.random() < 0.35:
            kind = random.choice([None, "balance", random.randint(1, max(number - 1, 1))])
            kind = None if (kind == "balance" and item is None) or kind == number else kind
            size, rate = (
                round(size / 10, 3) * (1 if kind == "balance" else -1),
                rate if kind == "balance" else None,
            )
        lines.append((item, random.choice([0, 9, 35]), size, rate, kind))
    material = random.choice([None, None, Decimal(100 * number)])
    return "up_to_date" if up_to_date else "since_previous", lines, material


def step(random, office, stated):
    """Do one thing, and return the record as it then stands. Raises if the product refuses it."""
    what, number = (
        random.choice(["bill"] * 6 + ["delete", "item", "item", "terms", "rows", "stood"]),
        random.randint(1, BILLS),
    )
    if what == "bill":
        office.bill(number, values := drawn_bill(random, number))
        return replace(stated, bills=stated.bills | {number: values})
    if what == "delete":
        office.delete(number)
        return replace(stated, bills={n: values for n, values in stated.bills.items() if n != number})
    if what == "item":
        kind = random.choice(["original", "original", "variation", "extra"])
        values = Decimal(random.randint(100_000, 600_000)) / 100, kind, random.choice([0, Decimal("0.317")])
        office.item(n := random.randrange(ITEMS), values)
        return replace(stated, items=stated.items | {n: values})
    if what == "terms":
        terms = {
            name: Decimal(random.randint(low, 1500)) / 100
            for name, low in (("tender_percent", -900), ("cpoh_percent", 0))
        }
        office.terms(terms)
        return replace(stated, terms=terms)
    if what == "rows":
        office.opening(
            rows := tuple((Decimal(random.randint(10**4, 10**5)), Decimal(4)) for _ in range(number % 3))
        )
        return replace(stated, rows=rows)
    office.stood(stood := {n: Decimal(random.randint(1, 9)) for n in range(number % 3)})
    return replace(stated, stood=stood)


def entered_afresh(office, stated):
    office.terms(stated.terms)
    for n, values in stated.items.items():
        office.item(n, values)
    office.opening(stated.rows)
    office.stood(stated.stood)
    for number in sorted(stated.bills):
        office.bill(number, stated.bills[number])
    return office


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("name", CASES)
def test_the_order_of_entry_makes_no_difference(cast, division, name, seed):
    random, office, stated = Random(f"{name} {seed}"), Office(cast, division, name, "Corrected"), Stated()
    for n in range(STEPS):
        if n == STEPS // 2:
            mark_billed(office.contract)  # From here, the set-up changes by amendments.
        with suppress(ValidationError, RunningBill.DoesNotExist), transaction.atomic():
            stated = step(random, office, stated)
        assert not list(out_of_step(office.fresh()))
    contract, statement = office.fresh(), office.statement()
    assert len(stated.bills) > 1
    assert amounts(statement)
    assert amounts(entered_afresh(Office(cast, division, name, "Afresh"), stated).statement()) == amounts(
        statement
    )
    assert price(read_case(exported_case(contract, office.through))) == statement

    quarters = Quarters(contract)
    r = summed({quarters.of(row.period.first): row.value} for row in statement.values)
    assert {q: v for q, v in table_4(contract).totals[-1].values.items() if v} == {
        q: v for q, v in r.items() if v
    }
    refresh_accruals([contract.pk])
    assert Accrual.objects.get(contract=contract).up_to_date == statement.up_to_date
    assert (
        price_draft(Bill(contract=contract, through=office.through)).particulars.net == statement.up_to_date
    )
