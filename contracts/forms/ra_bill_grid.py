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

from common.money import ZERO
from contracts.forms.ra_bills import KIND, LINE, RowErrors
from contracts.models import BoqItem, Contract, RunningBill
from contracts.record.earlier_work import LUMP_SUMS
from contracts.selectors.classes import class_names
from contracts.selectors.positions import lump_sums_in, positions_of
from contracts.works.drafts import BALANCE, DIFFERENCE, LUMP_SUM, Draft, Typed, as_typed

ITEMS_A_PAGE, MOST_ROWS_AN_ITEM = 100, 400
ITEM_CELLS = ("quantity", "rate", "measured_on", "mb_number", "mb_page", "executed_on", "kind")
LUMP_SUM_CELLS = (
    *("work_class_id", "measured_on", "amount", "mb_number", "mb_page", "executed_on"),
    *("extra", "base_month", "kind"),
)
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
        self._classes = class_names(self.contract)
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
        whole = self.draft.by_totals or not self.items
        rows = self._rows(LUMP_SUM, 3 if whole else 1)
        if whole and self._classes and LUMP_SUM not in self.draft.rows:
            rows = [{"work_class_id": str(pk)} for pk in self._classes] + [{}] * (self.add_to == LUMP_SUM)
        cells = self._lump_sum_cells
        return [GridRow([self._cell(LUMP_SUM, n, name, row) for name in cells]) for n, row in enumerate(rows)]

    @property
    def _lump_sum_cells(self) -> list[str]:
        used = {"work_class_id": self.contract.by_class, "base_month": self.contract.rules.r.own_base_months}
        return [name for name in LUMP_SUM_CELLS if used.get(name, True)]

    @property
    def shows_lump_sums(self) -> bool:
        return LUMP_SUM in self.draft.rows or self.add_to == LUMP_SUM

    @property
    def earlier_lump_sums(self) -> Decimal:
        earlier = lump_sums_in(self.positions).items()
        return sum((position.amount for key, position in earlier if key.startswith(LUMP_SUMS)), ZERO)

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
        if name == "work_class_id":
            choices = {"": _("Choose")} | {str(pk): one for pk, one in self._classes.items()}
            return _select(cell, f"{LINE[name].label}, {about}", choices, row.get(name, ""), error)
        attrs: dict[str, object] = {"name": cell, "aria-label": f"{LINE[name].label}, {about}"}
        if name == "extra":
            attrs |= {"type": "checkbox", "class": "choice", "checked": bool(row.get(name))}
        else:
            is_number = name in ("quantity", "rate", "amount")
            attrs |= {"value": row.get(name), "class": name, "inputmode": "decimal" if is_number else None}
            attrs["placeholder"] = (
                hint if item_id else {"measured_on": "DD-MM-YYYY", "base_month": "MM-YYYY"}.get(name)
            )
        is_new = item_id == self.add_to and index == len(self._rows(item_id, 1)) - 1
        attrs["autofocus"] = is_new and name == ("quantity" if item_id else "measured_on")
        if not error:
            return format_html("<input{}>", flatatt(attrs))
        attrs |= {"aria-invalid": "true", "aria-describedby": f"{cell}_error"}
        return format_html(
            '<input{}><div class="field-error" id="{}_error">{}</div>', flatatt(attrs), cell, error
        )

    def _kind(self, cell: str, label: str, item_id: int, chosen: str, error: str | None) -> SafeString:
        """Offers only what this item's earlier work allows."""
        positions = [self.positions[item_id]] if item_id else lump_sums_in(self.positions).values()
        numbers = {layer.bill for position in positions for layer in position.layers}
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
        return _select(cell, label, choices, chosen, error)


def _select(cell: str, label: str, choices: Mapping[str, str], chosen: str, error: str | None) -> SafeString:
    options = ((value, " selected" * (value == chosen), text) for value, text in choices.items())
    return format_html(
        '<select name="{}" aria-label="{}">{}</select>{}',
        cell,
        label,
        format_html_join("", '<option value="{}"{}>{}</option>', options),
        format_html('<div class="field-error">{}</div>', error) if error else "",
    )
