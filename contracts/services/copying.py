"""A new contract on the pattern of another. What only its own agreement can say is never copied."""

from dataclasses import replace

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.audit import log
from accounts.models import Role, User
from accounts.selectors import require_role
from contracts.clauses.vocabulary import Clause
from contracts.models import BoqItem, Component, Consumption, Contract
from contracts.selectors.classes import class_names, classes_of
from contracts.selectors.clauses import is_built_in, offered_clauses
from contracts.selectors.components import components_of
from contracts.selectors.fitting_series import base_in_force, default_series, misfit, offered_series
from contracts.services.amendments import Edit
from contracts.services.boq import add_items
from contracts.services.classes import set_classes
from contracts.services.set_up import change_interpretations, create_contract, set_components
from contracts.services.working_out import work_out

# Not the estimate's rates, base prices or pipe rates, which differ with each agreement.
COPIED_OF_COMPONENT = ("share", "break_up", "kg_per_m", "weight_source", "issued_by_department")
COPIED_OF_ITEM = ("part", "number", "description", "unit", "quantity", "rate", "amount")
AS_THEY_ARE = Edit(confirmed=True)  # The new contract's page shows any warnings.


def clause_for_copy(source: Contract) -> Clause:
    """The version that is offered today."""
    wanted = source.clause.key, source.clause.built_in
    offered = next((one for one in offered_clauses() if (one.key, is_built_in(one)) == wanted), None)
    if offered is None or source.clause.office_id:
        raise ValidationError(_("Its clause is not offered for new contracts, so it cannot be copied."))
    return offered


@transaction.atomic
def copy_contract(
    *,
    source: Contract,
    contract: Contract,
    by: User,
    confirmed: str | bool = False,
    with_boq: bool = False,
    settings_reason: str = "",
) -> Contract:
    """`contract` is unsaved, and has its own terms. The source's settings are copied if a reason is given."""
    require_role(by, source.office, Role.CLERK)
    if contract.rules != clause_for_copy(source):
        raise ValidationError(_("A copy follows the same clause."))
    create_contract(contract=contract, by=by, confirmed=confirmed)
    log(contract, "copied", by=by, office=contract.office, changes=[("from", "", str(source))])
    if components := _components(source, contract):
        set_components(contract=contract, by=by, components=components, edit=AS_THEY_ARE)
    if contract.by_class and (classes := classes_of(source)):
        copies = [replace(one, pk=None) for one in classes]
        set_classes(contract=contract, by=by, classes=copies, edit=AS_THEY_ARE)
    if settings_reason:
        change_interpretations(
            contract=contract, by=by, chosen=source.settings, reason=settings_reason, edit=AS_THEY_ARE
        )
    if with_boq:
        _copy_boq(source, contract, by)
    contract.refresh_from_db()
    return contract


def _components(source: Contract, contract: Contract) -> list[Component]:
    kinds, offered = {kind.key: kind for kind in contract.rules.kinds}, offered_series(contract)
    usual = {(one.kind, one.name): one for one in contract.components.all()}
    copies = []
    for one in (one for one in components_of(source) if one.kind in kinds):
        copy = usual.get((one.kind, one.name)) or Component(contract=contract, kind=one.kind, name=one.name)
        for name in COPIED_OF_COMPONENT:
            setattr(copy, name, getattr(one, name))
        copy.share = None if contract.by_class else copy.share
        kind, series = kinds[one.kind], one.series
        # An index may have moved to a new base since the other contract was let.
        on_base = series and base_in_force(contract, kind, series.source) in ("", series.base)
        fits = series and on_base and not series.office_id and not misfit(kind, series)
        usual_series = default_series(contract, kind, offered[kind.key])
        was_usual = series == default_series(source, one.rules, offered[kind.key])
        copy.series = series if fits else usual_series if was_usual else None
        copies.append(copy)
    return copies


def _copy_boq(source: Contract, contract: Contract, by: User) -> None:
    items = list(source.items.filter(kind=BoqItem.Kind.ORIGINAL))
    if not items:
        return
    copies = [BoqItem(**{name: getattr(item, name) for name in COPIED_OF_ITEM}) for item in items]
    names, ids = class_names(source), {name: pk for pk, name in class_names(contract).items()}
    for item, copy in zip(items, copies, strict=True):
        copy.work_class_id = ids.get(names.get(item.work_class_id or 0, ""))
    added = add_items(by=by, contract=contract, items=copies, source=str(source))
    copy_of = {item.pk: copy for item, copy in zip(items, added, strict=True)}
    materials = {one.name: one for one in contract.components.all() if one.rules.by_quantity}
    uses = Consumption.objects.filter(item__contract=source, item__kind=BoqItem.Kind.ORIGINAL)
    Consumption.objects.bulk_create(
        Consumption(item=copy_of[item], component=materials[name], coefficient=coefficient)
        for item, name, coefficient in uses.values_list("item", "component__name", "coefficient")
        if name in materials
    )
    work_out(contract, by=by)
