"""Run inside an installation: what each contract of 0.1.0-slips.zip has come to."""

import json
from datetime import date

from accounts.models import User
from billing.engine import price
from billing.models import Bill
from billing.selectors.cases import build_case
from billing.selectors.corrected_rules import corrected_rules_of
from billing.selectors.drafts import price_draft
from contracts.models import BillLine, Contract
from contracts.selectors.stated_figures import stale_figures
from contracts.services.stated_figures import Decision, settle_stale_figures

THROUGH = date(2025, 12, 31)


def total_of(contract):
    return str(price(build_case(contract, THROUGH)).total)


def report():
    found, clerk = {}, User.objects.get(username="clerk")
    for contract in Contract.objects.all():
        stale = stale_figures(contract)
        lines = BillLine.objects.filter(bill__contract=contract).order_by("bill__date", "id")
        found[contract.agreement_number] = one = {
            "total": total_of(contract),
            "said": " ".join(corrected_rules_of(contract)),
            "stale": [f"{bill.number} {figure.name} {figure.stated:.0f}" for bill, figure in stale],
            "lines": [f"{n.bill.number} {n.quantity} {n.rate} {n.balance} {n.corrects}" for n in lines],
        }
        decisions = [Decision(bill, figure, keep=False) for bill, figure in stale]
        settle_stale_figures(by=clerk, contract=contract, decisions=decisions)
        one["dropped"] = total_of(contract)
    particulars = price_draft(
        Bill(contract=Contract.objects.get(agreement_number="D5"), through=THROUGH)
    ).particulars
    causes = sorted({change.cause for change in particulars.changes})
    found["next bill"] = {"net": str(particulars.net), "causes": causes, "warnings": particulars.warnings}
    print(json.dumps(found))
