"""Keeping a contract's bill of quantities."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max, ProtectedError
from django.utils.translation import gettext as _

from accounts.audit import delete_record, log, save_record
from accounts.models import User
from common.models import HeldUpload
from common.money import plain, round_half_up
from common.sheets.uploads import release
from contracts.models import BoqItem, Component, Consumption, Contract
from contracts.record.stated import MOST_ITEMS as MOST_ITEMS
from contracts.resources import BoqItemResource
from contracts.selectors.classes import class_names
from contracts.services.classes import assign_classes
from contracts.services.editing import begin_change
from contracts.services.typed_scans import enclose_scan
from contracts.services.working_out import work_out
from contracts.works.matching import already_in
from contracts.works.proposals import materials_of
from contracts.works.refusals import check_item, sort_fault


@transaction.atomic
def add_items(*, by: User, contract: Contract, items: Sequence[BoqItem], source: str = "") -> list[BoqItem]:
    """At the end of the BOQ. An item without an amount gets quantity × rate. `source` is an imported file."""
    begin_change(contract, by)
    _append(contract, items)
    _check_sorts(contract, items)
    if source:
        added = BoqItemResource().save_all(items, lambda number: _("Item %s") % items[number])
    else:
        added = BoqItem.objects.bulk_create(items, batch_size=500)
    classes = class_names(contract)
    changes = [("from", "", source)] * bool(source) + [
        (f"item #{i.pk}", "", _described(i, classes)) for i in added
    ]
    log(contract, "BOQ items added", by=by, office=contract.office, changes=changes)
    work_out(contract, by=by)
    return added


@transaction.atomic
def import_items(
    *, by: User, contract: Contract, items: Sequence[BoqItem], held: HeldUpload
) -> list[BoqItem]:
    """Adds those that the BOQ does not have, so that a file imported twice changes nothing.

    One that it has without a class takes the sheet's.
    """
    begin_change(contract, by)
    release(held)
    twins = already_in(list(contract.items.all()), items)
    new = [item for item, twin in zip(items, twins, strict=True) if twin is None]
    classes = {
        twin.pk: item.work_class_id
        for item, twin in zip(items, twins, strict=True)
        if twin and item.work_class_id and not twin.work_class_id
    }
    if classes and assign_classes(by=by, contract=contract, classes=classes) and not new:
        return []
    if not new:
        raise ValidationError(_("The BOQ has all these items already."))
    enclose_scan(by=by, contract=contract, held=held)
    return add_items(by=by, contract=contract, items=new, source=held.name)


@transaction.atomic
def save_item(*, by: User, item: BoqItem, coefficients: Mapping[Component, Decimal] | None = None) -> BoqItem:
    """Add or change one item. A new rate, kind or coefficient carries into the RA bills that measured it."""
    contract, is_new = item.contract, item.pk is None
    begin_change(contract, by)
    if is_new:
        _append(contract, [item])
    _price(item)
    _check_sorts(contract, [item])
    save_record(item, by=by, office=contract.office, part_of=contract)
    if coefficients is not None:
        _set_coefficients(by, item, coefficients)
    work_out(contract, by=by)
    return item


@transaction.atomic
def delete_items(*, by: User, contract: Contract, items: Sequence[BoqItem]) -> None:
    begin_change(contract, by)
    for item in items:
        _set_coefficients(by, item, {})
        try:
            delete_record(item, by=by, office=contract.office, part_of=contract)
        except ProtectedError:
            message = _(
                "Item %s is in an RA bill, the opening position or a work plan, so it cannot be deleted."
            )
            raise ValidationError(message % item) from None
    work_out(contract, by=by)


def _append(contract: Contract, items: Sequence[BoqItem]) -> None:
    if contract.items.count() + len(items) > MOST_ITEMS:
        raise ValidationError(_("A BOQ can hold up to 10,000 items."))
    last = contract.items.aggregate(last=Max("position"))["last"] or 0
    for position, item in enumerate(items, last + 1):
        item.contract, item.position = contract, position
        _price(item)


def _check_sorts(contract: Contract, items: Sequence[BoqItem]) -> None:
    classes = class_names(contract)
    for item in items:
        if fault := sort_fault(contract, classes, item, item.kind == BoqItem.Kind.EXTRA):
            raise ValidationError(f"{_('Item %s') % item}: {fault}")


def _price(item: BoqItem) -> None:
    if item.amount is None:
        item.amount = round_half_up(item.quantity * item.rate)
    check_item(item)


def _set_coefficients(by: User, item: BoqItem, coefficients: Mapping[Component, Decimal]) -> None:
    contract = item.contract
    if coefficients and (set(coefficients) - set(materials_of(contract)) or min(coefficients.values()) <= 0):
        raise ValidationError(_("A coefficient must be above nil, and of a material adjusted by quantity."))
    before = {row.component: row.coefficient for row in item.consumptions.select_related("component")}
    changes = [
        (f"{material} a unit", before.get(material), coefficients.get(material))
        for material in {**before, **coefficients}
        if before.get(material) != coefficients.get(material)
    ]
    if changes:
        item.consumptions.all().delete()
        Consumption.objects.bulk_create(
            Consumption(item=item, component=material, coefficient=size)
            for material, size in coefficients.items()
        )
        log(item, "coefficients changed", by=by, office=contract.office, part_of=contract, changes=changes)


def _described(item: BoqItem, classes: Mapping[int, str]) -> str:
    figures = f"{plain(item.quantity)} {item.unit} at {plain(item.rate)} = {plain(item.amount)}"
    return "; ".join(
        filter(
            None,
            [
                item.part,
                str(item),
                figures,
                item.get_kind_display(),
                item.sanction,
                classes.get(item.work_class_id or 0),
            ],
        )
    )
