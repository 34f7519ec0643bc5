"""Writing changed values of a set-up: at once before the first bill, and on approval after it."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError
from django.db.models import ProtectedError
from django.utils.translation import gettext as _

from accounts.audit import delete_record, log, save_record
from accounts.models import User
from common.money import ZERO
from common.periods import show_day
from contracts.models import (
    ClassShare,
    Component,
    Contract,
    MaterialUse,
    Measurement,
    OpeningQuantity,
    RunningBill,
    ShareChange,
    WorkClass,
)
from contracts.models.amendments import Section
from contracts.record.stated import opening_numbers
from contracts.selectors.classes import ClassOfWork, class_names, classes_of
from contracts.selectors.components import components_of, share_faults
from contracts.selectors.set_up import (
    CLASS,
    COMPONENT,
    OPENING_ITEM,
    OPENING_ROWS,
    SHARE_CHANGES,
    Values,
    assign,
)
from contracts.selectors.set_up_words import differences, set_up_in_words
from contracts.services.set_up_checks import check_component, check_sources_kept, check_terms, fixed_sources
from contracts.services.working_out import work_out
from contracts.works.refusals import sort_fault


def write_values(contract: Contract, section: str, changes: Values, *, by: User) -> None:
    """Inside the caller's transaction, on a contract that was read under its lock."""
    sources = fixed_sources(components_of(contract))
    assign(contract, changes)
    if section == Section.TERMS:
        check_terms(contract)
    save_record(contract, by=by, office=contract.office)
    if "category" in changes:
        _follow_the_table(contract, by)
    classes = {key.removeprefix(CLASS): new for key, new in changes.items() if key.startswith(CLASS)}
    were = {str(one.pk): one.in_words for one in classes_of(contract)}
    # First, so that a component can go with its last share.
    ClassShare.objects.filter(work_class__in=[int(key) for key in classes if key in were]).delete()
    _write_components(contract, changes, by)
    _write_classes(contract, classes, were, by)
    if any(key == OPENING_ROWS or key.startswith(OPENING_ITEM) for key in changes):
        _write_opening(contract, changes, by)
    if section == Section.COMPONENTS:
        components = components_of(contract)
        if faults := list(share_faults(contract, components)):
            raise ValidationError(faults)
        if contract.state.billed:
            check_sources_kept(sources, fixed_sources(components))
    work_out(contract, by=by)


def _follow_the_table(contract: Contract, by: User) -> None:
    """A new category brings its own fixed shares. The break-up of the rest is then the clerk's to revise."""
    row = contract.rules.category(contract.category)
    for kind, share in row.shares.items() if row else ():
        alike = list(contract.components.filter(kind=kind))
        if not alike and share:
            alike = [Component(contract=contract, kind=kind, name=contract.rules.kind(kind).name)]
        if len(alike) == 1:
            alike[0].share = share
            _save_component(alike[0], by)


def _write_components(contract: Contract, changes: Values, by: User) -> None:
    stored = {str(component.pk): component for component in contract.components.all()}
    wanted = {key.removeprefix(COMPONENT): new for key, new in changes.items() if key.startswith(COMPONENT)}
    for key, values in sorted(wanted.items(), key=lambda pair: pair[1] is not None):  # Removals free names.
        if values is None:
            _remove_component(stored[key], by)
        else:
            component = stored.get(key) or Component(contract=contract)
            assign(component, values)
            _save_component(component, by)
    for key, component in stored.items():
        if f"{SHARE_CHANGES}{key}" in changes:
            _write_share_changes(component, changes[f"{SHARE_CHANGES}{key}"], by)


def _save_component(component: Component, by: User) -> None:
    check_component(component)
    try:
        save_record(component, by=by, office=component.contract.office, part_of=component.contract)
    except IntegrityError:
        raise ValidationError(_("Another component has the name “%s”.") % component) from None


def _remove_component(component: Component, by: User) -> None:
    if share := component.class_shares.select_related("work_class").first():
        message = _("%(name)s cannot be left out, since class %(class)s has a share of it.")
        raise ValidationError(message % {"name": component, "class": share.work_class})
    _write_share_changes(component, {}, by)
    try:
        delete_record(component, by=by, office=component.contract.office, part_of=component.contract)
    except ProtectedError:
        raise ValidationError(
            _("%s cannot be left out, since quantities, coefficients or clearances are recorded for it.")
            % component
        ) from None


def _write_classes(contract: Contract, wanted: Values, were: dict[str, str], by: User) -> None:
    stored = {str(one.pk): one for one in contract.classes.all()} if wanted else {}
    for key, values in sorted(wanted.items(), key=lambda pair: pair[1] is not None):  # Removals free names.
        work_class = stored.get(key) or WorkClass(contract=contract)
        if values is None:
            _remove_class(work_class, were[key], by)
            continue
        work_class.name = values["name"]
        try:
            save_record(work_class, by=by, office=contract.office, part_of=contract)
        except IntegrityError:
            raise ValidationError(_("Another class has the name “%s”.") % work_class) from None
        shares = {name: Decimal(share) for name, share in values["shares"].items()}
        components = {one.name: one for one in contract.components.all() if not one.rules.by_quantity}
        if shares.keys() - components.keys() or any(not 0 < share <= 100 for share in shares.values()):
            raise ValidationError(
                _("Class %s: each share must be of a component, and from 0 to 100.") % work_class
            )
        ClassShare.objects.bulk_create(
            ClassShare(work_class=work_class, component=components[name], share=share)
            for name, share in shares.items()
        )
        _log_shares(work_class, were.get(key, ""), ClassOfWork(work_class.name, shares).in_words, by)


def _remove_class(work_class: WorkClass, shares: str, by: User) -> None:
    contract = work_class.contract
    _log_shares(work_class, shares, "", by)
    try:
        delete_record(work_class, by=by, office=contract.office, part_of=contract)
    except ProtectedError:
        message = _("Class %s cannot be left out, since items, lump sums or opening rows are of that class.")
        raise ValidationError(message % work_class) from None


def _log_shares(work_class: WorkClass, was: str, now: str, by: User) -> None:
    contract = work_class.contract
    if was != now:
        changes = [(_("shares"), was, now)]
        log(work_class, "shares changed", by=by, office=contract.office, part_of=contract, changes=changes)


def _write_share_changes(component: Component, shares: dict[str, str], by: User) -> None:
    contract = component.contract
    stored = {change.first_day.isoformat(): change for change in component.share_changes.all()}
    for day in stored.keys() - shares.keys():
        delete_record(stored[day], by=by, office=contract.office, part_of=contract)
    for day, share in shares.items():
        change = stored.get(day) or ShareChange(component=component, first_day=date.fromisoformat(day))
        change.share = Decimal(share)
        save_record(change, by=by, office=contract.office, part_of=contract)


def _write_opening(contract: Contract, changes: Values, by: User) -> None:
    before = set_up_in_words(contract)
    if OPENING_ROWS in changes:
        _write_rows(contract, changes[OPENING_ROWS])
    stood = {
        int(key.removeprefix(OPENING_ITEM)): new
        for key, new in changes.items()
        if key.startswith(OPENING_ITEM)
    }
    if stood.keys() - set(contract.items.values_list("pk", flat=True)):
        raise ValidationError(_("An item is no longer in the BOQ."))
    OpeningQuantity.objects.filter(item__in=stood).delete()
    OpeningQuantity.objects.bulk_create(
        OpeningQuantity(item_id=pk, quantity=Decimal(new[0]), amount=new[1] and Decimal(new[1]))
        for pk, new in stood.items()
        if new
    )
    words = differences(before, set_up_in_words(contract))
    log(contract, "changed the opening position", by=by, office=contract.office, changes=words)


def _write_rows(contract: Contract, rows: list[dict[str, Any]]) -> None:
    """Each row is kept as an RA bill with no items, so that it is priced like any other."""
    old = contract.running_bills.filter(opening=True)
    Measurement.objects.filter(bill__in=old).delete()
    MaterialUse.objects.filter(bill__in=old).delete()
    old.delete()
    materials = {str(c.pk): c for c in contract.components.all() if c.rules.by_quantity}
    classes = class_names(contract)
    taken = set(contract.running_bills.values_list("number", flat=True))
    for row, number in zip(rows, opening_numbers(len(rows), taken), strict=True):
        bill = RunningBill(contract=contract, number=number, opening=True)
        assign(bill, {"date": row["day"], "paid": row["paid"], "first_day": row["first_day"]})
        bill.last_day = bill.date if bill.first_day else None
        if (bill.first_day or bill.date) < contract.start:
            raise ValidationError(_("No work may be dated before the start, %s.") % show_day(contract.start))
        if row["quantities"].keys() - materials.keys():
            raise ValidationError(_("A quantity is given for a material that the contract does not adjust."))
        advance = Decimal(row.get("advance", 0))
        bill.advance_granted, bill.advance_recovered = max(advance, ZERO), max(-advance, ZERO)
        bill.save()
        work = Measurement(bill=bill, measured_on=bill.date, amount=Decimal(row["value"]))
        assign(work, {"work_class_id": row.get("work_class"), "base_month": row.get("base_month")})
        work.extra = bool(work.base_month)
        if fault := sort_fault(contract, classes, work, work.extra):
            raise ValidationError(fault)
        work.save()
        MaterialUse.objects.bulk_create(
            MaterialUse(bill=bill, component=materials[pk], used_on=bill.date, quantity=Decimal(quantity))
            for pk, quantity in row["quantities"].items()
        )
