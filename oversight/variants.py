"""Varying a case to see what it would give. A narrowed case has the one component of interest first."""

from datetime import date
from typing import Any

from billing.engine import Case, Statement, price
from billing.engine.case import Component, RaBill
from billing.engine.pricing import timeline_of
from common.periods import DAY, Span
from contracts.clauses.vocabulary import Grid, Kind


def narrowed(case: Case, component: Component) -> Case:
    """It prices that component as the whole case does, but needs no other's figures."""
    clause = case.rules
    by_quantity = clause.kind(component.kind).by_quantity
    taken_out = [
        other.model_copy(update={"issued_by_department": True})  # So it leaves R, and is not itself priced.
        for other in case.components
        if clause.kind(other.kind).taken_out_of_r and not by_quantity
    ]
    names = {one.name for one in (component, *taken_out)}
    spans, needs_work = case.spans, not by_quantity or "completion_with_extra_work" in clause.days_named()
    classes = {name: {c: s for c, s in shares.items() if c in names} for name, shares in case.classes.items()}

    def lighter(bill: RaBill) -> RaBill:
        kept = {"materials": [use for use in bill.materials if use.component in names]}
        span = {"first_day": spans[bill.number].first, "last_day": spans[bill.number].last}
        return bill.model_copy(update=kept | span | ({} if needs_work else {"work": []}))

    return case.model_copy(
        update={
            "clause_definition": clause.model_copy(
                update={"ceiling": None, "multiplier_places": None, "categories": []}
            ),
            "classes": classes,
            "components": [component, *taken_out],
            "ra_bills": [lighter(bill) for bill in case.ra_bills],
        }
    )


def kind_of(case: Case) -> Kind:
    return case.rules.kind(case.components[0].kind)


def grid_of(case: Case) -> Grid:
    return case.rules.grid_of(kind_of(case))


def middle(span: Span) -> date:
    return span.first + (span.last - span.first) / 2


def priced_to(case: Case, last: date) -> Statement:
    """Only the periods that lie mostly on or before a day, so that later figures are not needed."""
    grid, completed = grid_of(case), case.contract.completed
    if grid == "ra_bill":
        bills = [bill for bill in case.ra_bills if middle(bill.span) <= last]
        return price(case.model_copy(update={"ra_bills": bills}))
    period = timeline_of(case).period(grid, last)
    through = period.last if middle(period) <= last else period.first - DAY
    if grid == "contract_quarter" and completed and completed <= through:
        return price(case)  # The last period takes in all later payments.
    return price(case.model_copy(update={"through": min(through, case.through)}))


def with_clause(case: Case, **changes: Any) -> Case:
    return case.model_copy(update={"clause_definition": case.rules.model_copy(update=changes)})


def with_kind(case: Case, **changes: Any) -> Case:
    own = kind_of(case)
    return with_clause(
        case, kinds=[kind.model_copy(update=changes) if kind is own else kind for kind in case.rules.kinds]
    )


def with_part(case: Case, part: str, **changes: Any) -> Case:
    """`part` is the case's `contract` or `settings`, or its clause's `r` or `late`."""
    if part in ("r", "late"):
        return with_clause(case, **{part: getattr(case.rules, part).model_copy(update=changes)})
    return case.model_copy(update={part: getattr(case, part).model_copy(update=changes)})
