"""Importing a whole WPI file."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from io import StringIO
from random import Random

import tablib
from django.conf import settings
from django.core.management import call_command

from common.exports import table_as_xlsx
from common.periods import add_months
from indices.catalogue import WPI_ITEMS
from indices.models import Figure
from operations.benchmark.measures import Target, at_least, at_most, process_peak_mb, seconds
from operations.benchmark.resources import StockResource

SERIES, MONTHS, STOCK_ROWS = 869, 168, 1500  # The first two as in the issue for March 2026.
BASE, FILE = "2011-12", "made-up-wpi.xlsx"


def write_file() -> None:
    months = [add_months(date(2012, 4, 1), n) for n in range(MONTHS)]
    headings = ["COMM_NAME", "COMM_CODE", "COMM_WT", *(f"INDX{month:%m%Y}" for month in months)]
    (settings.DATA_DIR / FILE).write_bytes(table_as_xlsx("Made up", headings, _rows()))


def _rows() -> Iterator[list[object]]:
    random = Random(1)
    named = [item.on_base[BASE] for item in WPI_ITEMS if BASE in item.on_base]
    for code, name in named + [
        (str(1390000000 + n), f"Made-up item {n}") for n in range(SERIES - len(named))
    ]:
        figures = [Decimal(1000 + 3 * n + random.randint(0, 20)) / 10 for n in range(MONTHS)]
        yield [name, code, Decimal(1), *figures]


def importing() -> list[Target]:
    quiet = {"stdout": StringIO(), "stderr": StringIO()}
    ours = seconds(lambda: call_command("import_rates", settings.DATA_DIR / FILE, base=BASE, **quiet))
    memory, count = process_peak_mb(), Figure.objects.count()
    rows = Figure.objects.values_list("series", "publication", "at", "value")[:STOCK_ROWS]
    dataset = tablib.Dataset(*[["", *map(str, row)] for row in rows], headers=list(StockResource.Meta.fields))
    stock = seconds(lambda: StockResource().import_data(dataset, raise_errors=True, use_transactions=True))
    detail = f"{count} figures in {ours:.1f} s; {STOCK_ROWS} by the stock resource in {stock:.1f} s"
    speed = (stock / STOCK_ROWS) / (ours / count)
    return [
        at_least("WPI import: times faster, for each figure, than a stock resource", speed, 20, detail),
        at_most("WPI import: peak memory (MB)", memory, 300),
    ]
