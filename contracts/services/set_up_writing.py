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
from common.periods import show_day
from contracts.models import Component, Contract, MaterialUse, Measurement, RunningBill, ShareChange
from contracts.models.amendments import Section
from contracts.selectors.components import components_of, share_faults
from contracts.selectors.set_up import COMPONENT, OPENING_ROWS, SHARE_CHANGES, Values, assign
from contracts.selectors.set_up_words import differences, set_up_in_words
from contracts.services.set_up_checks import check_component, check_sources_kept, check_terms, fixed_sources


def write_values(contract: Contract, section: str, changes: Values, *, by: User) -> None:
    """Inside the caller's transaction, on a contract that was read under its lock."""
    sources = fixed_sources(components_of(contract))
    assign(contract, changes)
    if section == Section.TERMS:
        check_terms(contract)
    save_record(contract, by=by, office=contract.office)
    if "category" in changes:
        _follow_the_table(contract, by)
    _write_components(contract, changes, by)
    if OPENING_ROWS in changes:
        _write_opening(contract, changes[OPENING_ROWS], by)
    if section == Section.COMPONENTS:
        components = components_of(contract)
        if faults := list(share_faults(contract, components)):
            raise ValidationError(faults)
        if contract.state.billed:
            check_sources_kept(sources, fixed_sources(components))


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
    _write_share_changes(component, {}, by)
    try:
        delete_record(component, by=by, office=component.contract.office, part_of=component.contract)
    except ProtectedError:
        raise ValidationError(
            _("%s cannot be left out, since quantities, coefficients or clearances are recorded for it.")
            % component
        ) from None


def _write_share_changes(component: Component, shares: dict[str, str], by: User) -> None:
    contract = component.contract
    stored = {change.first_day.isoformat(): change for change in component.share_changes.all()}
    for day in stored.keys() - shares.keys():
        delete_record(stored[day], by=by, office=contract.office, part_of=contract)
    for day, share in shares.items():
        change = stored.get(day) or ShareChange(component=component, first_day=date.fromisoformat(day))
        change.share = Decimal(share)
        save_record(change, by=by, office=contract.office, part_of=contract)


def _write_opening(contract: Contract, rows: list[dict[str, Any]], by: User) -> None:
    """Each row is kept as an RA bill with no items, so that it is priced like any other."""
    before = set_up_in_words(contract)
    old = contract.running_bills.filter(opening=True)
    Measurement.objects.filter(bill__in=old).delete()
    MaterialUse.objects.filter(bill__in=old).delete()
    old.delete()
    materials = {str(c.pk): c for c in contract.components.all() if c.rules.by_quantity}
    taken = set(contract.running_bills.values_list("number", flat=True))
    numbers = (name for n in range(1, len(rows) + len(taken) + 1) if (name := f"Opening {n}") not in taken)
    for row, number in zip(rows, numbers, strict=False):
        bill = RunningBill(contract=contract, number=number, opening=True)
        assign(bill, {"date": row["day"], "paid": row["paid"], "first_day": row["first_day"]})
        bill.last_day = bill.date if bill.first_day else None
        if (bill.first_day or bill.date) < contract.start:
            raise ValidationError(_("No work may be dated before the start, %s.") % show_day(contract.start))
        if row["quantities"].keys() - materials.keys():
            raise ValidationError(_("A quantity is given for a material that the contract does not adjust."))
        bill.save()
        Measurement.objects.create(bill=bill, measured_on=bill.date, amount=Decimal(row["value"]))
        MaterialUse.objects.bulk_create(
            MaterialUse(bill=bill, component=materials[pk], used_on=bill.date, quantity=Decimal(quantity))
            for pk, quantity in row["quantities"].items()
        )
    changes = differences(before, set_up_in_words(contract))
    log(contract, "changed the opening position", by=by, office=contract.office, changes=changes)
