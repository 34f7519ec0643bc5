"""Going down a table, and telling items from headings, workings and totals."""

import re

from django.utils.translation import gettext as _

from common.sheets import Marking, RowKind, SheetError
from contracts.item_sheets.found import SheetReading
from contracts.item_sheets.outline import Outline
from contracts.item_sheets.row import PART_RATE, SheetRow, priced_item
from contracts.item_sheets.sections import Section
from contracts.item_sheets.summaries import is_summary_row
from contracts.item_sheets.totals import Totals, is_summary
from contracts.item_sheets.workings import is_arithmetic, is_sum_of_quantities, lend_units, measurements

LARGEST_ITEM_NUMBER = 9_999
UNPRICED = re.compile(r"only|requi|actual|delet|free|q\.?r\.?o|^r\.?o\.?$", re.IGNORECASE)


class Walk:
    """Reads the tables of one sheet, in order, into one reading, and marks each row."""

    def __init__(self, reading: SheetReading, marking: Marking) -> None:
        self.reading, self.marking = reading, marking
        self.outline, self.totals = Outline(), Totals(reading)
        self._unpriced: SheetRow | None = None  # A quantity whose rate may be on the next row.
        self._last_item_row = -2

    def read(self, section: Section, at: dict[str, int]) -> None:
        self.outline.numbers_in_text = "number" not in at
        rows, chosen = [SheetRow(section, index, at) for index in section.rows], self.marking.chosen_rows
        sums = {row.index for row in rows if is_arithmetic(row)}
        unmarked = [row for row in rows if row.index not in sums and chosen.get(row.index, "item") == "item"]
        units, measured = lend_units(unmarked), measurements(unmarked)
        for row in rows:
            try:
                if row.index in chosen:
                    self._as_chosen(row, chosen[row.index])
                elif row.index in sums:
                    message = _("%(place)s: “%(text)s” is a row of working, and is left out.")
                    self.reading.cautions.append(message % {"place": row.place, "text": row.label[:60]})
                    self.marking.mark(row.index, RowKind.WORKING)
                elif row.index in measured:
                    self._measurement(row)
                elif row.index in units and not (row.text or row.number):
                    self.marking.mark(row.index, RowKind.WORKING, _("The item's units"))
                    self._last_item_row += row.index == self._last_item_row + 1
                else:
                    self._take(row)
            except SheetError as fault:
                self.reading.faults += fault.messages
                self.marking.add_fault(row.index, fault)
        self._leave_unpriced()

    def _as_chosen(self, row: SheetRow, kind: RowKind) -> None:
        self._leave_unpriced()
        if kind == RowKind.ITEM:
            if row.unreadable:
                return self._unreadable(row)
            if not row.amount and (row.quantity is None or row.rate is None):
                raise row.sheet.error(
                    row.index, None, _("an item needs an amount, or a quantity and a rate.")
                )
            return self._item(row)
        if kind == RowKind.HEADING:
            self._text(row)
        elif kind in (RowKind.TOTAL, RowKind.TAX):
            self._summary(row, kind)
        self.marking.mark(row.index, kind, _("As chosen"))

    def _measurement(self, row: SheetRow) -> None:
        if row.opens_an_item:
            self._text(row)
        self.marking.mark(row.index, RowKind.WORKING)

    def _take(self, row: SheetRow) -> None:
        waiting = self._unpriced
        if waiting and row.prices(waiting):
            row.quantity, self._unpriced = waiting.quantity, None
            self.marking.mark(waiting.index, RowKind.ITEM, _("With the row below"))
            return self._item(row, waiting.unit)
        self._leave_unpriced()
        given = [figure for figure in (row.quantity, row.rate, row.amount) if figure is not None]
        if is_summary_row(row, self.totals):
            return self._summary(row)
        if row.unreadable and (given or (row.unit and re.search(r"[\d#]", row.words(row.unreadable[0])))):
            return self._unreadable(row)
        if not (any(given) or row.label) and (row.value("number") or 0) > LARGEST_ITEM_NUMBER:
            return self._leave_out(row, _("is a figure alone"))
        if not any(given) and (row.quantity is None or row.rate is None):
            return self._text(row)
        if row.quantity is not None and row.rate is not None:
            return self._item(row)
        if not row.amount:
            return self._incomplete(row)
        if len(given) == 1 and not (row.number or row.unit or self.outline.awaits_price):
            return self._leave_out(row, _("has only an amount"))
        return self._item(row)

    def _summary(self, row: SheetRow, kind: RowKind | None = None) -> None:
        self.outline.close()
        beyond = [figure.value for n, figure in row.figures.items() if n >= row.at.get("rate", 0)]
        value = beyond[-1] if row.amount is None and len(row.figures) == len(beyond) == 1 else row.amount
        if value is None and "amount" not in row.at and row.quantity and row.rate and row.unit:
            value = row.quantity * row.rate / (100 if "%" in row.unit else 1)
        if value is not None:
            kind = self.totals.add_row(row.place, row.label or _("Total"), value, row.beside, kind)
        self.marking.mark(row.index, kind or RowKind.TOTAL)

    def _text(self, row: SheetRow) -> None:
        items, follows = self.reading.items, row.index == self._last_item_row + 1
        self.marking.mark(row.index, RowKind.HEADING)
        if items and not row.number and len(row.label) < 40 and PART_RATE.search(row.label):
            items[-1].part_rate = True
        elif follows and not row.number and row.text[:1].islower() and not re.match(r"\w{1,4}\)", row.text):
            items[-1].description += f" {row.text}"
            self._last_item_row = row.index
        elif row.number or (row.text and not (len(row.text) < 25 and is_summary(row.text))):
            self.outline.add_text(row.number, row.text)

    def _unreadable(self, row: SheetRow) -> None:
        key = row.unreadable[0]
        if row.unreadable == ["amount"] and row.quantity is not None and row.rate is not None:
            message = _("%(place)s: the amount “%(text)s” is not a number, so quantity × rate is taken.")
            self.reading.cautions.append(message % {"place": row.place, "text": row.words(key)[:40]})
            return self._item(row)
        if not row.amount and UNPRICED.search(row.words(key)):
            return self._incomplete(row)
        self.outline.add_text(row.number, row.text)
        message = _("“%s” is not a number, so this row cannot be read. Write it as 1,23,456.78.")
        raise row.sheet.error(row.index, row.at[key], message % row.words(key)[:40])

    def _incomplete(self, row: SheetRow) -> None:
        self._text(row)
        if row.quantity is not None:
            self._unpriced = row
        else:
            self._leave_out(row, _("has a rate but no quantity"))

    def _leave_unpriced(self) -> None:
        if self._unpriced:
            self._leave_out(self._unpriced, _("has a quantity but no rate"))
        self._unpriced = None

    def _leave_out(self, row: SheetRow, why: str) -> None:
        words = {"place": row.place, "text": (row.text or row.label or row.number)[:60], "why": why}
        self.reading.left_out.append(_("%(place)s: “%(text)s” %(why)s, and is left out.") % words)
        self.marking.mark(row.index, RowKind.LEFT_OUT, _("The row %s") % why)

    def _item(self, row: SheetRow, unit: str = "") -> None:
        item = priced_item(row, self.reading.cautions)
        item.unit = unit or item.unit
        closes = not row.number and self.outline.awaits_price and is_sum_of_quantities(row)
        if row.is_uncoded and not self.outline.awaits_price:
            self.outline.leave_priced()
        self.outline.add_item(item, row.number, "" if closes else row.text)
        item.description = item.description or row.remarks
        self.reading.items.append(item)
        self.totals.add_item(item.amount, item.part, item.amount_given)
        self.marking.mark(row.index, RowKind.ITEM)
        self._last_item_row = row.index
