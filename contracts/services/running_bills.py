"""Entering, changing and deleting RA bills."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from accounts.audit import StaleEdit, delete_record, log, save_record
from accounts.models import Role, User
from contracts.models import BillLine, BoqItem, Contract, MaterialUse, Measurement, RunningBill
from contracts.selectors.positions import MOST_IDS_IN_A_QUERY, lines_of
from contracts.services.editing import begin_change
from contracts.works.changes import Described, differences, materials_described, work_described
from contracts.works.measuring import EXTRA_LUMP_SUMS, LUMP_SUMS, Key
from contracts.works.proposals import proposed_deductions, proposed_materials, uses_of
from contracts.works.refusals import check_content, check_heading, check_not_repeated
from contracts.works.review import items_of, review_bill, review_deletion
from contracts.works.reworking import Reworked, work_out


@transaction.atomic
def save_running_bill(
    *, by: User, bill: RunningBill, lines: Sequence[BillLine], materials: Sequence[MaterialUse] | None = None
) -> RunningBill:
    """Enter a bill, or replace all that it holds. Materials or a gross amount of None take the proposal."""
    contract = bill.contract
    begin_change(contract, by)
    items = items_of(contract)
    before = _described(_as_stored(bill), items) if bill.pk else {}
    outcome = review_bill(bill, lines, items)
    if materials is None:
        materials = proposed_materials(contract, outcome.measurements)
    if bill.gross is None and uses_of(contract.rules).deductions:
        for name, amount in proposed_deductions(contract, outcome.measurements).items():
            setattr(bill, name, getattr(bill, name) or amount)
    check_content(bill, outcome.measurements, materials)
    check_not_repeated(bill, outcome.measurements, materials)

    save_record(bill, by=by, office=contract.office, part_of=contract)
    _empty(bill)
    _fill(bill, BillLine, lines)
    _fill(bill, Measurement, outcome.measurements)
    _fill(bill, MaterialUse, materials)
    after = work_described(lines, items) | materials_described(materials, _names(contract))
    _log(bill, "lines changed" if before else "lines entered", by, before, after)
    _store(outcome.reworked, items, by, contract)
    return bill


@transaction.atomic
def record_payment(*, by: User, bill: RunningBill, paid: date | None) -> None:
    begin_change(bill.contract, by, Role.CLERK, Role.ACCOUNTANT)
    _as_stored(bill)
    bill.paid = paid
    check_heading(bill, [])
    save_record(bill, by=by, office=bill.contract.office, part_of=bill.contract)


@transaction.atomic
def delete_running_bill(*, by: User, bill: RunningBill, reason: str) -> None:
    contract = bill.contract
    begin_change(contract, by)
    items = items_of(contract)
    before = _described(_as_stored(bill), items)
    reworked = review_deletion(bill).reworked
    _log(bill, "lines deleted", by, before, {"reason": [reason]})
    _empty(bill)
    delete_record(bill, by=by, office=contract.office, part_of=contract)
    _store(reworked, items, by, contract)


def rework_bills(*, by: User, contract: Contract, item_ids: Collection[int] = ()) -> None:
    """After a change to these items, or to the opening position. Call it inside that change."""
    keys: set[Key] = {LUMP_SUMS, EXTRA_LUMP_SUMS, *item_ids}
    items = items_of(contract)
    bills = list(RunningBill.objects.filter(contract=contract))
    openings = [bill for bill in bills if bill.opening]
    _store(work_out(openings, bills[len(openings) :], items, keys).reworked, items, by, contract)


def _as_stored(bill: RunningBill) -> RunningBill:
    stored = RunningBill.objects.filter(pk=bill.pk, version=bill.version).first()
    if stored is None:
        raise StaleEdit
    if stored.opening:
        raise ValidationError(_("The opening position is changed from the contract's set-up."))
    return stored


def _names(contract: Contract) -> dict[int, str]:
    return dict(contract.components.values_list("pk", "name"))


def _described(bill: RunningBill, items: Mapping[int, BoqItem]) -> Described:
    materials = materials_described(bill.materials.order_by("id"), _names(bill.contract))
    return work_described(lines_of(bill), items) | materials


def _log(bill: RunningBill, action: str, by: User, before: Described, after: Described) -> None:
    if changes := differences(before, after):
        log(bill, action, by=by, office=bill.contract.office, part_of=bill.contract, changes=changes)


def _empty(bill: RunningBill) -> None:
    for rows in (bill.lines, bill.measurements, bill.materials):
        rows.all().delete()


def _fill(
    bill: RunningBill,
    model: type[BillLine | Measurement | MaterialUse],
    rows: Iterable[BillLine | Measurement | MaterialUse],
) -> None:
    rows = list(rows)
    for row in rows:
        row.pk, row.bill = None, bill
    model._default_manager.bulk_create(rows, batch_size=1000)  # type: ignore[arg-type]


def _store(reworked: Iterable[Reworked], items: Mapping[int, BoqItem], by: User, contract: Contract) -> None:
    for later in reworked:
        later.bill.contract = contract
        old = [entry.pk for entry in later.old]
        for start in range(0, len(old), MOST_IDS_IN_A_QUERY):
            Measurement.objects.filter(pk__in=old[start : start + MOST_IDS_IN_A_QUERY]).delete()
        _fill(later.bill, Measurement, later.new)
        # Whoever has this bill open is looking at figures that no longer hold.
        RunningBill.objects.filter(pk=later.bill.pk).update(version=F("version") + 1)
        before, after = work_described(later.old, items), work_described(later.new, items)
        _log(later.bill, "worked out again", by, before, after)
