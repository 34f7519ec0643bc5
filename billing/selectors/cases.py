"""From the database to a case, so that stored contracts and case files go through one engine."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date
from typing import Any

from django.db.models import prefetch_related_objects

from billing.engine import Case, InvalidCase, case_from
from billing.selectors.series import SeriesCache
from contracts.models import Clearance, Component, Contract, ShareChange
from contracts.record.priced import given
from contracts.selectors.opening import paid_through
from contracts.selectors.plans import agreed_values
from contracts.selectors.terms import terms_data
from contracts.selectors.work import priced_data_of

Rows = list[dict[str, Any]]
COMPONENT_KEYS = ("share", "initial_rate", "base_price", "pipe_rate", "kg_per_m")
BILL_KEYS = (
    "paid",
    "advance_granted",
    "advance_recovered",
    "cpoh",
    "premium",
    "reimbursables",
    "first_day",
    "last_day",
)


def build_case(contract: Contract, through: date) -> Case:
    """Raises InvalidCase while the contract's set-up is incomplete. Series are keyed by their ids."""
    ((_, case),) = build_cases([contract.pk], through)
    if isinstance(case, InvalidCase):
        raise case
    return case


def build_cases(
    contract_ids: Collection[int], through: date, cache: SeriesCache | None = None, *, sound_only: bool = True
) -> Iterator[tuple[Contract, Case | InvalidCase]]:
    """A fixed number of queries, however many contracts. Pass one `cache` through a run of batches.

    A contract whose record has a fault is refused, unless `sound_only` is off.
    """
    contracts = list(
        Contract.objects.filter(pk__in=contract_ids).select_related("clause", "state").order_by("pk")
    )
    prefetch_related_objects(contracts, "extensions", "links", "components")
    changes, clearances = _share_changes(contracts), _clearances(contracts)
    cache = cache or SeriesCache()
    cache.load(contracts)
    bills, plans = priced_data_of(contracts), agreed_values(contracts)
    for contract in contracts:
        components = contract.components.all()
        try:
            worked = contract.state.worked
            faults = [text for _bill, text in worked.get("faults", [])] if sound_only else []
            if faults := _still_needed(contract, components) + faults:
                raise InvalidCase(faults)
            data = {
                "title": str(contract),
                "clause": contract.clause.key,
                "clause_definition": contract.rules,
                "through": through,
                "contract": terms_data(contract, contract.extensions.all()),
                "settings": contract.settings,
                "components": [_component(c, changes[c.pk], clearances[c.pk]) for c in components],
                "plan": plans.get(contract.pk),
                "ra_bills": list(bills[contract.pk].values()),
                "from_record": {
                    "doubts": worked.get("doubts", []),
                    "opening_mark": worked.get("opening_mark", ""),
                    "paid_through": _paid_through(contract, bills[contract.pk].values()),
                },
                "series": cache.of(contract),
            }
            yield contract, case_from(data)
        except InvalidCase as refusal:
            yield contract, refusal


def _paid_through(contract: Contract, bills: Iterable[dict[str, Any]]) -> date | None:
    return paid_through(contract, [bill["date"] for bill in bills if bill.get("opening")])


def _still_needed(contract: Contract, components: Collection[Component]) -> list[str]:
    """The gaps of an unfinished set-up, in the words of its forms and not of the case format."""
    faults = [] if components else ["The contract has no components yet."]
    for component in components:
        kind = contract.rules.kind(component.kind)
        keys = ["series", *(key for key in kind.needs if key != "share" or kind.share is None)]
        fields = [field for field in Component._meta.fields if field.name in keys]
        if lacking := [str(f.verbose_name) for f in fields if getattr(component, f.attname) is None]:
            faults.append(f"{component.name} still needs its {' and its '.join(lacking)}.")
    return faults


def _component(component: Component, share_changes: Rows, clearances: Rows) -> dict[str, Any]:
    data = {key: value for key in COMPONENT_KEYS if (value := getattr(component, key)) is not None}
    lists = {
        "share_changes": share_changes,
        "clearances": clearances,
        "issued_by_department": component.issued_by_department,
    }
    named = {"name": component.name, "kind": component.kind, "series": str(component.series_id)}
    return named | data | given(lists)


def _share_changes(contracts: list[Contract]) -> dict[int, Rows]:
    """Not prefetched: that makes a query set for every component, and few have any."""
    found: dict[int, Rows] = defaultdict(list)
    for change in ShareChange.objects.filter(component__contract__in=contracts):
        found[change.component_id].append({"from": change.first_day, "share": change.share})
    return found


def _clearances(contracts: list[Contract]) -> dict[int, Rows]:
    found: dict[int, Rows] = defaultdict(list)
    for one in Clearance.objects.filter(component__contract__in=contracts).exclude(on_record=0):
        found[one.component_id].append({"period": one.period, "outcome": one.outcome, "quantity": one.covers})
    return found
