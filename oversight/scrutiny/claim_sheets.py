"""Reading a claim from a sheet: a column for each component, or a row for each amount."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import pairwise

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from common.money import round_half_up
from common.periods import Span
from common.sheets import Column, Layout, Problems, Row, Sheet, Table, TableNotFound, find_table, heading_key
from common.sheets.spans import between, to_span
from oversight.scrutiny.report import Claimed

MOST_AMOUNTS = 3000
LARGEST_AMOUNT = Decimal(10**10)
PERIOD = [
    Column("period", _("Period, or its first day"), ["period", "month", "quarter", "from", "period from"]),
    Column("until", _("Its last day"), ["to", "period to", "up to"], required=False),
]
BY_ROW = [
    Column("component", _("Component"), ["item", "material", "particulars"]),
    Column("amount", _("Amount"), ["claimed", "amount*", "adjustment*", "escalation*"]),
]
TOTAL = re.compile(r"\W*(grand|sub|net)?\W*total\b", re.IGNORECASE)


def columns_for(components: Sequence[str]) -> list[Column]:
    """What "which column is which" asks: either layout can be pointed out."""
    by_row = [Column(one.key, one.label, one.names, required=False) for one in BY_ROW]
    return [*PERIOD, *by_row, *_by_column(components)]


def read_claim(
    sheets: Sequence[Sheet], components: Sequence[str], layout: Layout | None = None
) -> list[Claimed]:
    table = _table(sheets, components, layout)
    names = {heading_key(name): name for name in components}
    problems, found = Problems(), []
    period: Span | None = None
    for row in table.rows():
        if not any(character.isdigit() for cell in row.cells for character in str(cell)):
            continue  # A heading, or a row of units.
        if row.is_note or any(TOTAL.match(row.text(key)) for key in ("period", "component")):
            continue
        if not row.text("period") and any(TOTAL.match(str(cell)) for cell in row.cells):
            continue
        with problems:
            if amounts := list(_amounts(row, components, names)):
                # In a list, a period is often written once for all its components.
                carried = period if "component" in table.positions and not row.text("period") else None
                period = carried or _period(row)
                found += [Claimed(component=name, period=period, amount=amount) for name, amount in amounts]
    problems.raise_any()
    check_claimed(found)
    return found


def check_claimed(claim: Sequence[Claimed]) -> None:
    if not claim:
        raise ValidationError(_("Give at least one amount."))
    if len(claim) > MOST_AMOUNTS:
        raise ValidationError(_("A claim can have at most %s amounts. Check it in parts.") % MOST_AMOUNTS)
    for one, following in pairwise(sorted(claim, key=lambda row: (row.component, row.period))):
        if one.component == following.component and following.period.first <= one.period.last:
            said = _("%(name)s has amounts for both %(one)s and %(other)s. Give each period once.")
            raise ValidationError(
                said % {"name": one.component, "one": one.period.label, "other": following.period.label}
            )


def _by_column(components: Sequence[str]) -> list[Column]:
    return [Column(f"component{n}of", name, required=False) for n, name in enumerate(components)]


def _table(sheets: Sequence[Sheet], components: Sequence[str], layout: Layout | None) -> Table:
    if not layout:
        with suppress(TableNotFound):
            return find_table(sheets, [*PERIOD, *BY_ROW])
    table = find_table(sheets, [*PERIOD, *_by_column(components)], layout)
    by_row = {"component", "amount"} & table.positions.keys()
    by_column = table.positions.keys() - {"period", "until"} - by_row
    if (len(by_row), bool(by_column)) not in ((2, False), (0, True)):
        raise TableNotFound(_("Point out a column for each component, or else “Component” and “Amount”."))
    if not layout and len(by_column) < len(components):
        _refuse_unread_amounts(table)
    return table


def _refuse_unread_amounts(table: Table) -> None:
    """A column of numbers under a name that we do not know may be one of the other components."""
    for position, heading in enumerate(table.headings):
        known = position in table.positions.values() or position < table.positions["period"]
        if heading and not known and not TOTAL.match(str(heading)):
            cells = (str(row.cells[position] or "") for row in table.rows())
            if any(character.isdigit() for cell in cells for character in cell):
                raise TableNotFound(_("“%s” is not the name of one of the contract's components.") % heading)


def _amounts(row: Row, components: Sequence[str], names: dict[str, str]) -> Iterator[tuple[str, Decimal]]:
    if "component" in row.table.positions:
        cells = {"amount": names.get(heading_key(row.cell("component")))}
    else:
        cells = {column.key: str(column.label) for column in _by_column(components)}
    for key, name in cells.items():
        if (amount := row.number(key)) is None:
            continue
        if name is None:
            said = _("“%(name)s” is not one of the contract's components: %(known)s.")
            raise row.error(
                "component", said % {"name": row.text("component"), "known": "; ".join(components)}
            )
        if abs(amount) >= LARGEST_AMOUNT:
            raise row.error(key, str(_("this amount is ₹1,000 crore or more.")))
        yield name, round_half_up(amount)


def _period(row: Row) -> Span:
    row.need("period", row.text("period"))
    first, month_first = row.cell("period"), row.table.sheet.month_first
    try:
        if row.cell("until") is not None:
            return between(first, row.cell("until"), month_first=month_first)
        return to_span(first, month_first=month_first)
    except ValueError as fault:
        raise row.error("period", str(fault)) from None
