"""The one writer of what is derived from a contract's record. Every change to the record ends here."""

from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from typing import Any

from django.db.models import F
from django.utils.translation import gettext as _

from accounts.audit import log
from accounts.models import User
from common.money import ZERO, plain
from contracts.models import Contract, ContractState, MaterialUse, Measurement, RunningBill
from contracts.record import Derived, WorkedRaBill, derive
from contracts.record.derivation import digest
from contracts.record.priced import DEDUCTIONS, USUAL, given
from contracts.selectors.record import material_names, record_of
from contracts.selectors.work import totals_by_bill
from contracts.works.pieces import material_use_of, measurement_of, measurement_values
from contracts.works.refusals import check_derived


def work_out(
    contract: Contract,
    *,
    by: User | None,
    edited: Collection[int] = (),
    lenient: bool = False,
    afresh: bool = False,
) -> Derived:
    """Call it inside the change's transaction and lock. A new fault refuses the change, unless `lenient`.

    `edited` has the ids of bills whose own change is in the audit trail already.
    `afresh` trusts nothing that is stored.
    """
    contract = Contract.objects.select_related("clause", "office").get(pk=contract.pk)
    bills = {bill.number: bill for bill in contract.running_bills.all()}
    derived = derive(record_of(contract, list(bills.values())))
    if not lenient:
        check_derived(contract, derived, [bill.number for bill in bills.values() if bill.pk in edited])
    ids, materials = _ids(bills), {name: pk for pk, name in material_names(contract).items()}
    for number, worked in derived.bills.items():
        bill, values = bills[number], _values(worked, ids)
        rewrite = afresh or bill.pk in edited
        if not rewrite and all(getattr(bill, name) == value for name, value in values.items()):
            continue
        if worked.bill.lines is not None:
            if rewrite or bill.worked.get("pieces") != values["worked"]["pieces"]:
                _store_measurements(bill, worked, ids, by, quietly=rewrite)
            _store_materials(bill, worked, materials)
        RunningBill.objects.filter(pk=bill.pk).update(**values)
    ContractState.objects.filter(contract=contract).update(worked=_findings(derived))
    return derived


def out_of_step(contract: Contract) -> Iterator[str]:
    """Where what is stored is not what the record gives."""
    contract = Contract.objects.select_related("clause").get(pk=contract.pk)
    bills = {bill.number: bill for bill in contract.running_bills.all()}
    derived, totals = derive(record_of(contract, list(bills.values()))), totals_by_bill(bills.values())
    ids = _ids(bills)
    for number, worked in derived.bills.items():
        bill = bills[number]
        differs = any(getattr(bill, name) != value for name, value in _values(worked, ids).items())
        if differs or (worked.bill.lines is not None and totals[bill.pk] != worked.own_total):
            yield str(bill)
    if ContractState.objects.get(contract=contract).worked != _findings(derived):
        yield _("its faults and warnings")


def _ids(bills: Mapping[str, RunningBill]) -> dict[str, int]:
    return {number: bill.pk for number, bill in bills.items()}


def _values(worked: WorkedRaBill, ids: Mapping[str, int]) -> dict[str, Any]:
    if worked.is_as_stated:
        return {"worked": {}}
    days = [
        [
            str(d.measured_on),
            d.executed_on and str(d.executed_on),
            d.extra,
            plain(d.amount, 2),
            plain(d.premium, 2),
            d.variation,
            *([] if d.sort == USUAL else [d.sort.work_class, d.sort.base_month and str(d.sort.base_month)]),
        ]
        for d in worked.days
    ]
    cache = {"days": days, "rest": worked.rest()}
    if worked.bill.lines is None:
        return {"worked": cache}
    pieces = digest(repr(measurement_values(piece, worked.bill.number, ids)) for piece in worked.pieces)
    own: dict[str, Decimal | None] = {what: worked.figures.own.get(what, ZERO) for what in DEDUCTIONS}
    own["gross"] = worked.figures.own.get("gross")
    return {"worked": cache | {"pieces": pieces}, "from_lines": True, **own}


def _findings(derived: Derived) -> dict[str, Any]:
    faults = [[finding.bill, finding.text] for finding in derived.findings if finding.level == "fault"]
    return given({"faults": faults, "doubts": derived.warnings, "opening_mark": derived.opening_mark})


def _store_measurements(
    bill: RunningBill, worked: WorkedRaBill, ids: Mapping[str, int], by: User | None, quietly: bool
) -> None:
    was = totals_by_bill([bill])[bill.pk]
    Measurement.objects.filter(bill=bill).delete()
    rows = [measurement_of(piece, bill, ids) for piece in worked.pieces]
    Measurement.objects.bulk_create(rows, batch_size=1000)
    if not quietly and was != worked.own_total:
        # Whoever has this bill open is looking at figures that no longer hold.
        RunningBill.objects.filter(pk=bill.pk).update(version=F("version") + 1)
        changes = [("its own work (₹)", was, worked.own_total)]
        log(
            bill,
            "worked out again",
            by=by,
            office=bill.contract.office,
            part_of=bill.contract,
            changes=changes,
        )


def _store_materials(bill: RunningBill, worked: WorkedRaBill, ids: Mapping[str, int]) -> None:
    MaterialUse.objects.filter(bill=bill).delete()
    MaterialUse.objects.bulk_create(
        material_use_of(bill, use, ids[use.component]) for use in worked.materials
    )
