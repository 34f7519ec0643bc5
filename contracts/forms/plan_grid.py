"""Table 1 as a grid. Its cells travel as one field, so that no limit on a form's fields is met."""

import json
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from common.money import ZERO, plain
from common.periods import show_month
from common.sheets import to_number
from contracts.forms.plans import SeenForm
from contracts.models import BoqItem, Contract
from contracts.selectors.plans import Planned, plannable_items, quantities_elsewhere
from contracts.selectors.quarters import Quarters
from contracts.services.plan_lines import MAX_CELLS, MAX_FAULTS, LineEntry, check_size
from contracts.tabulations.layout import brief


class GridForm(SeenForm):
    """`cells` is JSON: for each row, its item's id, its quantity, and a value for each month, all as text."""

    cells = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, data: Any, contract: Contract, one: Planned) -> None:
        super().__init__(data, initial={"version": one.activity.version})
        self.contract, self.one, self.months = contract, one, one.period.months()
        self.items = {str(item.pk): item for item in plannable_items(contract)}
        self.gone = [line for line in one.lines if str(line.item_id) not in self.items]
        self.rows = [
            [str(line.item_id), plain(line.quantity), *(line.months.get(str(m), "") for m in self.months)]
            for line in one.lines
            if str(line.item_id) in self.items
        ]

    def clean(self) -> dict[str, Any]:
        rows = _rows_in(self.cleaned_data.get("cells", ""))
        self.rows = [row for row in rows if row[0] in self.items]  # To be shown again if anything is wrong.
        if len(self.rows) < len(rows):
            raise ValidationError(_("An item has left the BOQ meanwhile, and its row has gone. Save again."))
        self.lines: list[LineEntry] = []
        if self.cleaned_data.get("version") != self.one.activity.version:
            return self.cleaned_data  # The months may be others now; the service refuses the edit.
        check_size(self.one.period, len(rows))
        faults: list[str] = []
        self.lines = [self._line(self.items[row[0]], row[1:], faults) for row in rows]
        if faults:
            raise ValidationError(faults[:MAX_FAULTS])
        return self.cleaned_data

    def _line(self, item: BoqItem, cells: Sequence[str], faults: list[str]) -> LineEntry:
        if len(cells) != len(self.months) + 1:
            raise _garbled()

        def number(text: str, month: date | None) -> Decimal | None:
            try:
                return to_number(text.strip() or None)
            except ValueError as fault:
                faults.append(f"“{item}”, {show_month(month) if month else _('quantity')}: {fault}")
                return ZERO

        quantity = number(cells[0], None)
        if quantity is None:
            faults.append(_("“%s”: enter its quantity, or remove the row.") % item)
        values = {
            m: v for m, text in zip(self.months, cells[1:], strict=True) if text and (v := number(text, m))
        }
        return LineEntry(item, quantity or ZERO, values)

    def for_script(self) -> dict[str, Any]:
        """What static/js/plan-grid.js draws."""
        elsewhere = quantities_elsewhere(self.one.activity)
        quarters = groupby(self.months, Quarters(self.contract).of)
        return {
            "months": [show_month(month) for month in self.months],
            "quarters": [{"label": quarter.label, "months": len(list(run))} for quarter, run in quarters],
            "percent": plain(self.one.percent),
            "mostRows": MAX_CELLS // len(self.months),
            "rows": self.rows,
            "items": [
                {
                    "id": key,
                    "part": item.part,
                    "name": f"{item.number} {brief(item.description)}".strip(),
                    "unit": item.unit,
                    "quantity": plain(item.quantity),
                    "free": plain(item.quantity - elsewhere.get(item.pk, ZERO)),
                    "rate": plain(item.rate, 2),
                    "amount": plain(item.amount),
                }
                for key, item in self.items.items()
            ],
        }


def _rows_in(text: str) -> list[list[str]]:
    try:
        rows = json.loads(text)
    except (ValueError, RecursionError):
        raise _garbled() from None
    if not isinstance(rows, list) or not all(
        isinstance(row, list) and len(row) > 1 and all(isinstance(cell, str) for cell in row) for row in rows
    ):
        raise _garbled()
    return rows


def _garbled() -> ValidationError:
    return ValidationError(_("The grid did not arrive whole, so nothing was saved. Please try again."))
