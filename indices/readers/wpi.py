"""The Office of the Economic Adviser's layout: a row for each item, and a column for each month."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import cache, partial

from django.utils.translation import gettext as _

from common.money import plain
from common.periods import show_month
from common.sheets import (
    Cell,
    Column,
    Problems,
    Row,
    Sheet,
    Table,
    column_letter,
    is_absent,
    to_number,
    to_text,
)
from common.sheets.table import HEADING_ROWS, match_headings
from indices.checks import check_when
from indices.issues import Issue, Quotes, When
from indices.models import Source
from indices.readers.reading import (
    Question,
    Reading,
    add_quote,
    is_aside,
    mark_latest_provisional,
    month_headings,
    read_quote,
    title_of,
)
from indices.readers.wpi_base import Item, settle_base
from indices.sources import OEA, WPI_BASES, base_named, new_series

COLUMNS = [
    Column("code", "Code", ["comm_code", "commodity code", "item code"]),
    Column("name", "Name", ["comm_name", "commodity name", "commodity*", "item name", "item", "description"]),
    Column("weight", "Weight", ["comm_wt", "commodity weight", "wt", "weights"]),
]
OUT_OF_SEASON = Decimal("9999.9")  # What base 2004-05 gives for a month without a figure.
_CODE = re.compile(r"\d{10}")


def find_wpi_tables(sheets: Sequence[Sheet], *, expected: bool) -> list[Table]:
    tables = []
    for sheet in sheets:
        for index, cells in enumerate(sheet.rows[:HEADING_ROWS]):
            if not any(isinstance(cell, str) and "code" in cell.lower() for cell in cells):
                continue
            table = Table(sheet, index + 1, match_headings(cells, COLUMNS))
            if (
                "code" in table.positions
                and month_headings(sheet, index)
                and (expected or any(_CODE.fullmatch(wpi_code(row.cell("code"))) for row in table.rows()))
            ):
                tables.append(table)
                break
    return tables


def wpi_code(cell: Cell) -> str:
    """A code that a spreadsheet has taken for a number is the same code."""
    with suppress(ValueError):
        if (number := to_number(cell)) is not None:
            return plain(number)
    return to_text(cell)


def check_code(row: Row, base: str) -> None:
    code = row.need("code", wpi_code(row.cell("code")))
    if not _CODE.fullmatch(code) and base != WPI_BASES[0]:
        raise row.error("code", _("“%s” is not a WPI code, which has ten digits.") % code[:40])


def titled_base(title: str) -> str:
    stated = re.search(r"(?i)base.{0,25}|.{0,12}=\s*100", title)
    base = base_named(stated[0]) if stated else None
    return base if base in WPI_BASES else ""


def read_wpi(tables: Sequence[Table], reading: Reading) -> None:
    answers = reading.answers
    if answers.source not in ("", Source.WPI):
        raise Question("source", _("This is a WPI file. Choose WPI as its source."))
    problems = Problems()
    rows: list[tuple[Row, Item, Quotes]] = []
    for table in tables:
        rows += _read_rows(table, reading, problems)
        reading.check_size(len(rows))
    problems.raise_any()
    if not rows:
        return
    months = sorted(when.at for when in set().union(*(quotes for _row, _item, quotes in rows)))
    titled = titled_base(title_of(tables[0].sheet, tables[0].first_row - 1))
    base = settle_base([item for _row, item, _quotes in rows], months, answers.base, titled)
    reference = answers.reference or f"WPI {base}, issue of {show_month(months[-1])}"
    issue = Issue(Source.WPI, answers.publisher or OEA, reference, answers.dated, whole=True)
    for row, item, quotes in rows:
        with problems:
            _add_row(issue, base, row, item, quotes)
    problems.raise_any()
    reading.issues.append(issue)
    if not answers.base:
        reading.note(_("The file's codes, names and months show that it is on base %s.") % base)
    if not answers.final:
        mark_latest_provisional(issue)
        reading.note(_("Its latest two months are provisional until a later issue confirms them."))


def _read_rows(table: Table, reading: Reading, problems: Problems) -> list[tuple[Row, Item, Quotes]]:
    sheet = table.sheet
    columns = [(column, When(month)) for column, month in _months(table, reading).items()]
    quote_in = cache(partial(read_quote, decimal_comma=sheet.decimal_comma))
    rows = []
    for row in table.rows():
        if not _CODE.fullmatch(wpi_code(row.cell("code"))) and is_aside(row):
            continue
        cells, quotes = row.cells, {}
        for column, when in columns:
            try:
                if (quote := quote_in(cells[column])) and quote.value != OUT_OF_SEASON:
                    quotes[when] = quote
            except ValueError as fault:
                with problems:
                    raise sheet.error(row.index, column, str(fault)) from None
        if quotes:
            with problems:
                check_code(row, reading.answers.base)
            name = " ".join(row.text("name").split())
            rows.append(
                (row, Item(wpi_code(row.cell("code")), name, _weight(row), sheet.place(row.index)), quotes)
            )
    return rows


def _months(table: Table, reading: Reading) -> dict[int, date]:
    """No column of figures is passed over in silence."""
    sheet, heading_row = table.sheet, table.first_row - 1
    months = month_headings(sheet, heading_row)
    seen: set[date] = set()
    for column in range(min(months), sheet.width):
        heading = sheet.text(heading_row, column)
        if month := months.get(column):
            if month in seen:
                raise sheet.error(heading_row, column, _("%s heads two columns.") % show_month(month))
            seen.add(month)
            try:
                check_when(new_series(Source.WPI, "", ""), When(month))
            except ValueError as fault:
                raise sheet.error(heading_row, column, str(fault)) from None
        elif column not in table.positions.values() and not all(
            is_absent(row.cells[column]) or is_aside(row) for row in table.rows()
        ):
            if not heading or re.search(r"\d", heading) or column < max(months):
                words = _("“%s” is not a month, yet its column has figures. Head it as Apr 2026.")
                raise sheet.error(heading_row, column, words % heading[:40])
            reading.note(
                _("Column %(letter)s (“%(heading)s”) is no month, and was left out.")
                % {"letter": column_letter(column), "heading": heading[:40]}
            )
    return months


def _weight(row: Row) -> Decimal | None:
    with suppress(ValueError):  # Only a clue to the base: a weight is never stored.
        return to_number(row.cell("weight"), decimal_comma=row.table.sheet.decimal_comma)
    return None


def _add_row(issue: Issue, base: str, row: Row, item: Item, quotes: Quotes) -> None:
    series = new_series(Source.WPI, item.code, item.name[:300] or item.code, base=base)
    known = issue.quotes_for(series)
    try:
        for when in known.keys() & quotes.keys():
            add_quote(known, when, quotes[when], series)
    except ValueError as fault:
        raise row.error("code", str(fault)) from None
    known |= quotes
