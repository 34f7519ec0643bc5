"""A stored contract as a case file that holds its whole record."""

from collections import Counter
from dataclasses import replace
from datetime import date

from django.utils import timezone

from billing.engine import Case, InvalidCase
from billing.engine.latest import price_latest
from billing.engine.record_case import Opening, RecordCase
from billing.selectors.cases import build_cases
from contracts.models import Contract
from contracts.record.priced import USUAL
from contracts.record.stated import OpeningRow, StatedRaBill
from contracts.selectors.record import record_of


def exported_case(contract: Contract, through: date | None = None) -> str:
    """Up to today, or else to the last day that has all its figures. Raises InvalidCase during set-up."""
    ((contract, case),) = build_cases([contract.pk], through or timezone.localdate(), sound_only=False)
    if isinstance(case, InvalidCase):
        raise case
    record = record_of(contract)
    numbers = Counter(item.number for item in record.items.values())
    # An item goes by its number, unless that is blank or repeated.
    ids = {
        key: None if item.number and numbers[item.number] == 1 else f"#{n}"
        for n, (key, item) in enumerate(record.items.items(), 1)
    }
    items = {key: replace(item, id=ids[key]) for key, item in record.items.items()}
    keys = {key: item.key for key, item in items.items()}
    bills = sorted(record.bills, key=lambda bill: bill.place)
    opening = Opening(
        rows=[_row(bill) for bill in bills if bill.opening],
        items={keys[key]: stood for key, stood in record.opening_items.items()},
        materials_out=bool(contract.opening_materials_out or not case.taken_out),
        paid=contract.paid_before,
        paid_through=case.from_record.paid_through,
        reference=contract.paid_before_reference,
    )
    kept = {name: getattr(case, name) for name in case.model_fields_set - {"from_record"}}
    kept |= {
        "title": contract.name,
        "source": f"Agreement {contract.agreement_number} of {contract.office}",
        "contractor": contract.contractor,
        "through": through or max(_cut_off(case), opening.paid_through or date.min),
        "boq": list(items.values()),
        "opening": opening,
        "ra_bills": [_bill(bill, keys) for bill in bills if not bill.opening],
    }
    return RecordCase.model_construct(**kept).as_json(indent=1) + "\n"


def _cut_off(case: Case) -> date:
    latest = price_latest(case)
    return latest.statement.through if latest.waiting and latest.statement.lines else case.through


def _row(bill: StatedRaBill) -> OpeningRow:
    return OpeningRow.model_construct(
        date=bill.date,
        value=bill.measured,
        advance=bill.advance_granted - bill.advance_recovered,
        paid=bill.paid,
        first_day=bill.first_day,
        materials={use.component: use.quantity for use in bill.materials},
        **next((work.sort for work in bill.work), USUAL)._asdict(),
    )


def _bill(bill: StatedRaBill, keys: dict[str, str]) -> StatedRaBill:
    lines = bill.lines and [replace(line, item=line.item and keys[line.item]) for line in bill.lines]
    return bill.model_copy(update={"lines": lines, "working": None})
