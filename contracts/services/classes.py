"""Changing a contract's classes of work, and giving items theirs."""

from collections import defaultdict
from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from accounts.audit import log
from accounts.models import Role, User
from accounts.selectors import require_role
from contracts.clauses.vocabulary import MOST_CLASSES
from contracts.models import Amendment, Component, Contract
from contracts.models.amendments import Section
from contracts.selectors.classes import ClassOfWork, class_names, share_columns
from contracts.selectors.components import components_of
from contracts.selectors.fitting_series import default_series, offered_series
from contracts.selectors.set_up import CLASS, COMPONENT, Values, class_values, component_values
from contracts.services.amendments import Edit, change_set_up
from contracts.services.editing import begin_change, lock
from contracts.services.working_out import work_out

AS_IT_STANDS = Edit()


@transaction.atomic
def set_classes(
    *,
    contract: Contract,
    by: User,
    classes: Sequence[ClassOfWork],
    authority: str = "",
    edit: Edit = AS_IT_STANDS,
) -> Amendment | None:
    """`classes` is the whole list. A component comes with its first share, and goes with its last."""
    require_role(by, contract.office, Role.CLERK)
    lock(contract)
    if not contract.by_class:
        raise ValidationError(_("This contract's clause has no classes of work."))
    if not 0 < len(classes) <= MOST_CLASSES:
        raise ValidationError(_("Tick at least one class, and no more than %s.") % MOST_CLASSES)
    values: Values = {f"{CLASS}{pk}": None for pk in class_names(contract)}
    for number, one in enumerate(classes):
        values[f"{CLASS}{one.pk or f'new {number:03}'}"] = class_values(one)
    components, offered = components_of(contract), offered_series(contract)
    stored = {component.name: component for component in components}
    used = {name for one in classes for name in one.shares}
    for number, (name, kind) in enumerate(share_columns(contract.rules, components).items()):
        if name in stored and name not in used:
            values[f"{COMPONENT}{stored[name].pk}"] = None
        elif name in used and name not in stored:
            series = default_series(contract, kind, offered[kind.key])
            new = Component(kind=kind.key, name=name, series=series)
            values[f"{COMPONENT}new {number:03}"] = component_values(new)
    values["shares_authority"] = authority
    return change_set_up(contract=contract, by=by, section=Section.COMPONENTS, values=values, edit=edit)


@transaction.atomic
def assign_classes(*, by: User, contract: Contract, classes: dict[int, int]) -> int:
    """Each class's id, by item's id. It carries into the RA bills. Returns how many items changed."""
    begin_change(contract, by)
    names = class_names(contract)
    if set(classes.values()) - names.keys():
        raise ValidationError(_("That class is no longer one of this contract's."))
    moved = [
        item
        for item in contract.items.all()
        if classes.get(item.pk, item.work_class_id) != item.work_class_id
    ]
    if not moved:
        return 0
    changes, by_class = [], defaultdict(list)
    for item in moved:
        was, now = names.get(item.work_class_id or 0, ""), classes[item.pk]
        changes.append((f"item {item} (#{item.pk})", was, names[now]))
        by_class[now].append(item.pk)
    for work_class, ids in by_class.items():
        contract.items.filter(pk__in=ids).update(work_class=work_class, version=F("version") + 1)
    log(contract, "gave items their class", by=by, office=contract.office, changes=changes)
    work_out(contract, by=by)
    return len(moved)
