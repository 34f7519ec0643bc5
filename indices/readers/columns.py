"""The columns that a table of rates may have, and how each is known: by its heading, or by what it holds."""

import re
from collections.abc import Callable, Sequence

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.sheets import Cell, Column, is_absent, to_text
from common.sheets.cells import month_named
from common.sheets.grid import Importer
from common.sheets.table import match_headings
from indices.readers.clues import CATEGORY, FUEL, GENERAL, PACKING, spaced
from indices.readers.dates import is_a_date
from indices.sources import BITUMEN_GRADE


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
    _column("packing", _("Bulk or packed"), "packaging, mode of supply"),
    _column("group", _("Group of the index"), "comd_item, sub group, groups, group name, commodity group"),
]
_OTHERS = [Column("dataflow", _("RBI's table")), Column("frequency", _("Frequency"), ["freq"])]
IMPORTER = Importer(COLUMNS, _("Figures"), found_only=[*_OTHERS, Column("weight", _("Weight"))])
TYPED = [_("Item"), _("Place"), _("Grade"), _("Date"), _("Figure")]  # The grid beside a scan.
NAMING = ("place", "item", "grade", "state", "group", "packing")
# For a heading that is in no list above. The first that fits is taken.
_WORDS = {
    "base": r"^base( year| period)?$|^base year\b",
    "day": r"^(?!.*\b(order|issue|notif|print|upload|end|last|updat))"
    r"(.*\bdate\b|.*effect|w e f\b|as on$)|दिनांक",
    "month": r"^(?!(per|a|last|this|prev\w*|current) )(\w+ )?months?( name| no| number)?$"
    r"|^name of (the )?month$|^month of \w+$|^माह$",
    "year": r"^(?!base|rep|last|prev|per)(\w+ )?years?$|^f ?y$|^year of \w+$"
    r"|^(financial|fiscal) year\b|^वर्ष$",
    "place": r"\b(cent(re|er)s?|depots?|cit(y|ies)|locations?|places?|towns?|districts?|terminals?|stations?"
    r"|markets?|stockyards?|supply points?|ports?)\b|केंद्र|केन्द्र",
    "grade": r"\b(categor(y|ies)|grades?|class of|skill)\b",
    "item": r"\b(items?|products?|materials?|particulars|description)\b",
}
_CONTENTS: dict[str, Callable[[list[Cell]], bool]] = {
    "packing": lambda cells: all(len(text := to_text(c)) < 20 and PACKING.match(text) for c in cells),
    "grade": lambda cells: all(BITUMEN_GRADE.search(t) or CATEGORY.search(t) for t in map(to_text, cells)),
    "item": lambda cells: all(FUEL.fullmatch(to_text(cell)) for cell in cells),
    "group": lambda cells: any(GENERAL.fullmatch(spaced(to_text(cell))) for cell in cells),
    "day": lambda cells: 2 * sum(map(is_a_date, cells)) > len(cells),
    "month": lambda cells: 2 * sum(bool(month_named(to_text(cell))) for cell in cells) > len(cells),
}


def by_heading(cells: Sequence[Cell], holds_figures: Callable[[int], bool]) -> dict[str, int]:
    """ "Port Blair" over figures is a place's prices, and not a column of places."""
    positions = match_headings(cells, COLUMNS + _OTHERS)
    for column, cell in enumerate(cells):
        if (
            isinstance(cell, str)
            and len(cell) < 50
            and column not in positions.values()
            and not is_a_date(cell)
        ):
            words = spaced(re.sub(r"[./()]", " ", cell))
            key = next((key for key, pattern in _WORDS.items() if re.search(pattern, words)), "")
            if (
                key
                and key not in positions
                and (key in ("base", "year", "month") or not holds_figures(column))
            ):
                positions[key] = column
    return positions


def by_contents(cells: Sequence[Cell], known: dict[str, int]) -> str:
    """The key of a column whose heading says nothing."""
    filled = [cell for cell in cells if not is_absent(cell)]
    wanted = [
        key
        for key in _CONTENTS
        if key not in known and not (key in ("day", "month") and {"day", "month"} & known.keys())
    ]
    return next((key for key in wanted if filled and _CONTENTS[key](filled)), "")
