"""How much work and material a contract has left."""

from collections import defaultdict
from collections.abc import Collection
from decimal import Decimal

from billing.engine import Case
from common.money import ZERO
from contracts.models import Consumption, Contract
from oversight.outlook.remaining import Remaining
from oversight.selectors.accounts import Account, work_done, work_left


def boq_quantities(contract_ids: Collection[int]) -> dict[int, dict[str, Decimal]]:
    """What each whole BOQ uses of each material, by its consumption coefficients."""
    found: dict[int, dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    rows = Consumption.objects.filter(item__contract__in=contract_ids)
    contracts = Contract.objects.select_related("clause").in_bulk(contract_ids)
    fields = ("item__contract", "component__name", "item__kind", "item__quantity", "coefficient")
    for pk, name, kind, quantity, each in rows.values_list(*fields):
        left_out = contracts[pk].rules.r.leaves_out(kind == "extra", kind == "variation")
        if not left_out or contracts[pk].settings.get("left_out_materials"):
            found[pk][name] += quantity * each
    return found


def remaining_of(contract: Contract, case: Case, account: Account, in_boq: dict[str, Decimal]) -> Remaining:
    """A material with no coefficient goes on at its rate of use so far."""
    value, done = work_left(contract, case, account), work_done(contract, case, case.ra_bills)
    if not value:
        return Remaining()
    used: dict[str, Decimal] = defaultdict(Decimal)
    for bill in case.ra_bills:
        for use in bill.materials:
            used[use.component] += ZERO if use.issued_by_department else use.quantity
    quantities = {name: quantity * value / done for name, quantity in used.items() if done > 0}
    quantities |= {name: max(whole - used[name], ZERO) for name, whole in in_boq.items()}
    return Remaining(
        value,
        max(value - _variations_left(contract, case, account), ZERO) * _r_of_a_rupee(contract, case),
        quantities,
    )


def _variations_left(contract: Contract, case: Case, account: Account) -> Decimal:
    """Where the clause leaves them out of R."""
    if case.rules.r.variations:
        return ZERO
    done = sum((work.amount for bill in case.ra_bills for work in bill.work if work.variation), ZERO)
    return max(account.variations * (100 + contract.tender_percent) / 100 - done, ZERO)


def _r_of_a_rupee(contract: Contract, case: Case) -> Decimal:
    if case.rules.r.basis == "measured":
        return Decimal(1)
    bills = [bill for bill in case.ra_bills if not bill.opening]
    measured = sum((bill.measured for bill in bills), ZERO)
    if measured > 0:
        kept = sum((bill.gross_less_deductions for bill in bills), ZERO) / measured
    else:
        kept = 100 / (100 + contract.cpoh_percent)
    return kept * 100 / (100 + contract.tender_percent)
