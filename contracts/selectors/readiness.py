"""What stands between a contract and its PA bill."""

from django.utils.translation import gettext as _

from contracts.clauses.vocabulary import DATE_NAMES
from contracts.models import Component, Contract, MaterialUse
from contracts.selectors.classes import lacking_a_class
from contracts.selectors.components import components_of, share_departures, share_faults
from contracts.selectors.fitting_series import misfit
from contracts.selectors.opening import takes_materials_out
from contracts.selectors.stated_figures import findings_of, stale_figures, stale_in_words
from contracts.selectors.work import priced_data_of, taken_out_of


def obstacles(contract: Contract) -> list[str]:
    """Sentences, each of which must be corrected before a PA bill can be submitted."""
    components = components_of(contract)
    return [
        *missing_dates(contract, components),
        *component_obstacles(contract, components),
        *class_obstacles(contract),
        *record_obstacles(contract),
    ]


def class_obstacles(contract: Contract) -> list[str]:
    if not contract.by_class:
        return []
    return list(lacking_a_class(contract.rules, priced_data_of([contract])[contract.pk].values()))


def record_obstacles(contract: Contract) -> list[str]:
    found = [text for _bill, text in findings_of(contract)[0]]
    found += [stale_in_words(bill, one) for bill, one in stale_figures(contract)]
    if takes_materials_out(contract) and contract.opening_materials_out is None:
        names = taken_out_of(contract)
        if MaterialUse.objects.filter(bill__contract=contract, bill__opening=True, component__name__in=names):
            found.append(
                _("The opening position must say whether its values are already without the materials.")
            )
    return found


def missing_dates(contract: Contract, components: list[Component]) -> list[str]:
    kinds = [component.rules for component in components]
    absent = contract.rules.dates_lacking(contract, kinds)
    return [_("The date of %s is still needed.") % DATE_NAMES[name] for name in absent]


def component_obstacles(contract: Contract, components: list[Component]) -> list[str]:
    if contract.by_class and not contract.classes.exists():
        return [_("The contract has no classes of work yet.")]
    if not components:
        return [_("The contract has no components yet.")]
    found = []
    for component in components:
        if lacking := component.lacking:
            needed = _(" and its ").join(lacking)
            found.append(_("%(name)s still needs its %(needed)s.") % {"name": component, "needed": needed})
        if component.series and (why := misfit(component.rules, component.series)):
            found.append(f"{component}: {why}")
    faults = list(share_faults(contract, components))
    if faults or contract.shares_authority:
        return found + faults
    remedy = _("Correct the shares, or record the authority for them.")
    return found + [f"{departure} {remedy}" for departure in share_departures(contract, components)]
