"""Entering, changing and deleting RA bills."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.audit import StaleEdit, delete_record, log, save_record
from accounts.models import Role, User
from common.money import ZERO
from contracts.models import BillLine, BoqItem, Contract, MaterialUse, RunningBill, StatedFigure
from contracts.record.priced import DEDUCTIONS
from contracts.resources import BillLineResource
from contracts.selectors.positions import lines_of
from contracts.selectors.stated_figures import figures_of
from contracts.services.editing import begin_change
from contracts.services.stated_figures import state_against
from contracts.services.working_out import work_out
from contracts.works.changes import Described, differences, figures_described, work_described
from contracts.works.refusals import check_content, check_heading, check_not_repeated
from contracts.works.review import Review, items_of, review_bill


@transaction.atomic
def save_ra_bill(
    *,
    by: User,
    bill: RunningBill,
    lines: Sequence[BillLine],
    materials: Sequence[MaterialUse] | None = None,
    stated: Sequence[StatedFigure] | None = None,
) -> RunningBill:
    """Enter a bill, or replace all that it holds.

    `stated` has the figures typed over derived ones: a saved one stays as it was, and so may go stale.
    Without it, `materials` and the bill's own gross amount and deductions are stated, if they differ.
    """
    contract = bill.contract
    begin_change(contract, by)
    items = items_of(contract)
    stored = _as_stored(bill) if bill.pk else None
    before = _described(stored, items) if stored else {}
    review = review_bill(bill, lines, items, stated or ())
    needs_reasons = stated is not None
    if stated is None:
        stated = _differing(review, stored, materials)
        review = review_bill(bill, lines, items, stated) if stated else review
    check_content(bill, review.worked)
    check_not_repeated(review.worked, review.derived.bills.values())
    state_against(stated, review.worked.figures.compared, needs_reasons)

    bill.from_lines, bill.premium_included = True, False
    for what in DEDUCTIONS:
        setattr(bill, what, review.worked.figures.own.get(what, None if what == "gross" else ZERO))
    save_record(bill, by=by, office=contract.office, part_of=contract)
    _empty(bill)
    rows: list[BillLine | StatedFigure] = [*lines, *stated]
    for row in rows:
        row.pk, row.bill = None, bill
    BillLineResource().save_all(lines, lambda number: _("Line %s") % (number + 1))
    StatedFigure.objects.bulk_create(stated)
    after = work_described(lines, items) | figures_described(stated)
    _log(bill, "lines changed" if before else "lines entered", by, before, after)
    work_out(contract, by=by, edited=[bill.pk])
    bill.refresh_from_db(fields=["worked"])
    return bill


def _differing(
    review: Review, stored: RunningBill | None, materials: Sequence[MaterialUse] | None
) -> list[StatedFigure]:
    """A figure that is passed back as it was stored stays stated, or derived, as it was."""
    bill, own, found = review.bill, review.worked.figures.own, []
    kept = {figure.what: figure for figure in figures_of(stored)} if stored else {}
    for what, derived in own.items():
        value = getattr(bill, what)
        if stored and bill.gross is not None and value == getattr(stored, what):
            found += [kept[what]] if what in kept else []
        elif value != derived and (value or bill.gross is not None):
            found.append(StatedFigure(what=what, value=value, own=True))
    for material in dict.fromkeys(use.component for use in materials or []):
        uses = [use for use in materials or [] if use.component == material]
        given = Counter((u.used_on, u.executed_on, u.quantity, u.issued_by_department) for u in uses)
        rows = (u for u in review.worked.materials if u.component == material.name)
        if given != Counter((u.date, u.executed, u.quantity, False) for u in rows):
            copied = ("component", "used_on", "executed_on", "issued_by_department")
            found += (
                StatedFigure(value=u.quantity, own=True, **{n: getattr(u, n) for n in copied}) for u in uses
            )
    if materials is not None:  # One that the list leaves out was not used.
        left_out = {u.component for u in review.worked.materials} - {u.component.name for u in materials}
        parts = bill.contract.components.filter(name__in=left_out)
        found += (StatedFigure(component=part, value=ZERO, own=True) for part in parts)
    return found


@transaction.atomic
def record_payment(*, by: User, bill: RunningBill, paid: date | None) -> None:
    begin_change(bill.contract, by, Role.CLERK, Role.ACCOUNTANT)
    stored = _as_stored(bill)
    stored.paid = bill.paid = paid
    check_heading(stored, [])
    save_record(stored, by=by, office=bill.contract.office, part_of=bill.contract)
    bill.version = stored.version


@transaction.atomic
def delete_ra_bill(*, by: User, bill: RunningBill, reason: str) -> None:
    contract = bill.contract
    begin_change(contract, by)
    before = _described(_as_stored(bill), items_of(contract))
    if line := bill.corrections.select_related("bill").first():
        raise ValidationError(_("%s corrects this bill's work. Change that bill first.") % line.bill)
    _log(bill, "lines deleted", by, before, {"reason": [reason]})
    _empty(bill)
    delete_record(bill, by=by, office=contract.office, part_of=contract)
    work_out(contract, by=by)


def rework_bills(*, by: User, contract: Contract, item_ids: Collection[int] = ()) -> None:
    """After any change to the record, inside that change. It is all worked out, whatever `item_ids` says."""
    work_out(contract, by=by)


def _as_stored(bill: RunningBill) -> RunningBill:
    stored = RunningBill.objects.filter(pk=bill.pk, version=bill.version).first()
    if stored is None:
        raise StaleEdit
    if stored.opening:
        raise ValidationError(_("The opening position is changed from the contract's set-up."))
    return stored


def _described(bill: RunningBill, items: Mapping[int, BoqItem]) -> Described:
    return work_described(lines_of(bill), items) | figures_described(figures_of(bill))


def _log(bill: RunningBill, action: str, by: User, before: Described, after: Described) -> None:
    if changes := differences(before, after):
        log(bill, action, by=by, office=bill.contract.office, part_of=bill.contract, changes=changes)


def _empty(bill: RunningBill) -> None:
    for rows in (bill.lines, bill.stated, bill.measurements, bill.materials):
        rows.all().delete()
