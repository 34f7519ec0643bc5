"""Saving an RA bill from its draft, with all that its import brings: everything or nothing."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from common.files import store_file
from common.models import HeldUpload
from common.sheets.uploads import release
from contracts.models import BillLine, BoqItem, MaterialUse, RunningBill, StatedFigure
from contracts.services.boq import add_items
from contracts.services.editing import begin_change
from contracts.services.ra_bills import save_ra_bill
from contracts.services.set_up import change_terms
from contracts.works.drafts import Draft, EarlierWork
from contracts.works.matching import already_in
from contracts.works.review import review_bill


@transaction.atomic
def save_draft(
    *,
    by: User,
    held: HeldUpload,
    draft: Draft,
    bill: RunningBill,
    lines: Sequence[BillLine],
    materials: Sequence[MaterialUse] | None = None,
    seen: str,
    stated: Sequence[StatedFigure] | None = None,
) -> RunningBill:
    """`seen` is the fingerprint of the review that the clerk checked."""
    contract = bill.contract
    state = begin_change(contract, by)
    release(held)
    twins = HeldUpload.objects.filter(owner=held.owner, purpose=held.purpose)
    twins.filter(answers__draft__heading=draft.heading).delete()  # What a double click left behind.
    if review_bill(bill, lines, draft.items(contract), stated or (), draft.unsaved(bill)).fingerprint != seen:
        raise ValidationError(
            _("The BOQ or a bill has changed meanwhile. Check these figures, and save again.")
        )
    if draft.tender_percent is not None:
        if state.billed:
            raise ValidationError(_("The tender percentage can now change only by an amendment."))
        change_terms(contract=contract, by=by, terms={"tender_percent": draft.tender_percent})
    if draft.new_items:
        _add_new_items(by, draft, bill, lines, held.name)
    if draft.earlier:
        _add_earlier_work(by, draft.earlier, bill)
    if held.content:
        bill.file = store_file(held.name, bytes(held.content))
    return save_ra_bill(by=by, bill=bill, lines=lines, materials=materials, stated=stated)


def _add_new_items(by: User, draft: Draft, bill: RunningBill, lines: Sequence[BillLine], source: str) -> None:
    items = [BoqItem(**item.model_dump()) for item in draft.new_items]
    if any(
        twin and twin.pk > draft.last_item_id for twin in already_in(list(bill.contract.items.all()), items)
    ):
        raise ValidationError(_("This sheet's items have been added to the BOQ meanwhile. Import it again."))
    add_items(by=by, contract=bill.contract, items=items, source=source)
    for line in lines:
        if line.item_id and line.item_id < 0:
            line.item_id = items[-line.item_id - 1].pk


def _add_earlier_work(by: User, earlier: EarlierWork, bill: RunningBill) -> None:
    number, day = earlier.number(bill), earlier.measured_on
    if day >= bill.date:
        raise ValidationError(_("The earlier work must be measured before this bill's date."))
    lump_sum = RunningBill(contract=bill.contract, number=number, date=day, paid=earlier.paid)
    save_ra_bill(by=by, bill=lump_sum, lines=[BillLine(amount=earlier.amount, measured_on=day)])
