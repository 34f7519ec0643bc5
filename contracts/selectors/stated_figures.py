"""The figures that clerks typed over derived ones, and what the record is faulted or warned about."""

from django.utils.translation import gettext as _

from common.money import grouped
from contracts.models import Contract, ContractState, RunningBill, StatedFigure
from contracts.record.priced import DEDUCTIONS, Comparison
from contracts.selectors.positions import place_of


def comparisons_of(bill: RunningBill) -> list[Comparison]:
    rows = bill.worked.get("rest", {}).get("working", {}).get("stated", [])
    return [Comparison.model_validate(row) for row in rows]


def stale_figures(contract: Contract) -> list[tuple[RunningBill, Comparison]]:
    bills = RunningBill.objects.filter(
        pk__in=StatedFigure.objects.filter(bill__contract=contract).values("bill")
    )
    return [(bill, one) for bill in sorted(bills, key=place_of) for one in comparisons_of(bill) if one.stale]


def figures_of(bill: RunningBill) -> list[StatedFigure]:
    """Of a bill from a case file, its own materials and deductions, as figures that are not saved yet."""
    if not bill.pk or bill.from_lines:
        return list(bill.stated.select_related("component")) if bill.pk else []
    reason = _("As in the case file")
    found = [
        StatedFigure(what=what, value=getattr(bill, what), own=True, reason=reason)
        for what in DEDUCTIONS
        if bill.contract.rules.r.basis != "measured" and getattr(bill, what) is not None
    ]
    copied = ("component", "used_on", "executed_on", "issued_by_department")
    return found + [
        StatedFigure(
            value=use.quantity, own=True, reason=reason, **{name: getattr(use, name) for name in copied}
        )
        for use in bill.materials.select_related("component").order_by("id")
    ]


def findings_of(contract: Contract) -> tuple[list[list[str]], list[str]]:
    """Faults, each with its bill's number, and warnings."""
    worked = ContractState.objects.filter(contract=contract.pk).values_list("worked", flat=True).first() or {}
    return worked.get("faults", []), worked.get("doubts", [])


def stale_in_words(bill: RunningBill, one: Comparison) -> str:
    words = {"bill": bill, "name": one.name, "stated": grouped(one.stated)}
    if one.derived is None:
        return (
            _("%(bill)s: %(name)s is stated as %(stated)s, and is out of date. Confirm it or drop it.")
            % words
        )
    return _(
        "%(bill)s: %(name)s is stated as %(stated)s, but its lines now give %(derived)s. "
        "It is out of date: confirm it or drop it."
    ) % (words | {"derived": grouped(one.derived)})
