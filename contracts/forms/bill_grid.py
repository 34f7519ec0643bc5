"""One page of an RA bill's lines. A page at a time keeps a bill of any size quick, and within form limits."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from django.core.paginator import Paginator
from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from contracts.forms.ra_bills import KIND, LINE, RowErrors
from contracts.models import BoqItem, Contract, RunningBill
from contracts.record.earlier_work import EXTRA_LUMP_SUMS, LUMP_SUMS
from contracts.selectors.positions import positions_of
from contracts.works.drafts import BALANCE, DIFFERENCE, LUMP_SUM, Draft, Typed, as_typed

ITEMS_A_PAGE, MOST_ROWS_AN_ITEM = 100, 400
ITEM_CELLS = ("quantity", "rate", "measured_on", "mb_number", "mb_page", "executed_on", "kind")
LUMP_SUM_CELLS = ("measured_on", "amount", "mb_number", "mb_page", "executed_on", "extra", "kind")
_CELL = re.compile(rf"({'|'.join(LINE)}|kind)_(-?\d{{1,18}})_(\d{{1,3}})", re.ASCII)


def take_cells(draft: Draft, data: Mapping[str, object]) -> None:
    """Put the cells that a page sent into the draft."""
    for cell, sent in data.items():
        if not (found := _CELL.fullmatch(cell)) or int(found[3]) >= MOST_ROWS_AN_ITEM:
            continue
        name, item_id, index, text = found[1], int(found[2]), int(found[3]), typed(sent)
        if name not in (ITEM_CELLS if item_id else LUMP_SUM_CELLS):
            continue
        rows = draft.rows.setdefault(item_id, [])
        rows += [{} for _ in range(len(rows), index + 1)]
        row = rows[index]
        if name in ("quantity", "rate") and text != row.get(name, ""):
            row.pop("amount", None)  # An imported line's own amount was for its own figures.
        if name == "amount" and f"extra_{item_id}_{index}" not in data:
            row.pop("extra", None)  # A box without a tick is not sent.
        row[name] = text
    draft.rows = {
        item_id: [{name: text for name, text in row.items() if text} for row in rows]
        for item_id, rows in draft.rows.items()
        if any(any(row.values()) for row in rows)
    }


def typed(sent: object, most: int = 200) -> str:
    return str(sent).replace("\0", "").strip()[:most]


@dataclass
class GridRow:
    cells: list[SafeString]
    item: BoqItem | None = None
    is_first: bool = True
    earlier: Decimal | None = None
    part_rates: Mapping[Decimal, Decimal] | None = None  # The earlier quantity at each.


@dataclass
class Grid:
    contract: Contract
    draft: Draft
    items: Mapping[int, BoqItem]
    earlier_bills: list[RunningBill]
    errors: RowErrors
    search: str = ""
    page_number: str = ""
    add_to: int | None = None  # The item, or the lump sums, that gets another row.

    def __post_init__(self) -> None:
        words = self.search.casefold().split()
        found = [
            item
            for item in self.items.values()
            if all(word in f"{item.number} {item.part} {item.description}".casefold() for word in words)
        ]
        faulty = {item_id for item_id, _index, _name in self.errors}
        wrong = next((n for n, item in enumerate(found) if item.pk in faulty), None)
        number = self.page_number if wrong is None else wrong // ITEMS_A_PAGE + 1
        self.page = Paginator(found, ITEMS_A_PAGE).get_page(number)
        self.positions = positions_of(self.contract, self.earlier_bills)
        self._ids = {bill.number: bill.pk for bill in self.earlier_bills if not bill.opening}

    @property
    def rows(self) -> list[GridRow]:
        found = []
        for item in self.page:
            position = self.positions[item.pk]
            for index, row in enumerate(self._rows(item.pk, 1)):
                hints = {"rate": as_typed(item.rate)}
                cells = [self._cell(item.pk, index, name, row, hints.get(name)) for name in ITEM_CELLS]
                found.append(GridRow(cells, item, not index, position.quantity, position.at_part_rates()))
        return found

    @property
    def lump_sums(self) -> list[GridRow]:
        rows = enumerate(self._rows(LUMP_SUM, 1 if self.items else 3))
        return [GridRow([self._cell(LUMP_SUM, n, name, row) for name in LUMP_SUM_CELLS]) for n, row in rows]

    @property
    def shows_lump_sums(self) -> bool:
        return not self.items or LUMP_SUM in self.draft.rows or self.add_to == LUMP_SUM

    @property
    def earlier_lump_sums(self) -> Decimal:
        return self.positions[LUMP_SUMS].amount

    def _rows(self, item_id: int, at_least: int) -> list[Typed]:
        rows = self.draft.rows.get(item_id, [])
        wanted = min(max(len(rows), at_least) + (item_id == self.add_to), MOST_ROWS_AN_ITEM)
        return [*rows, *({} for _ in range(len(rows), wanted))]

    def _cell(self, item_id: int, index: int, name: str, row: Typed, hint: str | None = None) -> SafeString:
        """Written here because 600 widgets, each through its template, make a slow page."""
        cell, error = f"{name}_{item_id}_{index}", self.errors.get((item_id, index, name))
        about = str(self.items[item_id])[:40] if item_id else index + 1
        if name == "kind":
            return self._kind(cell, f"{KIND}, {about}", item_id, row.get(name, ""), error)
        attrs: dict[str, object] = {"name": cell, "aria-label": f"{LINE[name].label}, {about}"}
        if name == "extra":
            attrs |= {"type": "checkbox", "class": "choice", "checked": bool(row.get(name))}
        else:
            is_number = name in ("quantity", "rate", "amount")
            attrs |= {"value": row.get(name), "class": name, "inputmode": "decimal" if is_number else None}
            attrs["placeholder"] = "DD-MM-YYYY" if name == "measured_on" and not item_id else hint
        is_new = item_id == self.add_to and index == len(self._rows(item_id, 1)) - 1
        attrs["autofocus"] = is_new and name == (ITEM_CELLS if item_id else LUMP_SUM_CELLS)[0]
        if not error:
            return format_html("<input{}>", flatatt(attrs))
        attrs |= {"aria-invalid": "true", "aria-describedby": f"{cell}_error"}
        return format_html(
            '<input{}><div class="field-error" id="{}_error">{}</div>', flatatt(attrs), cell, error
        )

    def _kind(self, cell: str, label: str, item_id: int, chosen: str, error: str | None) -> SafeString:
        """Offers only what this item's earlier work allows."""
        layers = self.positions[item_id or LUMP_SUMS].layers + (
            [] if item_id else self.positions[EXTRA_LUMP_SUMS].layers
        )
        numbers = {layer.bill for layer in layers}
        choices = {"": _("Work")}
        if chosen == BALANCE or (item_id and self.earlier_bills):
            choices[BALANCE] = _("Balance")
        for number, pk in self._ids.items():
            if number in numbers or str(pk) == chosen:
                choices[str(pk)] = _("Corrects bill %s") % number[:20]
        if not item_id:
            choices[DIFFERENCE] = _("Difference")
        if len(choices) == 1 and not chosen:
            return format_html("{}", choices[""])
        options = ((value, " selected" * (value == chosen), text) for value, text in choices.items())
        return format_html(
            '<select name="{}" aria-label="{}">{}</select>{}',
            cell,
            label,
            format_html_join("", '<option value="{}"{}>{}</option>', options),
            format_html('<div class="field-error">{}</div>', error) if error else "",
        )
