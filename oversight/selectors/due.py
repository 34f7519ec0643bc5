"""The figures that live contracts need and lack, by series."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import Any

from django.db.models import Count, F, Min, QuerySet, Window
from django.db.models.functions import RowNumber

from accounts.models import User
from billing.engine.missing import WHY
from common.models import HeldUpload
from common.periods import Span, joined, month_of
from contracts.models import Contract
from contracts.selectors.fitting_series import has_ended
from indices.forms.grid import MAX_ROWS
from indices.models import Series
from indices.selectors.series import with_latest
from oversight.models import MissingFigure

MOST_SERIES, CONTRACTS_NAMED = 40, 3
PURPOSE = "rates due"


@dataclass
class Due:
    series: Any  # With its latest figure.
    waiting: int  # How many contracts.
    spans: dict[str, list[Span]] = field(default_factory=dict)  # By cause, joined.
    contracts: list[Contract] = field(default_factory=list)  # The first few.

    @property
    def causes(self) -> list[tuple[str, str]]:
        return [(", ".join(span.label for span in spans), WHY[why]) for why, spans in self.spans.items()]

    @property
    def needs_link(self) -> bool:
        """Some months are past the end of the series' base."""
        return any(has_ended(self.series, span.last) for spans in self.spans.values() for span in spans)

    @property
    def months(self) -> list[date]:
        """Those that an admin can be expected to enter."""
        expected = [spans for why, spans in self.spans.items() if why != "never_final"]
        every = {month for spans in expected for span in spans for month in span.months()}
        published = sorted(month for month in every if not has_ended(self.series, month))
        return [] if self.series.is_dated else published[:MAX_ROWS]

    @property
    def to_enter(self) -> list[Span]:
        if self.series.is_dated:
            return joined(span for spans in self.spans.values() for span in spans)
        return joined(map(month_of, self.months))


def entries_unsaved(user: User) -> QuerySet[HeldUpload]:
    """Grids that were filled in, and wait at their check step."""
    return HeldUpload.objects.filter(owner=user.pk, purpose=PURPOSE)


def figures_due(offices: Sequence[int]) -> tuple[list[Due], int]:
    """The series that most contracts wait on, and how many more there are. Five queries."""
    missing = MissingFigure.objects.filter(contract__office__in=offices).order_by()
    counts = list(
        missing.values_list("series").annotate(n=Count("contract", distinct=True)).order_by("-n", "series")
    )
    waiting = dict(counts[:MOST_SERIES])
    series = with_latest(Series.objects.all()).in_bulk(waiting)
    found = {pk: Due(series[pk], number) for pk, number in waiting.items()}
    missing = missing.filter(series__in=waiting)
    spans = (
        missing.values_list("series", "why", "first", "last").distinct().order_by("series", "why", "first")
    )
    for (pk, why), rows in groupby(spans, key=lambda row: row[:2]):
        if pk in found:
            found[pk].spans[why] = joined(Span(*row[2:]) for row in rows)
    firsts = (
        missing.values("series", "contract")
        .annotate(since=Min("first"))
        .annotate(place=Window(RowNumber(), partition_by=F("series"), order_by=["since", "contract"]))
        .filter(place__lte=CONTRACTS_NAMED)
        .values_list("series", "contract")
    )
    named = list(firsts)
    contracts = Contract.objects.in_bulk({contract for _series, contract in named})
    for pk, contract in named:
        found[pk].contracts.append(contracts[contract])
    return list(found.values()), len(counts) - len(found)
