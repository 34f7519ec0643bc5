"""What a scrutiny needs beyond the case: a series' neighbours, and its figures as first published."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from itertools import takewhile

from billing.engine import case
from billing.selectors.series import SeriesCache
from common.periods import month_number
from contracts.models import Contract
from indices.catalogue import WPI_ITEMS
from indices.models import Figure, Series, Source
from oversight.scrutiny.wrong_figures import History

MOST_NEIGHBOURS = 24


class StoredRecords:
    def __init__(self, contract: Contract) -> None:
        self.tender_percent = contract.tender_percent
        self._own = set(contract.components.values_list("series", flat=True))
        self._cache = SeriesCache()
        self._histories: dict[str, History] = {}

    def neighbours(self, key: str) -> list[case.Series]:
        """The nearest by code, with the contract's other series and, for the WPI, those that orders name."""
        series = Series.objects.get(pk=key)
        alike = (
            Series.objects.filter(
                source=series.source, base=series.base, frequency=series.frequency, office=series.office_id
            )
            .exclude(pk=key)
            .exclude(is_mean=True)
        )
        if series.office_id:  # From a case file, which says nothing of who published what.
            alike = alike.filter(pk__in=self._own)
        named = {item.on_base[series.base][0] for item in WPI_ITEMS if series.base in item.on_base}
        rows = sorted(alike.values_list("pk", "code"), key=lambda row: _distance(series, row[1]))
        usual = [
            pk for pk, code in rows if pk in self._own or (series.source == Source.WPI and code in named)
        ]
        ids = list(dict.fromkeys([*(pk for pk, _code in rows[:6]), *usual, *(pk for pk, _code in rows)]))
        self._cache.load_series(set(ids[:MOST_NEIGHBOURS]))
        return [self._cache[pk] for pk in ids[:MOST_NEIGHBOURS]]

    def history(self, key: str) -> History:
        if key not in self._histories:
            found: dict[date, list[tuple[int, Decimal]]] = defaultdict(list)
            rows = Figure.objects.filter(series=int(key), until=None, publication__withdrawal=None)
            for at, issued, value in rows.order_by("publication__issued_on", "publication_id").values_list(
                "at", "publication__issued_on", "value"
            ):
                found[at].append((month_number(issued), value))
            self._histories[key] = dict(found)
        return self._histories[key]


def _distance(series: Series, code: str) -> tuple[int, int]:
    apart = abs(int(code) - int(series.code)) if code.isdecimal() and series.code.isdecimal() else 0
    shared = takewhile(lambda pair: pair[0] == pair[1], zip(code, series.code, strict=False))
    return -len(list(shared)), apart
