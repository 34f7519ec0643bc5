"""The rules that a contract's set-up must keep, however it is changed."""

from collections.abc import Collection
from datetime import date
from itertools import combinations

from django.core.exceptions import ValidationError
from django.db.models import Min
from django.utils.translation import gettext as _

from common.periods import show_day
from contracts.clauses.vocabulary import DATE_NAMES
from contracts.models import BillLine, Component, Contract, MaterialUse, Measurement
from contracts.selectors.effect import Effect
from contracts.selectors.fitting_series import misfit
from contracts.selectors.set_up import DEDUCTIONS, fingerprint
from contracts.tax_numbers import tax_number_faults
from indices.models import Series

TENDER_STEPS = ("tender_invited", "bids_due", "bids_opened", "negotiated", "accepted")
POSITIVE = ("initial_rate", "base_price", "pipe_rate", "kg_per_m")


class WarningsUnconfirmed(ValidationError):
    """Nothing is saved until the same call is made again with `confirmed=token`."""

    def __init__(self, warnings: list[str]) -> None:
        super().__init__(warnings)
        self.token = fingerprint(warnings)
        self.effect: Effect | None = None


def require_confirmed(doubts: list[str], confirmed: str | bool) -> None:
    """`confirmed=True` accepts any warning, for a caller that is no person at a form."""
    if doubts and confirmed not in (True, fingerprint(doubts)):
        raise WarningsUnconfirmed(doubts)


def check_terms(contract: Contract) -> None:
    """Before the contract is saved."""
    faults = _date_faults(contract) | (_faults_with_records(contract) if contract.pk else {})
    faults |= tax_number_faults(contract.pan, contract.gstin)
    if contract.value <= 0:
        faults["value"] = _("The value must be more than nil.")
    if contract.rules.applies.advertised and (contract.advertised_value or 0) <= 0:
        faults["advertised_value"] = _("Enter the value in the tender notice.")
    if not -100 < contract.tender_percent <= 100:
        faults["tender_percent"] = _("A discount must be under 100%, and a premium at most 100%.")
    for name in DEDUCTIONS:
        if not 0 <= getattr(contract, name) < 100:
            faults[name] = _("Enter a percentage from 0 to under 100.")
    if contract.provision is not None and contract.provision < 0:
        faults["provision"] = _("The provision cannot be negative.")
    if contract.category and not contract.rules.category(contract.category):
        faults["category"] = _("This category is not in the clause's table.")
    others = Contract.objects.filter(office=contract.office).exclude(pk=contract.pk)
    if twin := others.filter(agreement_number__iexact=contract.agreement_number).first():
        faults["agreement_number"] = _("This agreement has been entered already, as “%s”.") % twin.name
    if faults:
        raise ValidationError(faults)


def _date_faults(contract: Contract) -> dict[str, str]:
    faults = {}
    given = {name: day for name in TENDER_STEPS if (day := getattr(contract, name))}
    for earlier, later in combinations(given, 2):
        if given[later] < given[earlier]:
            faults[later] = _before(DATE_NAMES[earlier], given[earlier])
    for name in TENDER_STEPS[:3]:
        if name in given and contract.start < given[name]:
            faults["start"] = _before(DATE_NAMES[name], given[name])
    if contract.completion < contract.start:
        faults["completion"] = _before(_("the start"), contract.start)
    return faults


def _before(event: str, day: date) -> str:
    return _("This cannot be before %(event)s, %(day)s.") % {"event": event, "day": show_day(day)}


def _faults_with_records(contract: Contract) -> dict[str, str]:
    faults = {}
    dated = ((BillLine, "measured_on"), (Measurement, "measured_on"), (MaterialUse, "used_on"))
    rows = (
        model._default_manager.filter(bill__contract=contract).aggregate(Min(day), Min("executed_on"))
        for model, day in dated
    )
    first = min((day for row in rows for day in row.values() if day), default=None)
    ended = contract.completed or contract.terminated
    if first and first < contract.start:
        faults["start"] = _("Work is recorded on %s, and none may be dated before the start.") % show_day(
            first
        )
    elif ended and ended < contract.start:
        faults["start"] = _("The work is recorded as having ended on %s, before this.") % show_day(ended)
    if eot := contract.extensions.filter(until__lte=contract.completion).first():
        faults["completion"] = _(
            "An EOT ends on %s. Keep this before it, or correct the EOT first."
        ) % show_day(eot.until)
    return faults


def check_component(component: Component) -> None:
    """Before the component is saved."""
    if component.kind not in {kind.key for kind in component.contract.rules.kinds}:
        raise ValidationError(_("The clause does not adjust “%s”.") % component.kind)
    faults = []
    if component.series and (why := misfit(component.rules, component.series)):
        faults.append(why)
    if component.rules.by_quantity and component.share:
        faults.append(_("It is adjusted by quantity, and has no share."))
    if component.contract.by_class and component.share is not None:
        faults.append(_("Each class of work has its own share of it."))
    if any(not 0 <= percent <= 100 for percent in (component.share, component.break_up) if percent):
        faults.append(_("A share must be between 0 and 100."))
    if any(value is not None and value <= 0 for value in (getattr(component, name) for name in POSITIVE)):
        faults.append(_("A rate, a price or a weight must be more than nil."))
    if faults:
        raise ValidationError([f"{component}: {fault}" for fault in faults])


def fixed_sources(components: Collection[Component]) -> set[tuple[str, str]]:
    """(kind, publisher), for the kinds whose source may not change once a bill has used it."""
    return {(c.rules.name, _publisher(c.series)) for c in components if c.rules.source_is_fixed and c.series}


def _publisher(series: Series) -> str:
    return series.publisher or str(series)


def check_sources_kept(before: set[tuple[str, str]], after: set[tuple[str, str]]) -> None:
    for kind, publisher in sorted(before):
        if {p for k, p in before if k == kind} != {p for k, p in after if k == kind}:
            raise ValidationError(
                _(
                    "%(kind)s: a bill has used the figures of “%(publisher)s”, and the clause says that the "
                    "source must then stay the same. For a new base year, adopt a link instead."
                )
                % {"kind": kind, "publisher": publisher}
            )


# As release 0.1.0 named it.
Doubtful = WarningsUnconfirmed
