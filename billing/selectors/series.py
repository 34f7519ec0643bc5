"""Stored figures as a case's series."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from billing.engine.case import Link, Series, Source
from billing.engine.rates import Known
from common.periods import DAY, Span
from contracts.models import Contract
from indices import models as rates
from indices.catalogue import stays_provisional
from indices.selectors.figures import SeriesFigures, Standing, standing_figures
from indices.selectors.stretches import unconfirmed_days


class SeriesCache:
    """Reads each series once, however many contracts use it. Not to be kept past one run."""

    def __init__(self) -> None:
        self._series: dict[int, Series] = {}
        self.known: Known = {}
        self.stamps: dict[int, int] = {}  # Read before the figures, so never newer than they are.

    def load(self, contracts: Iterable[Contract]) -> None:
        wanted = {pk for contract in contracts for pk in _used_by(contract)}
        self.load_series(wanted)

    def load_series(self, ids: set[int]) -> None:
        if ids := ids - set(self._series):
            rows = list(rates.Series.objects.filter(pk__in=ids))
            figures = standing_figures(ids)
            for series in rows:
                self.stamps[series.pk] = series.stamp
                self._series[series.pk] = _as_series(series, figures[series.pk])

    def __getitem__(self, pk: int) -> Series:
        return self._series[pk]

    def of(self, contract: Contract) -> dict[str, Series]:
        found = {str(pk): self._series[pk] for pk in sorted(_used_by(contract))}
        for link in contract.links.all():
            if (key := str(link.series_id)) in found:
                continued_by = Link.model_validate(
                    {
                        "series": link.successor_id,
                        "from": link.first_month,
                        "factor": link.factor,
                        "authority": link.authority,
                    }
                )
                found[key] = found[key].model_copy(update={"continued_by": continued_by})
        return found


def _used_by(contract: Contract) -> set[int]:
    successors = {link.series_id: link.successor_id for link in contract.links.all()}
    used: set[int] = set()
    for component in contract.components.all():
        pk = component.series_id
        while pk and pk not in used:
            used.add(pk)
            pk = successors.get(pk)
    return used


def _as_series(series: rates.Series, standing: SeriesFigures) -> Series:
    figures = dict(sorted(standing.figures.items()))
    sources = {f.publication_id: f.source for f in (*figures.values(), *standing.fixed.values())}
    cited = {pk: Source(name=name, id=pk) for pk, name in sources.items()}
    values = {at: figure.value for at, figure in figures.items()}
    data: dict[str, Any] = {
        "name": str(series),
        "unit": "" if series.unit == rates.Unit.UNSTATED else str(series.get_unit_display()),
        "sources": {at: cited[figure.publication_id] for at, figure in figures.items()},
        "fixed": [
            {
                "from": span.first,
                "until": span.last,
                "value": rate.value,
                "source": cited[rate.publication_id],
            }
            for span, rate in _without_overlaps(standing.fixed)
        ],
    }
    if series.frequency == rates.Series.Frequency.MONTHLY:
        provisional = [at for at, figure in figures.items() if figure.provisional]
        data |= {"monthly": values, "provisional": provisional}
        if provisional and not series.office_id:  # A case file's series names no base.
            data["stays_provisional"] = [at for at in provisional if stays_provisional(series, at)]
    elif standing.confirmed_until:
        data |= {"dated": values, "confirmed_until": standing.confirmed_until}
        if gaps := unconfirmed_days(standing, standing.confirmed_until):
            data["unconfirmed"] = [{"from": gap.first, "until": gap.last} for gap in gaps]
    else:
        data |= {"dated": {}, "sources": {}}
    return Series.model_validate(data)


def _without_overlaps(fixed: dict[tuple[date, date], Standing]) -> list[tuple[Span, Standing]]:
    """Where two orders fix a rate for the same days, the later one stands."""
    kept: list[tuple[Span, Standing]] = []
    for (first, last), rate in fixed.items():
        kept = [
            (piece, earlier)
            for span, earlier in kept
            for piece in (
                Span(span.first, min(span.last, first - DAY)),
                Span(max(span.first, last + DAY), span.last),
            )
            if piece.first <= piece.last
        ] + [(Span(first, last), rate)]
    return sorted(kept, key=lambda pair: pair[0])
