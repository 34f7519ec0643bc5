"""A table's cells as text, for the template that the page and the PDF share."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from common.money import grouped
from contracts.tabulations.layout import Cell, Kind, Row, Tabulation


def drawn(table: Tabulation, rows: Sequence[Row], *, with_totals: bool = True) -> dict[str, Any]:
    """The `sheet` of contracts/plans/sheet.html, with some or all of the table's rows."""
    return {
        "table": table,
        "rows": [
            {
                "cells": [(_text(c, h.kind), h.kind) for c, h in zip(row.cells, table.headings, strict=True)],
                "figures": _figures(table, row),
                "url": row.url,
            }
            for row in rows
        ],
        "totals": [(row.cells[0], _figures(table, row)) for row in table.totals if with_totals],
        "quarters": table.quarters() if table.quarterly and with_totals else [],
    }


def _figures(table: Tabulation, row: Row) -> list[str]:
    values = [grouped(value, 2) if (value := row.values.get(p.span)) else "" for p in table.periods]
    total = [grouped(row.total, 2)] if table.total_heading else []
    return values + total if table.total_last else total + values


def _text(cell: Cell, kind: Kind) -> str:
    if isinstance(cell, Decimal):
        return grouped(cell, 2 if kind == "money" else 0)
    return "" if cell is None else str(cell)
