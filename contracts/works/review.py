"""What saving or deleting an RA bill would do. The check step shows it, and the services go by it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from accounts.audit import StaleEdit
from common.money import plain
from contracts.models import BillLine, BoqItem, Contract, Measurement, RunningBill, StatedFigure
from contracts.record import Derived, WorkedRaBill, derive
from contracts.record.derivation import digest
from contracts.record.priced import DEDUCTIONS
from contracts.record.stated import StatedRaBill
from contracts.record.typed_figures import Key
from contracts.selectors.record import material_names, record_of, stated_bill
from contracts.selectors.stated_figures import findings_of
from contracts.selectors.work import totals_by_bill
from contracts.works.pieces import measurement_of
from contracts.works.refusals import check_derived, check_figures, check_heading, check_lines


@dataclass
class Review:
    bill: RunningBill
    others: list[RunningBill]
    derived: Derived  # Of the whole contract, as it would be.

    @property
    def worked(self) -> WorkedRaBill:
        return self.derived.bills[self.bill.number]

    @cached_property
    def measurements(self) -> list[Measurement]:
        by_number = {other.number: other for other in self.others}
        ids = {number: other.pk for number, other in by_number.items()}
        rows = [measurement_of(piece, self.bill, ids) for piece in self.worked.pieces]
        by_id = {other.pk: other for other in self.others}
        for row in rows:
            row.counts_in = by_id.get(row.counts_in_id or 0)
        return rows

    @cached_property
    def moved(self) -> list[tuple[RunningBill, Decimal]]:
        """The other bills whose own work changes, although their lines do not."""
        totals = totals_by_bill(bills := [other for other in self.others if other.from_lines])
        changes = ((other, self.derived.bills[other.number].own_total - totals[other.pk]) for other in bills)
        return [(other, change) for other, change in changes if change]

    def findings(self, level: str) -> list[str]:
        """Those about this bill, and those that it brings about elsewhere."""
        known, found = findings_of(self.bill.contract)[1], self.derived.findings
        return [
            f.text for f in found if f.level == level and (f.bill == self.bill.number or f.text not in known)
        ]

    @property
    def fingerprint(self) -> str:
        """Differs if anything that the check step showed of the lines has changed since."""
        pieces = (f"{p.source} {plain(p.quantity)} {plain(p.amount)}" for p in self.worked.pieces)
        given = (f"{key} {[n and plain(n) for n in one]}" for key, one in self.worked.figures.given.items())
        return digest([*pieces, *given, *(f"{other.pk} {plain(change)}" for other, change in self.moved)])


def items_of(contract: Contract) -> dict[int, BoqItem]:
    return {item.pk: item for item in contract.items.all()}


def figure_keys(contract: Contract) -> dict[str, Key]:
    """What a bill of this contract can state, by `StatedFigure.key`."""
    deductions = [] if contract.rules.r.basis == "measured" else DEDUCTIONS
    keys: dict[str, Key] = {what: (what, None) for what in deductions}
    return keys | {f"material_{pk}": ("material", name) for pk, name in material_names(contract).items()}


def review_bill(
    bill: RunningBill,
    lines: Sequence[BillLine],
    items: Mapping[int, BoqItem],
    figures: Sequence[StatedFigure] = (),
    unsaved: Sequence[StatedRaBill] = (),
) -> Review:
    """Raises ValidationError for a bill that cannot be saved. `unsaved` are bills to be saved with it."""
    contract = bill.contract
    bills = list(contract.running_bills.all())
    others = [other for other in bills if other.pk != bill.pk]
    if bill.pk and (bill.pk, bill.version) not in {(other.pk, other.version) for other in bills}:
        raise StaleEdit
    check_heading(bill, others)
    check_lines(bill, lines, items)
    check_figures(bill, figures)
    numbers = {other.pk: other.number for other in others}
    record = record_of(contract, others, items.values(), numbers | {bill.pk: bill.number})
    record = replace(record, bills=[*record.bills, *unsaved, stated_bill(bill, lines, figures, numbers)])
    derived = derive(record, figure_keys(contract).values(), of=bill.number)
    check_derived(contract, derived, [bill.number])
    return Review(bill, others, derived)


def review_deletion(bill: RunningBill) -> Review:
    others = list(bill.contract.running_bills.exclude(pk=bill.pk))
    derived = derive(record_of(bill.contract, others))
    check_derived(bill.contract, derived)
    return Review(bill, others, derived)
