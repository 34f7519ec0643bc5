"""Each component's base date and base figure, however far the contract's set-up has got."""

from typing import NamedTuple

from django.db.models import prefetch_related_objects
from django.utils.translation import gettext as _

from billing.engine.case import Case
from billing.engine.figures import Figure
from billing.engine.pricing import base_figures
from billing.selectors.series import SeriesCache
from common.periods import Span
from contracts.clauses.phrases import pick_in_words
from contracts.clauses.vocabulary import DATE_NAMES, Kind, Pick
from contracts.models import Component, Contract
from contracts.selectors.fitting_series import base_span
from contracts.selectors.terms import terms_of
from indices.sources import SOURCE_DEFAULTS


class Base(NamedTuple):
    component: Component
    span: Span | None  # None where the base is the estimate's rate, or a date is still to be entered.
    rule: str
    figure: Figure | None

    @property
    def is_missing(self) -> bool:
        """Only the publisher's figure is lacking."""
        return bool(self.span and self.component.series_id and not self.figure)

    @property
    def publisher(self) -> str:
        series = self.component.series
        return series.publisher or SOURCE_DEFAULTS[series.source].publisher if series else ""

    @property
    def publications(self) -> list[tuple[int | None, str]]:
        quotes = self.figure.quotes if self.figure else []
        return list({(quote.source.id, quote.source.name): None for quote in quotes if quote.source})


def bases_of(contract: Contract, components: list[Component]) -> list[Base]:
    spans = {component.pk: base_span(contract, component.rules) for component in components}
    ready = [c for c in components if _is_ready(c, spans[c.pk])]
    figures = base_figures(_case_for(contract, ready)) if ready else {}
    return [Base(c, spans[c.pk], _in_words(contract, c.rules), figures.get(c.name)) for c in components]


def _is_ready(component: Component, span: Span | None) -> bool:
    kind, dated = (
        component.rules,
        not component.contract.rules.dates_lacking(component.contract, [component.rules]),
    )
    if kind.base_at_least:
        return bool(
            dated and component.series and (component.initial_rate or "initial_rate" not in kind.needs)
        )
    return bool(component.initial_rate if "initial_rate" in kind.needs else span and component.series)


def bases_by_kind(contract: Contract, components: list[Component]) -> list[tuple[Kind, list[Base]]]:
    """Every kind in the clause, used or not, as its Schedule of Adjustment Data lists them."""
    bases = bases_of(contract, components)
    return [
        (kind, [base for base in bases if base.component.kind == kind.key]) for kind in contract.rules.kinds
    ]


def _case_for(contract: Contract, components: list[Component]) -> Case:
    """With no work in it, and so not checked as a case that is to be priced would be."""
    prefetch_related_objects([contract], "components", "links")
    cache = SeriesCache()
    cache.load([contract])
    return Case.model_validate(
        {
            "clause": contract.clause.key,
            "clause_definition": contract.rules,
            "through": contract.start,
            "contract": terms_of(contract),
            "settings": contract.settings,
            "components": [
                {"name": c.name, "kind": c.kind, "series": str(c.series_id), "initial_rate": c.initial_rate}
                for c in components
            ],
            "ra_bills": [],
            "series": cache.of(contract),
        }
    )


def _in_words(contract: Contract, kind: Kind) -> str:
    said = [_pick_in_words(contract, pick) for pick in kind.bases]
    return _("the higher of %s") % _(" and ").join(said) if said[1:] else said[0]


def _pick_in_words(contract: Contract, pick: Pick) -> str:
    if pick.lag_months or pick.month_day or pick.day in ("base_month", "completion_with_extra_work"):
        return pick_in_words(pick)
    if pick.take == "estimate_rate":
        return _("the rate in the estimate")
    events = DATE_NAMES | {
        "offer": DATE_NAMES["negotiated" if contract.negotiated else "bids_opened"],
        "start": _("the start"),
        "completion": _("the original completion date"),
        "completion_period_start": _("the first day of the period of completion"),
    }
    words = {"event": events[pick.day or ""], "days": abs(pick.days_before), "months": pick.months}
    if pick.days_before:
        offset = (
            _("%(days)s days before %(event)s")
            if pick.days_before > 0
            else _("%(days)s days after %(event)s")
        )
        words["event"] = offset % words
    if pick.over == "months_before":
        return _("mean of the %(months)s months before %(event)s") % words
    if pick.over:
        return _("mean of the %(span)s of %(event)s") % (words | {"span": pick.over.replace("_", " ")})
    return str(words["event"])
