"""Importing a whole WPI file."""

import sqlite3
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from io import StringIO
from random import Random

import tablib
from django.conf import settings
from django.core.management import call_command
from django.db import connection

from common.exports import table_as_xlsx
from common.periods import add_months
from indices.catalogue import WPI_ITEMS
from indices.models import Figure
from operations.benchmark.measures import Target, at_least, at_most, process_peak_mb, seconds
from operations.benchmark.resources import StockResource

SERIES, MONTHS, STOCK_ROWS = 869, 168, 1500  # The first two as in the issue for March 2026.
BASE, FILE, ROUNDS = "2011-12", "made-up-wpi.xlsx", 5
TABLE, COLUMNS = Figure._meta.db_table, "publication_id, series_id, at, until, value, provisional"
AS_STORED = COLUMNS.replace(" at,", " CAST(at AS TEXT),")  # Or the driver would make dates of them.
GUARDS = "SELECT 'DROP TRIGGER ' || name, sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = ?"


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
    """Each round begins with no figures, and ends with its commit."""
    connection.ensure_connection()
    database: sqlite3.Connection = connection.connection
    empty, without_figures = sqlite3.connect(":memory:"), sqlite3.connect(":memory:")
    database.backup(empty)
    _import_file()
    memory, stock = process_peak_mb(), _stock_seconds()
    rows = database.execute(f"SELECT {AS_STORED} FROM {TABLE} ORDER BY id").fetchall()[:-STOCK_ROWS]
    database.backup(without_figures)
    guards = without_figures.execute(GUARDS, [TABLE]).fetchall()
    lifted, put_back = (";".join(column) for column in zip(*guards, strict=True))
    without_figures.executescript(f"{lifted}; DELETE FROM {TABLE}; {put_back}; VACUUM")
    rounds = []
    for _round in range(ROUNDS):
        empty.backup(database)
        importing = seconds(_import_file)
        without_figures.backup(database)
        rounds.append((importing, seconds(partial(_insert, database, rows))))
    ours, bare = map(min, zip(*rounds, strict=True))
    said, speed = f"{len(rows)} figures in {ours:.2f} s", (stock / STOCK_ROWS) / (ours / len(rows))
    return [
        at_most("WPI import: times a bare executemany", ours / bare, 3, f"{said}, against {bare:.2f} s"),
        at_least(
            "WPI import: times faster, for each figure, than a stock resource",
            speed,
            20,
            f"{STOCK_ROWS} by the stock resource in {stock:.1f} s",
        ),
        at_most("WPI import: peak memory (MB)", memory, 300),
    ]


def _import_file() -> None:
    call_command("import_rates", settings.DATA_DIR / FILE, base=BASE, stdout=StringIO(), stderr=StringIO())


def _insert(database: sqlite3.Connection, rows: list[tuple[object, ...]]) -> None:
    """The same rows, ready made, into the same table."""
    database.execute("BEGIN")
    database.executemany(f"INSERT INTO {TABLE} ({COLUMNS}) VALUES (?, ?, ?, ?, ?, ?)", rows)
    database.execute("COMMIT")


def _stock_seconds() -> float:
    rows = Figure.objects.values_list("series", "publication", "at", "value")[:STOCK_ROWS]
    dataset = tablib.Dataset(*[["", *map(str, row)] for row in rows], headers=list(StockResource.Meta.fields))
    return seconds(lambda: StockResource().import_data(dataset, raise_errors=True, use_transactions=True))
