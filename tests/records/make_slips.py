"""Made 0.1.0-slips.zip: made-up contracts in which a clerk made ordinary slips under release 0.1.0.

It runs only in a checkout of that release (5e1b93b), on an empty data folder, with CASES naming
tests/cases/records:

    ./run shell -c "exec(open('make_slips.py').read(), {})" && ./run backup 0.1.0-slips.zip
"""

import json
import os
from datetime import date
from decimal import Decimal
from pathlib import Path

from accounts.models import Office, Role
from billing.engine import price
from billing.selectors.cases import build_case
from contracts.models import BillLine, BoqItem, Clearance, Contract, MaterialUse, RunningBill
from contracts.selectors.opening import OpeningRow
from contracts.services import set_up
from contracts.services.amendments import Edit
from contracts.services.boq import save_item
from contracts.services.events import record_clearance
from contracts.services.ra_bills import save_ra_bill
from tests.bills import bill_at
from tests.case_files import stored
from tests.support import post

GO_62, CLAUSE_31 = "opening-materials", "part-rate"
MARCH, JUNE, SINCE, SURE = date(2024, 3, 20), date(2024, 6, 20), "since_previous", Edit(confirmed=True)
office = Office.objects.create(name="Division (made up)", code="SLIPS")
clerk = {role: post(role.value, office, role) for role in Role}[Role.CLERK]


class Slip:
    def __init__(self, name, case, rate=5000, uses=True, kind="original", **terms):
        data = json.loads((Path(os.environ["CASES"]) / f"{case}.json").read_text())
        (item,) = data.pop("boq")
        data.pop("opening", None)
        pk = stored(data | {"ra_bills": [], "title": f"{name} (made up)"}, office)[0].pk
        Contract.objects.filter(pk=pk).update(agreement_number=name, shares_authority="Made up", **terms)
        self.contract = contract = Contract.objects.get(pk=pk)
        self.material = contract.components.filter(name__in=item.get("uses", {})).first()
        self.item = BoqItem(contract=contract, number="1", description="Concrete", unit="cum", kind=kind)
        self.item.quantity, self.item.rate = Decimal(20_000), Decimal(rate)
        each = {self.material: Decimal(*item["uses"].values())} if uses and self.material else {}
        save_item(by=clerk, item=self.item, coefficients=each)

    def opening(self, value, material=None):
        row = OpeningRow(
            date(2024, 3, 31), Decimal(value), {self.material.pk: Decimal(material)} if material else {}
        )
        keys = {"contract": self.contract, "by": clerk, "edit": SURE}
        set_up.set_opening_position(rows=[row], paid_before=Decimal(0), reference="", **keys)

    def bill(
        self, number, day, quantity, rate=None, covers=False, on=None, done=None, materials=None, **heading
    ):
        lines = [BillLine(item=self.item, quantity=Decimal(quantity), rate=rate and Decimal(rate))]
        lines[0].executed_on = done
        lines += [
            BillLine(amount=Decimal(0))
        ] * covers  # What the page added for "Yes: take it off this bill".
        for line in lines:
            line.measured_on = on or day
        bill = RunningBill(
            contract=self.contract, number=number, date=day, **{"basis": "up_to_date"} | heading
        )
        save_ra_bill(by=clerk, bill=bill, lines=lines, materials=materials)


slip = Slip("sound", GO_62, cpoh_percent=Decimal("13.615"), gst_percent=18, tender_percent=-2)
slip.bill("1", MARCH, 1000, 3000)
slip.bill("2", JUNE, 1200)
slip.bill("3", date(2024, 9, 20), 1300, 5000)
bill_at("paid", slip.contract, date(2024, 9, 30))

slip = Slip("A1", GO_62)
slip.opening(5_000_000, 300)
slip.bill("5", JUNE, 1200, covers=True)

slip = Slip("A3", CLAUSE_31)
slip.bill("5", JUNE, 1200)
slip.opening(5_000_000)

slip = Slip("A4", CLAUSE_31)
slip.opening(5_000_000)
slip.bill("5", date(2025, 1, 10), 1200, covers=True, done=date(2024, 12, 28))

slip = Slip("B1", GO_62, rate=50_000, uses=False)
slip.bill("1", MARCH, 1000)
slip.item.rate = Decimal(5000)
save_item(by=clerk, item=slip.item)

slip = Slip("B2", GO_62)
slip.bill("2", JUNE, 1200)
slip.bill("1", MARCH, 1000)

slip = Slip("C2", GO_62, uses=False)
late = date(2025, 1, 10)
typed = [MaterialUse(component=slip.material, used_on=late, quantity=Decimal(300))]
slip.bill("1", late, 1000, done=date(2024, 12, 28), materials=typed)

slip = Slip("D1", CLAUSE_31)
slip.bill("1", MARCH, 1000, 3000, basis=SINCE)
slip.bill("2", JUNE, 200, 5000, basis=SINCE)

slip = Slip("two rates", CLAUSE_31)
slip.bill("1", MARCH, 1000)
slip.bill("2", JUNE, 200, 3000, basis=SINCE)
slip.bill("3", date(2024, 9, 20), 1300)

slip = Slip("dated back", "correction-own-index")
slip.bill("1", date(2024, 2, 20), 1000)
slip.bill("2", date(2024, 10, 20), 1200)
slip.bill("3", date(2024, 11, 20), -100, on=date(2024, 2, 20), basis=SINCE)

slip = Slip("D5", "correction-own-index")
slip.bill("1", date(2024, 2, 20), 1000)
slip.bill("2", date(2024, 10, 20), 800)
bill_at("approved", slip.contract, date(2024, 10, 31))

slip = Slip("D6", CLAUSE_31, kind="variation", tender_percent=10)
slip.bill("1", MARCH, 200)

slip = Slip("E2", "correction-held-rise")
slip.bill("1", date(2024, 2, 20), 100)
(period,) = {line.period for line in price(build_case(slip.contract, date(2025, 12, 31))).lines}
grounds = dict.fromkeys(["vouchers", "programme_check", "approval"], "Seen (made up)")
record_clearance(
    clearance=Clearance(component=slip.material, period=period, outcome="cleared", **grounds), by=clerk
)
slip.bill("2", date(2024, 2, 25), 1100)

for contract in Contract.objects.order_by("pk"):
    print(contract.agreement_number, price(build_case(contract, date(2025, 12, 31))).total)
