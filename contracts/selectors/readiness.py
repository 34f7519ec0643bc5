"""What stands between a contract and its PA bill."""

from django.utils.translation import gettext as _

from contracts.clauses.vocabulary import DATE_NAMES
from contracts.models import Component, Contract, MaterialUse
from contracts.selectors.components import components_of, share_departures, share_faults
from contracts.selectors.fitting_series import misfit
from contracts.selectors.opening import takes_materials_out
from contracts.selectors.stated_figures import findings_of, stale_figures, stale_in_words
from contracts.selectors.work import taken_out_of


def obstacles(contract: Contract) -> list[str]:
    """Sentences, each of which must be put right before a PA bill can be submitted."""
    components = components_of(contract)
    return [
        *missing_dates(contract, components),
        *component_obstacles(contract, components),
        *record_obstacles(contract),
    ]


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
    absent = [name for name in contract.rules.dates_needed(kinds) if getattr(contract, name) is None]
    days = {pick.day for kind in kinds for pick in (kind.base, kind.current, kind.extended_at_most) if pick}
    if contract.negotiated and "bids_opened" in absent and "bids_opened" not in days:
        absent.remove("bids_opened")  # The negotiation is then the base date.
    return [_("The date of %s is still needed.") % DATE_NAMES[name] for name in absent]


def component_obstacles(contract: Contract, components: list[Component]) -> list[str]:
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
