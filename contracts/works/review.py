"""What saving an RA bill would do: shown at the check step, and then stored as it was shown."""

from collections.abc import Mapping, Sequence

from accounts.audit import StaleEdit
from contracts.models import BillLine, BoqItem, Contract, Measurement, RunningBill
from contracts.selectors.positions import place_of
from contracts.works.refusals import check_heading, check_lines
from contracts.works.reworking import Outcome, keys_of, work_out


def items_of(contract: Contract) -> dict[int, BoqItem]:
    return {item.pk: item for item in contract.items.all()}


def review_bill(
    bill: RunningBill,
    lines: Sequence[BillLine],
    items: Mapping[int, BoqItem],
    carried: Sequence[Measurement] = (),
) -> Outcome:
    """Raises ValidationError for a bill that cannot be saved."""
    bills = list(RunningBill.objects.filter(contract=bill.contract))
    others = [other for other in bills if other.pk != bill.pk]
    if bill.pk and (bill.pk, bill.version) not in {(other.pk, other.version) for other in bills}:
        raise StaleEdit
    check_heading(bill, others)
    check_lines(bill, lines, items)
    keys, first = keys_of(lines), place_of(bill)
    for stored in (other for other in bills if other.pk == bill.pk):
        keys |= keys_of(stored.measurements.only("bill", "item", "extra"))
        first = min(first, place_of(stored))
    settled = [other for other in others if place_of(other) < first]
    return work_out(settled, others[len(settled) :], items, keys, (bill, lines), carried)


def review_deletion(bill: RunningBill) -> Outcome:
    others = list(bill.contract.running_bills.exclude(pk=bill.pk))
    settled = [other for other in others if place_of(other) < place_of(bill)]
    keys = keys_of(bill.measurements.only("bill", "item", "extra"))
    return work_out(settled, others[len(settled) :], items_of(bill.contract), keys)
