"""One contract's accrual, from its case and its bills. Nothing here reads or writes the database."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from billing.engine import Case, InvalidCase, Statement
from billing.engine.latest import Latest, price_latest
from billing.engine.missing import gaps
from billing.engine.rates import Known
from common.money import ZERO, round_half_up
from common.periods import month_of
from contracts.models import Contract
from oversight.models import Accrual, MissingFigure
from oversight.selectors.accounts import Account, work_to_pay

LARGEST = 10**12  # What a column of rupees holds.


def accrue(
    contract: Contract, case: Case | InvalidCase, account: Account, known: Known | None = None
) -> tuple[Accrual, list[MissingFigure]]:
    if contract.state.closed:
        return not_priced(contract, account, Accrual.Status.CLOSED), []
    if isinstance(case, InvalidCase):
        return not_priced(contract, account, Accrual.Status.UNPRICED, " ".join(case.faults[:5])), []
    latest = price_latest(case, known)
    statement = latest.statement
    if statement.status == "not_eligible":
        return not_priced(contract, account, Accrual.Status.NOT_ELIGIBLE, " ".join(statement.reasons)), []

    reason = _why_no_balance(contract, latest, account, case.from_record.paid_through)
    accrual = not_priced(
        contract, account, Accrual.Status.UNPRICED if reason else Accrual.Status.PRICED, reason
    )
    if not reason and (statement.lines or account.through):
        billed = account.billed(contract)
        accrual.through = max(
            statement.through, account.through or date.min, case.from_record.paid_through or date.min
        )
        accrual.up_to_date, accrual.amount = statement.up_to_date, statement.up_to_date - billed
        accrual.owed -= accrual.amount
        accrual.since = _since(statement, billed, account.through or account.opened)
        accrual.held, accrual.provisional = round_half_up(statement.held), statement.provisional
    accrual.waiting_periods = len(latest.waiting)
    accrual.waiting_since = min((period.last for period in latest.waiting), default=None)
    accrual.work_to_pay, accrual.changes_on = work_to_pay(contract, case, account), latest.changes_on
    return accrual, list(_missing(contract, case, statement))


def not_priced(contract: Contract, account: Account, status: Accrual.Status, reason: str = "") -> Accrual:
    return Accrual(
        contract=contract,
        status=status,
        reason=reason,
        up_to_date=account.billed(contract),
        in_approval=account.in_approval,
        owed=ZERO - account.in_approval - account.outstanding,
        work_to_pay=ZERO if status == Accrual.Status.CLOSED else None,
        inputs=contract.state.inputs,
    )


def _why_no_balance(contract: Contract, latest: Latest, account: Account, paid_through: date | None) -> str:
    """Less work set against more payment would show a recovery that is not there."""
    statement = latest.statement
    billed, paid = account.through or date.min, paid_through or date.min
    if any(period.last <= billed or period.first <= paid for period in latest.waiting):
        return _("A figure is missing for a period that has been billed already.")
    if contract.paid_before and not (statement.lines or account.through):
        return _("Adjustment was paid outside Samayojan, but none of the work can be priced yet.")
    if max(abs(statement.up_to_date), statement.held) >= LARGEST:
        return _("The amount is far too large. Check the contract's quantities, rates and base figures.")
    return ""


def _since(statement: Statement, billed: Decimal, billed_through: date | None) -> date | None:
    """The end of the period from which the unbilled balance has stayed on its present side of nil.

    A change to periods that were billed dates from that bill's cut-off.
    """
    due: dict[date, Decimal] = defaultdict(Decimal, {billed_through: ZERO} if billed_through else {})
    for line in statement.lines:
        due[max(line.period_end, billed_through or date.min)] += line.amount
    since, side, total = None, ZERO, ZERO
    for day in sorted(due):
        total += due[day]
        if (now := round_half_up(total, 0).compare(billed)) != side:
            since, side = day, now
    return since if side else None


def _missing(contract: Contract, case: Case, statement: Statement) -> Iterator[MissingFigure]:
    for gap in gaps(case, statement):
        monthly = case.series[gap.series].dated is None
        for span in gap.spans:
            for first, last in map(month_of, span.months()) if monthly else [span]:
                yield MissingFigure(
                    contract=contract, series_id=int(gap.series), first=first, last=last, why=gap.cause
                )
