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
    Marking,
    Review,
    Row,
    RowKind,
    Sheet,
    SheetError,
    Table,
    column_letter,
    is_absent,
    to_number,
    to_text,
)
from common.sheets.choices import LEFT_OUT
from common.sheets.review import TableMarks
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
    title_lines,
)
from indices.readers.wpi_base import Item, own_codes, settle_base
from indices.sources import OEA, WPI_BASES, base_named, new_series

COLUMNS = [
    Column("code", "Code", ["comm_code", "commodity code", "item code"]),
    Column("name", "Name", ["comm_name", "commodity name", "commodity*", "item name", "item", "description"]),
    Column("weight", "Weight", ["comm_wt", "commodity weight", "wt", "weights"]),
]
OUT_OF_SEASON = Decimal("9999.9")  # What base 2004-05 gives for a month without a figure.
_YEARLY = re.compile(
    r"(?i).*\b(avg|average|annual)\b.*|(inde?x|in|f\.?y\.?)?\s*(19|20)\d\d([-–]\d\d|(19|20)\d\d)?"
)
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


def read_wpi(tables: Sequence[Table], review: Review, reading: Reading) -> None:
    answers = reading.answers
    review.take([review.marking_of(table.sheet) for table in tables])
    rows: list[tuple[Row, Item, Quotes]] = []
    for table in tables:
        rows += _read_rows(table, review.marking_of(table.sheet), reading)
        reading.check_size(len(rows))
    if answers.source not in ("", Source.WPI):
        raise Question(
            "source", _("This is a WPI file. Choose WPI as its source."), {Source.WPI.value: Source.WPI.value}
        )
    review.settle()
    if not rows:
        return
    months = sorted(when.at for when in set().union(*(quotes for _row, _item, quotes in rows)))
    titled = titled_base(" ".join(title_lines(tables[0].sheet, tables[0].first_row - 1)))
    items = [item for _row, item, _quotes in rows]
    base = settle_base(items, months, answers.base, titled)
    reference = answers.reference or f"WPI {base}, issue of {show_month(months[-1])}"
    issue = Issue(Source.WPI, answers.publisher or OEA, reference, answers.dated, whole=True)
    codes, clashing = own_codes(base, items), set()
    for _row, item, quotes in rows:
        series = new_series(
            Source.WPI, codes.get(item.code, item.code), item.name[:300] or item.code, base=base
        )
        known = issue.quotes_for(series)
        try:
            for when in known.keys() & quotes.keys():
                add_quote(known, when, quotes[when], series)
        except ValueError as fault:
            clashing.add(series.identity)
            for other in (other for other, same, _quotes in rows if same.code == item.code):
                _leave_unread(review.marking_of(other.table.sheet), other, other.error("code", str(fault)))
        known |= quotes
    issue.listed = {identity: one for identity, one in issue.listed.items() if identity not in clashing}
    if not issue.listed:
        return
    reading.issues.append(issue)
    if not answers.base:
        reading.note(_("The file's codes, names and months show that it is on base %s.") % base)
    if not answers.final:
        mark_latest_provisional(issue, reading)


def _read_rows(table: Table, marking: Marking, reading: Reading) -> list[tuple[Row, Item, Quotes]]:
    sheet, marks = table.sheet, marking.add_table(table.first_row - 1)
    table.chosen = marking.chosen_rows
    labels = {n: "name" if key == "item" else key for n, key in marks.chosen.items() if key != "value"}
    table.positions = TableMarks(marks.top, labels).overrule(table.positions)
    marks.roles = {n: "item" if key == "name" else key for key, n in table.positions.items()}
    for index in range(len(sheet.rows)):
        marking.mark(
            index, table.chosen.get(index, RowKind.HEADING), _("As chosen") * (index in table.chosen)
        )
    columns = [(column, When(month)) for column, month in _months(table, marks, reading).items()]
    marks.roles |= {column: "value" for column, _when in columns}
    quote_in = cache(partial(read_quote, decimal_comma=sheet.decimal_comma))
    rows, no_figure, unreadable = [], _("It means no figure"), _("It cannot be read")
    for row in table.rows():
        if (
            not _CODE.fullmatch(wpi_code(row.cell("code")))
            and row.index not in table.chosen
            and is_aside(row)
        ):
            continue
        marking.mark(row.index, RowKind.ITEM)
        cells, quotes = row.cells, {}
        for column, when in columns:
            try:
                if (quote := quote_in(cells[column])) and quote.value != OUT_OF_SEASON:
                    quotes[when] = quote
                elif cells[column] is not None:
                    marking.cells[row.index, column] = no_figure
            except ValueError as fault:
                marking.add_fault(row.index, sheet.error(row.index, column, str(fault)))
                marking.cells[row.index, column] = unreadable
        if not quotes:
            continue
        try:
            check_code(row, reading.answers.base)
        except SheetError as fault:
            _leave_unread(marking, row, fault)
            continue
        name = " ".join(row.text("name").split())
        rows.append(
            (row, Item(wpi_code(row.cell("code")), name, _weight(row), sheet.place(row.index)), quotes)
        )
        marking.count += len(quotes)
    return rows


def _leave_unread(marking: Marking, row: Row, fault: SheetError) -> None:
    marking.mark(row.index, RowKind.UNREADABLE)
    marking.add_fault(row.index, fault)


def _months(table: Table, marks: TableMarks, reading: Reading) -> dict[int, date]:
    """No column of figures is passed over in silence."""
    sheet, heading_row = table.sheet, table.first_row - 1
    unwanted = {column for column, key in marks.chosen.items() if key == LEFT_OUT}
    months = {n: month for n, month in month_headings(sheet, heading_row).items() if n not in unwanted}
    seen: set[date] = set()
    for column in range(min(months, default=sheet.width), sheet.width):
        heading = sheet.text(heading_row, column)
        if month := months.get(column):
            if month in seen:
                raise sheet.error(heading_row, column, _("%s heads two columns.") % show_month(month))
            seen.add(month)
            try:
                check_when(new_series(Source.WPI, "", ""), When(month))
            except ValueError as fault:
                raise sheet.error(heading_row, column, str(fault)) from None
        elif column not in (*table.positions.values(), *unwanted) and not all(
            is_absent(row.cells[column]) or is_aside(row) for row in table.rows()
        ):
            if not _YEARLY.fullmatch(heading) and (
                not heading or re.search(r"\d", heading) or column < max(months)
            ):
                words = _(
                    "“%s” is not a month, yet its column has figures. Head it as Apr 2026, or leave it out."
                )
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
