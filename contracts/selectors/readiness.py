"""What stands between a contract and its PA bill."""

from django.utils.translation import gettext as _

from contracts.clauses.vocabulary import DATE_NAMES
from contracts.models import Component, Contract
from contracts.selectors.components import components_of, share_departures, share_faults
from contracts.selectors.fitting_series import misfit


def obstacles(contract: Contract) -> list[str]:
    """Sentences, each of which must be put right before a PA bill can be submitted."""
    components = components_of(contract)
    return [*missing_dates(contract, components), *component_obstacles(contract, components)]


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
