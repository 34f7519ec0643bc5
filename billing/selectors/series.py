"""Stored figures as a case's series."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from billing.engine.case import Link, Series, Source
from billing.engine.rates import Known
from common.periods import DAY, Span
from contracts.models import Contract
from indices import models as rates
from indices.catalogue import stays_provisional
from indices.selectors.figures import FigureInForce, SeriesFigures, figures_in_force
from indices.selectors.means import parts_of
from indices.selectors.stretches import unconfirmed_days


class SeriesCache:
    """Reads each series once, however many contracts use it. Not to be kept past one run."""

    def __init__(self) -> None:
        self._series: dict[int, Series] = {}
        self.known: Known = {}
        self.stamps: dict[int, int] = {}  # Read before the figures, so never newer than they are.

    def load(self, contracts: Iterable[Contract]) -> None:
        wanted: set[int] = set()
        for contract in contracts:
            wanted |= {*_chosen_by(contract), *(link.successor_id for link in contract.links.all())}
        self.load_series(wanted)

    def load_series(self, ids: set[int]) -> None:
        """With the parts of those that are made of others."""
        if ids := ids - set(self._series):
            rows = list(rates.Series.objects.filter(pk__in=ids))
            figures = figures_in_force(ids)
            parts = parts_of(rows)
            for series in rows:
                self.stamps[series.pk] = series.stamp
                self._series[series.pk] = (
                    _as_mean(series, parts[series.pk])
                    if series.is_mean
                    else _as_series(series, figures[series.pk])
                )
            self.load_series({part.series_id for each in parts.values() for part in each})

    def __getitem__(self, pk: int) -> Series:
        return self._series[pk]

    def under(self, ids: Iterable[int], successors: Mapping[int, int]) -> dict[str, Series]:
        """These series, with their parts and successors."""
        used, waiting = set(), list(ids)
        while waiting:
            if (pk := waiting.pop()) not in used:
                used.add(pk)
                waiting += map(int, self._series[pk].parts)
                waiting += [successors[pk]] if pk in successors else []
        return {str(pk): self._series[pk] for pk in sorted(used)}

    def of(self, contract: Contract) -> dict[str, Series]:
        successors = {link.series_id: link.successor_id for link in contract.links.all()}
        found = self.under(_chosen_by(contract), successors)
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


def _chosen_by(contract: Contract) -> list[int]:
    return [component.series_id for component in contract.components.all() if component.series_id]


def _named(series: rates.Series) -> dict[str, Any]:
    unit = "" if series.unit == rates.Unit.UNSTATED else str(series.get_unit_display())
    return {"name": str(series), "unit": unit}


def _as_mean(series: rates.Series, parts: list[rates.Part]) -> Series:
    data = _named(series) | {"mean_of": [str(part.series_id) for part in parts]}
    if any(part.weight != 1 for part in parts):
        data["weights"] = [part.weight for part in parts]
    return Series.model_validate(data)


def _as_series(series: rates.Series, in_force: SeriesFigures) -> Series:
    figures = dict(sorted(in_force.figures.items()))
    sources = {f.publication_id: f.source for f in (*figures.values(), *in_force.fixed.values())}
    cited = {pk: Source(name=name, id=pk) for pk, name in sources.items()}
    values = {at: figure.value for at, figure in figures.items()}
    data = _named(series) | {
        "sources": {at: cited[figure.publication_id] for at, figure in figures.items()},
        "fixed": [
            {
                "from": span.first,
                "until": span.last,
                "value": rate.value,
                "source": cited[rate.publication_id],
            }
            for span, rate in _without_overlaps(in_force.fixed)
        ],
    }
    if series.frequency == rates.Series.Frequency.MONTHLY:
        provisional = [at for at, figure in figures.items() if figure.provisional]
        data |= {"monthly": values, "provisional": provisional}
        if provisional and not series.office_id:  # A case file's series names no base.
            data["stays_provisional"] = [at for at in provisional if stays_provisional(series, at)]
    elif in_force.confirmed_until:
        data |= {"dated": values, "confirmed_until": in_force.confirmed_until}
        if gaps := unconfirmed_days(in_force, in_force.confirmed_until):
            data["unconfirmed"] = [{"from": gap.first, "until": gap.last} for gap in gaps]
    else:
        data |= {"dated": {}, "sources": {}}
    return Series.model_validate(data)


def _without_overlaps(fixed: dict[tuple[date, date], FigureInForce]) -> list[tuple[Span, FigureInForce]]:
    """Where two orders fix a rate for the same days, the later one stands."""
    kept: list[tuple[Span, FigureInForce]] = []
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
