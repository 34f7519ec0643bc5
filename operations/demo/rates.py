"""The demo's figures: published WPI and CPI-IW, and made-up prices."""

import tomllib
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from accounts.models import User
from common.periods import add_months
from indices.catalogue import series_for
from indices.models import Series
from indices.services.figures import Entry, confirm_unchanged, record_figures
from indices.services.series import add_series
from indices.sources import ALL_INDIA, LABOUR_BUREAU, bitumen_series, cpi_series, diesel_series

MADE_UP = "Made up for the demo"


def read_table(name: str) -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parent / name).read_text("utf-8"), parse_float=Decimal)


def month_named(key: str) -> date:
    return date.fromisoformat(f"{key}-01")


class DemoRates:
    def __init__(self, admin: User) -> None:
        self._admin = admin
        self._published = read_table("published.toml")
        self._prices = read_table("prices.toml")
        cpi = cpi_series(ALL_INDIA, "2016", LABOUR_BUREAU)
        self.series = {key: series_for(key, "2011-12")[0] for key in self._published["series"]}
        self.series |= {key: series_for(key)[0] for key in self._prices if ":" in key}
        self.series |= {
            "cpi_iw": Series.objects.get(source=cpi.source, base=cpi.base, code=cpi.code),
            "diesel": add_series(by=admin, series=diesel_series("Demo Town")),
            "retail_diesel": add_series(by=admin, series=diesel_series("Demo Town", retail=True)),
            "bitumen": add_series(by=admin, series=bitumen_series("Demo Town", "VG-30")),
        }
        self._entered_until = date.min

    def bring_up_to(self, today: date) -> None:
        """Enter what was final by that day: all but the latest three months of an index."""
        final = add_months(today.replace(day=1), -3)
        if entries := self._new(self._wpi("wpi_final", "2011-12"), final):
            self._record(entries, f"final figures up to {entries[-1].at:%B %Y}, quoted for the demo", today)
        months = self._published["cpi_iw"].items()
        cpi = [Entry(self.series["cpi_iw"], month_named(month), value) for month, value in months]
        if entries := self._new(cpi, final):
            self._record(entries, f"index up to {entries[-1].at:%B %Y}, quoted for the demo", today)
        self._entered_until = final
        for key, prices in self._prices.items():
            series = self.series[key]
            entered = set(series.figures.values_list("at", flat=True))
            listed = [Entry(series, month_named(month), Decimal(price)) for month, price in prices.items()]
            if entries := [entry for entry in listed if entry.at <= today and entry.at not in entered]:
                self._record(entries, str(series), today, publisher=MADE_UP)
            if series.is_dated and (entered or entries):
                first = min(entry.at for entry in listed)
                confirm_unchanged(by=self._admin, series=series, first=first, until=today, checked_in=MADE_UP)

    def enter_wpi_issue(self, table: str, base: str, today: date) -> None:
        entries = self._wpi(table, base)
        last = entries[-1].at
        marked = [entry._replace(provisional=entry.at >= add_months(last, -1)) for entry in entries]
        self._record(marked, f"base {base}, issue for {last:%B %Y}, quoted for the demo", today)

    def _wpi(self, table: str, base: str) -> list[Entry]:
        columns = [series_for(key, base)[0] for key in self._published["series"]]
        return [
            Entry(series, month_named(month), value)
            for month, row in self._published[table].items()
            for series, value in zip(columns, row, strict=True)
        ]

    def _new(self, entries: list[Entry], until: date) -> list[Entry]:
        return [entry for entry in entries if self._entered_until < entry.at <= until]

    def _record(self, entries: list[Entry], reference: str, today: date, publisher: str = "") -> None:
        record_figures(by=self._admin, entries=entries, reference=reference, dated=today, publisher=publisher)
