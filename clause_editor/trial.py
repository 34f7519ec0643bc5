"""A trial calculation: a few typed figures, made into a case and priced by the engine."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from billing.engine import Case, InvalidCase, Statement, case_from, price
from billing.engine.case import Series
from billing.engine.pricing import timeline_of
from billing.engine.work import WorkDone
from common.periods import Span, show_month
from contracts.clauses.schema import LAST_YEAR
from contracts.clauses.vocabulary import Applies, Clause, Kind, Pick

END = date(LAST_YEAR, 12, 31)


@dataclass(frozen=True)
class Trial:
    kind: Kind
    terms: dict[str, Any]  # A case's `contract`.
    extended: bool  # Work after the completion date is in a justified extension.
    work_from: date | None  # Where each RA bill is a period.
    measured: date
    size: Decimal  # The value of work, or the quantity.
    constants: dict[str, Decimal]  # What the kind `needs`.
    taken_out: dict[str, tuple[Decimal, Decimal]]  # (quantity, price), by kind.
    base: list[Decimal]  # One figure for all its months, or one for each.
    current: list[Decimal]
    other: Decimal | None  # The figure that extended or delayed work is compared with.


def try_clause(clause: Clause, trial: Trial) -> Statement:
    """Whether the clause applies at all is not tried. A refusal is keyed by the trial's field."""
    try:
        case = case_from(_case(clause.model_copy(update={"applies": Applies()}), trial))
    except InvalidCase as refusal:
        raise ValidationError(refusal.faults) from None
    figures: dict[date, Decimal] = {}
    for name, span, typed in _spans(case, trial):
        for month, figure in _by_month(name, span, typed):
            if figures.setdefault(month, figure) != figure:
                message = _("%s is also a month of the base, and cannot have two figures. Change the dates.")
                raise ValidationError({name: message % show_month(month)})
    statement = _priced(case, figures)
    if absent := [date.fromisoformat(f"{missing.at}-01") for missing in statement.missing]:
        if trial.other is None:
            raise ValidationError({"other": _("Enter the figure for %s.") % _months(absent)})
        statement = _priced(case, figures | dict.fromkeys(absent, trial.other))
    return statement


def published_base(kind: Kind) -> Pick | None:
    return next((pick for pick in kind.bases if pick.take != "estimate_rate"), None)


def _case(clause: Clause, trial: Trial) -> dict[str, Any]:
    kind, day = trial.kind, trial.measured
    bill: dict[str, Any] = {"number": "1", "date": day, "paid": day, "materials": []}
    if trial.work_from:
        bill |= {"from": trial.work_from, "until": day}
    if kind.by_quantity:
        bill["materials"].append({"date": day, "component": kind.name, "quantity": trial.size})
    else:
        bill["work"] = [{"date": day, "amount": trial.size}]
    components: list[dict[str, Any]] = [
        {"name": kind.name, "kind": kind.key, "series": "typed", **trial.constants}
    ]
    for key, (quantity, stated_price) in trial.taken_out.items():
        # As if the department issued it, so that it leaves R and asks for no figures of its own.
        name, needs = f"({key})", dict.fromkeys(clause.kind(key).needs, stated_price)
        components.append(
            {"name": name, "kind": key, "series": "typed", "issued_by_department": True} | needs
        )
        bill["materials"].append({"date": day, "component": name, "quantity": quantity})
    late = trial.extended and day > trial.terms["completion"]
    return {
        "clause": clause.key,
        "clause_definition": clause,
        "through": END,
        "contract": trial.terms | {"extensions": [{"until": day, "contractor_at_fault": False}] * late},
        "components": components,
        "ra_bills": [bill],
        "series": {"typed": {"monthly": {}}},
    }


def _spans(case: Case, trial: Trial) -> Iterator[tuple[str, Span, list[Decimal]]]:
    kind, timeline, grid = trial.kind, timeline_of(case), case.rules.grid_of(trial.kind)
    if base := published_base(kind):
        yield "base", timeline.base_span(base, grid), trial.base
    work = WorkDone(case, timeline)
    parts = work.quantities[kind.name] if kind.by_quantity else work.values
    for period, _standing, part in work.place(grid, parts)[:1]:
        yield "current", timeline.span_of(kind.current, grid, period, part.measured, part.done), trial.current


def _by_month(name: str, span: Span, typed: list[Decimal]) -> Iterator[tuple[date, Decimal]]:
    months = span.months()
    if len(typed) not in (1, len(months)):
        wanted = (
            _("Enter one figure, for %s.")
            if len(months) == 1
            else _("Enter one figure, or one for each of %s.")
        )
        raise ValidationError({name: wanted % _months(months)})
    return zip(months, typed * len(months), strict=False)


def _priced(case: Case, figures: dict[date, Decimal]) -> Statement:
    return price(case.model_copy(update={"series": {"typed": Series.model_construct(monthly=figures)}}))


def _months(months: list[date]) -> str:
    if len(months) > 4:
        return _("%(first)s to %(last)s") % {"first": show_month(months[0]), "last": show_month(months[-1])}
    return ", ".join(map(show_month, months))
