"""Setting a contract up. Each change returns its amendment, if the contract has been billed."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import ProtectedError
from django.utils.translation import gettext as _

from accounts.audit import delete_record, save_record
from accounts.models import Role, User
from accounts.selectors import require_role
from contracts.models import Amendment, Component, Contract, ContractState, ShareChange
from contracts.models.amendments import Section
from contracts.selectors.components import components_of
from contracts.selectors.fitting_series import default_series, offered_series
from contracts.selectors.interpretations import Setting, interpretations_of
from contracts.selectors.opening import OpeningRow, takes_materials_out
from contracts.selectors.set_up import (
    COMPONENT,
    CONTRACT_FIELDS,
    OPENING_ITEM,
    OPENING_ROWS,
    SHARE_CHANGES,
    Values,
    component_values,
    row_values,
)
from contracts.selectors.warnings import warnings_about
from contracts.services.amendments import Edit, change_set_up
from contracts.services.editing import begin_change, lock
from contracts.services.set_up_checks import check_terms, require_confirmed
from indices.models import Series
from indices.services.storing import lock_rates

AS_IT_STANDS = Edit()
Stood = tuple[Decimal, Decimal | None]


@transaction.atomic
def create_contract(*, contract: Contract, by: User, confirmed: str | bool = False) -> Contract:
    """Save a new contract, with the components, series and shares that its clause and category give."""
    require_role(by, contract.office, Role.CLERK)
    contract.by_class = bool(contract.rules.class_shares)
    check_terms(contract)
    try:
        save_record(contract, by=by, office=contract.office)
    except IntegrityError:
        raise ValidationError({"agreement_number": _("This agreement has just been entered.")}) from None
    ContractState.objects.create(contract=contract)
    require_confirmed(warnings_about(contract, []), confirmed)
    for component in usual_components(contract):
        save_record(component, by=by, office=contract.office, part_of=contract)
    return contract


def usual_components(contract: Contract) -> list[Component]:
    """Unsaved, with the series and shares that the contract's clause and category give."""
    row, offered, found = contract.rules.category(contract.category), offered_series(contract), []
    for kind in contract.rules.kinds:
        if (
            contract.by_class and not kind.by_quantity
        ):  # It comes with the first class that has a share of it.
            continue
        share = row.shares.get(kind.key, kind.share) if row else kind.share
        ruled_out = row and row.rest_kinds and kind.key not in {*row.shares, *row.rest_kinds}
        if share != 0 and not ruled_out and kind.formula != "pipe":  # Pipes come size by size.
            series = default_series(contract, kind, offered[kind.key])
            found.append(
                Component(contract=contract, kind=kind.key, name=kind.name, series=series, share=share)
            )
    return found


def change_terms(
    *, contract: Contract, by: User, terms: Values, edit: Edit = AS_IT_STANDS
) -> Amendment | None:
    values = {name: terms[name] for name in CONTRACT_FIELDS[Section.TERMS] if name in terms}
    return change_set_up(contract=contract, by=by, section=Section.TERMS, values=values, edit=edit)


@transaction.atomic
def set_components(
    *,
    contract: Contract,
    by: User,
    components: Sequence[Component],
    authority: str = "",
    edit: Edit = AS_IT_STANDS,
) -> Amendment | None:
    """`components` is the whole list: one with no id is added, and so is a place's new series."""
    require_role(by, contract.office, Role.CLERK)
    lock(contract)
    if not components:
        raise ValidationError(_("Tick at least one component."))
    values: Values = {f"{COMPONENT}{pk}": None for pk in contract.components.values_list("pk", flat=True)}
    for number, component in enumerate(components):
        if component.series and not component.series.pk:
            component.series = _series_for_place(component.series, by)
        values[f"{COMPONENT}{component.pk or f'new {number:03}'}"] = component_values(component)
    values["shares_authority"] = authority
    return change_set_up(contract=contract, by=by, section=Section.COMPONENTS, values=values, edit=edit)


def _series_for_place(series: Series, by: User) -> Series:
    """A clerk may name a place's series, so that the set-up can go on. Only an admin enters its figures."""
    lock_rates()
    twin = Series.objects.filter(source=series.source, base=series.base, code=series.code).first()
    if not twin:
        save_record(series, by=by, office=None)
    return twin or series


@transaction.atomic
def change_shares_from(
    *,
    contract: Contract,
    by: User,
    first_day: date,
    shares: dict[int, Decimal],
    authority: str = "",
    edit: Edit = AS_IT_STANDS,
) -> Amendment | None:
    """`shares` is by component's id. One that is left out goes on as it was before that day."""
    require_role(by, contract.office, Role.CLERK)
    lock(contract)
    if contract.by_class:
        raise ValidationError(_("Each class of work has its own shares, which apply to all periods."))
    if any(not 0 <= share <= 100 for share in shares.values()):
        raise ValidationError(_("A share must be between 0 and 100."))
    values: Values = {"shares_authority": authority}
    for component in components_of(contract):
        changes = {c.first_day: c.share for c in component.share_changes.all() if c.first_day != first_day}
        if component.pk in shares and not component.rules.by_quantity:
            changes[first_day] = shares[component.pk]
        values[f"{SHARE_CHANGES}{component.pk}"] = changes
    return change_set_up(contract=contract, by=by, section=Section.COMPONENTS, values=values, edit=edit)


def change_interpretations(
    *, contract: Contract, by: User, chosen: dict[str, Setting], reason: str, edit: Edit = AS_IT_STANDS
) -> Amendment | None:
    require_role(by, contract.office, Role.CLERK)
    settings = {}
    for reading in interpretations_of(contract):
        value = chosen.get(reading.key, reading.chosen)
        if value not in reading.choices:
            raise ValidationError({reading.key: _("Choose one of those offered.")})
        if value != reading.usual:
            settings[reading.key] = value
    if settings and not reason.strip():
        raise ValidationError(
            {"settings_reason": _("Give the reason for departing from the usual interpretation.")}
        )
    values = {"settings": settings, "settings_reason": reason.strip() if settings else ""}
    return change_set_up(contract=contract, by=by, section=Section.SETTINGS, values=values, edit=edit)


def set_opening_position(
    *,
    contract: Contract,
    by: User,
    rows: Sequence[OpeningRow],
    paid_before: Decimal,
    reference: str,
    edit: Edit = AS_IT_STANDS,
    paid_through: date | None = None,
    materials_out: bool | None = None,
) -> Amendment | None:
    """`paid_before` is negative for a net recovery, and was paid up to `paid_through`.

    `materials_out` says whether the rows' values are already without the materials that the clause takes out.
    """
    require_role(by, contract.office, Role.CLERK)
    if paid_before and not reference.strip():
        raise ValidationError(
            {"reference": _("Name the vouchers or bills by which it was paid or recovered.")}
        )
    values: Values = {
        OPENING_ROWS: [row_values(row) for row in sorted(rows, key=lambda row: row.day)],
        "paid_before": paid_before,
        "paid_before_reference": reference.strip(),
        "paid_before_through": paid_through,
        "opening_materials_out": bool(materials_out) if takes_materials_out(contract) and rows else None,
    }
    return change_set_up(contract=contract, by=by, section=Section.OPENING, values=values, edit=edit)


def set_opening_items(
    *, contract: Contract, by: User, items: Mapping[int, Stood | None], edit: Edit = AS_IT_STANDS
) -> Amendment | None:
    """By item's id: its quantity up to date and any amount, or None to clear it. Others stay as they are."""
    values = {f"{OPENING_ITEM}{pk}": stood and list(stood) for pk, stood in items.items()}
    return change_set_up(contract=contract, by=by, section=Section.OPENING, values=values, edit=edit)


@transaction.atomic
def delete_contract(*, contract: Contract, by: User) -> None:
    """For one entered by mistake, or under the wrong clause, with nothing but its terms and components."""
    billed = begin_change(contract, by).billed
    refusal = ValidationError(
        _("This contract has other records, such as a BOQ or bills, so it cannot be deleted.")
    )
    if billed:
        raise refusal
    try:
        changes = ShareChange.objects.filter(component__contract=contract)
        for part in (*changes, *contract.classes.all(), *contract.components.all()):
            delete_record(part, by=by, office=contract.office, part_of=contract)
        delete_record(Contract.objects.get(pk=contract.pk), by=by, office=contract.office)
    except ProtectedError:
        raise refusal from None


# As release 0.1.0 named it.
change_readings = change_interpretations
