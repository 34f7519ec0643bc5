"""Finding the figures in a table that is not the WPI's own.

It has one of three shapes: a figure a row; a date a row, and a column for each place or item; or a
column for each month.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.sheets import Column, Layout, Sheet, Table, TableNotFound, heading_key, to_text
from common.sheets.cells import month_named
from common.sheets.table import HEADING_ROWS, match_headings
from indices.readers.reading import month_headings


def _column(key: str, label: StrOrPromise, headings: str = "") -> Column:
    return Column(key, label, headings.split(", "), required=key == "value")


# These are also the choices of the "which column is which" step.
COLUMNS = [
    _column(
        "value",
        _("Figure"),
        "obs_value, index, price, rate, wage, amount, cost, rsp, general index, basic price, daily wage, "
        "minimum wage, retail selling price*, index*, price*, rate*, cpi*",
    ),
    _column(
        "day",
        _("Date"),
        "calendar day, effective date, effective from, with effect from, wef, applicable from, from, "
        "from date, valid from, date of revision, date of change, effective*",
    ),
    _column("month", _("Month"), "time_period, period, month year, month and year, year month"),
    _column("year", _("Year"), "calendar year"),
    _column("until", _("Last day of a fixed rate"), "fixed until, to, to date, up to, valid up to"),
    _column(
        "place",
        _("Centre, depot or place"),
        "centre, center, center_rn, depot, city, metro cities, location, town, district, refinery, "
        "name of centre, name of the centre, centre name, center name",
    ),
    _column(
        "item",
        _("Item or product"),
        "series, product, products, material, commodity, comm_name, commodity name, name, fuel, description",
    ),
    _column("grade", _("Grade or category"), "category, kind, skill level"),
    _column("state", _("State"), "state_code, state/ut, state name"),
    _column("code", _("WPI code"), "comm_code, commodity code, item code"),
    _column("base", _("Base"), "base year, base_per, base period"),
    _column("unit", _("Unit"), "unit_measure, uom, units, per"),
    _column("status", _("Provisional or final")),
    _column("publisher", _("Publisher")),
    _column("reference", _("Order number"), "order, order no, go no, go, notification, notification no"),
    _column("dated", _("Order date"), "date of order, go date, notification date, date of issue"),
]
_OTHERS = [Column("dataflow", "Dataflow"), Column("frequency", "Freq")]
_NO_FIGURES = re.compile(
    r"(s|sl|sr|serial)?(no|number)?|repyear.*|remarks?|notes?|.*weight|commwt|id|unnamed\d*"
)


@dataclass
class Shape:
    table: Table
    columns: list[int]  # Those with figures.
    named: bool = False  # Each one's heading names its series.
    months: dict[int, date] = field(default_factory=dict)  # Or its month,
    month_numbers: dict[int, int] = field(default_factory=dict)  # or its month within each row's year.
    unread: list[int] = field(default_factory=list)


def find_shapes(sheets: Sequence[Sheet], layout: Layout | None) -> list[Shape]:
    if layout:
        table = Table(sheets[layout["sheet"]], layout["first_row"], layout["positions"])
        if not {"day", "month"} & table.positions.keys():
            raise TableNotFound(_("Say which column has the date or the month."))
        return [Shape(table, [table.positions["value"]])]
    shapes = [shape for sheet in sheets if (shape := _shape_of(sheet))]
    if not shapes:
        raise TableNotFound(_("No table with a date or a month, and a figure, was recognised."))
    return shapes


def _shape_of(sheet: Sheet) -> Shape | None:
    for index, cells in enumerate(sheet.rows[:HEADING_ROWS]):
        if sum(cell is not None for cell in cells) < 2:
            continue
        positions = match_headings(cells, COLUMNS + _OTHERS)
        table = Table(sheet, index + 1, positions)
        if {"day", "month"} & positions.keys():
            shape = _dates_down(table)
        else:
            shape = _months_across(table) if positions else None
        if shape:
            return shape
    return None


def _dates_down(table: Table) -> Shape | None:
    """Not where a date stands beside its label, as "Date: 01-04-2026" does above a table."""
    headings = table.headings
    if any(
        isinstance(cell, date) or re.fullmatch(r"[\d\s./:-]+", to_text(cell)) for cell in headings if cell
    ):
        return None
    others = [
        column
        for column, heading in enumerate(headings)
        if column not in table.positions.values()
        and not (heading and _NO_FIGURES.fullmatch(heading_key(heading)))
        and _has_figures(table, column)
    ]
    if "value" not in table.positions:
        named = [column for column in others if headings[column]]
        return (
            Shape(table, named, named=True, unread=[c for c in others if c not in named]) if named else None
        )
    if any("value" in match_headings([headings[column]], COLUMNS) for column in others):
        place = table.sheet.place(table.first_row - 1)
        raise TableNotFound(_("%s: more than one column could be the figure.") % place)
    return Shape(table, [table.positions["value"]], unread=others)


def _months_across(table: Table) -> Shape | None:
    table.positions.pop("value", None)
    numbers = {n: number for n, cell in enumerate(table.headings) if (number := month_named(to_text(cell)))}
    if "year" in table.positions and numbers:
        shape = Shape(table, list(numbers), month_numbers=numbers)
    elif {"place", "item", "grade"} & table.positions.keys():
        months = month_headings(table.sheet, table.first_row - 1)
        shape = Shape(table, list(months), months=months)
    else:
        return None
    if not any(_has_figures(table, column) for column in shape.columns):
        return None
    rest = range(shape.columns[0], table.sheet.width)
    taken = {*shape.columns, *table.positions.values()}
    shape.unread = [column for column in rest if column not in taken and _has_figures(table, column)]
    return shape


def _has_figures(table: Table, column: int) -> bool:
    return any(
        re.match(r"(?i)[^a-z]*(rs|inr)?\W*\d", to_text(cells[column]))
        for cells in table.sheet.rows[table.first_row :]
        if cells[column] is not None and not isinstance(cells[column], date)
    )
