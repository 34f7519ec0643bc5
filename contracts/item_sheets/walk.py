"""Going down a table, and telling items from headings, notes and totals."""

import re

from django.utils.translation import gettext as _

from common.sheets import SheetError
from contracts.item_sheets.figures import agree, is_lump_sum, is_unit
from contracts.item_sheets.found import SheetReading
from contracts.item_sheets.outline import Outline
from contracts.item_sheets.row import PART_RATE, SheetRow, priced_item
from contracts.item_sheets.sections import Section
from contracts.item_sheets.totals import PERCENT, Totals, is_summary

UNPRICED = re.compile(r"only|requi|actual|delet|free|q\.?r\.?o|^r\.?o\.?$", re.IGNORECASE)


class Walk:
    """Reads the tables of one sheet, in order, into one reading."""

    def __init__(self, reading: SheetReading) -> None:
        self.reading, self.outline, self.totals = reading, Outline(), Totals(reading)
        self._unpriced: SheetRow | None = None  # A quantity whose rate may be on the next row.
        self._last_item_row = -2

    def read(self, section: Section, at: dict[str, int]) -> None:
        self.outline.numbers_in_text = "number" not in at
        for index in section.rows:
            try:
                self._take(SheetRow(section, index, at))
            except SheetError as fault:
                self.reading.faults += fault.messages
        self._leave_unpriced()

    def _take(self, row: SheetRow) -> None:
        waiting = self._unpriced
        if waiting and row.prices(waiting):
            row.quantity, self._unpriced = waiting.quantity, None
            return self._item(row, waiting.unit)
        self._leave_unpriced()
        given = [figure for figure in (row.quantity, row.rate, row.amount) if figure is not None]
        if self._is_summary(row):
            return self._summary(row)
        if row.unreadable and (given or (row.unit and re.search(r"[\d#]", row.words(row.unreadable[0])))):
            return self._unreadable(row)
        if not any(given) and (row.quantity is None or row.rate is None):
            return self._text(row)
        if row.quantity is not None and row.rate is not None:
            return self._item(row)
        return self._item(row) if row.amount else self._incomplete(row)

    def _is_summary(self, row: SheetRow) -> bool:
        if row.quantity is not None and row.rate is not None:
            if row.unit:
                return False
            if row.amount and not agree(row.quantity, row.rate, row.amount):  # Every column added up.
                unnamed = not (row.label or row.number) and self.totals.explains(row.amount)
                if unnamed or is_summary(row.label):
                    return True
            # "Add 18% GST | 1,00,000 | 18 | 18,000" has three figures, but no unit.
            return bool(PERCENT.search(row.label)) and is_summary(row.label)
        if is_summary(row.label):
            has_figure = bool(row.figures.keys() - {row.at.get("number")})
            return has_figure and not (row.text and (is_unit(row.unit) or is_lump_sum(row.unit)))
        if row.amount is None or row.rate is not None or is_lump_sum(row.unit):
            return False
        if row.number and row.text:  # A lump sum, unless it repeats a subtotal, as an abstract does.
            return row.quantity is None and self.totals.has_stated(row.amount)
        return self.totals.explains(row.amount)

    def _summary(self, row: SheetRow) -> None:
        self.outline.close()
        beyond = [figure.value for n, figure in row.figures.items() if n >= row.at.get("rate", 0)]
        value = beyond[-1] if row.amount is None and len(row.figures) == len(beyond) == 1 else row.amount
        if value is not None:
            self.totals.add_row(row.place, row.label or _("Total"), value, row.rate or row.quantity)

    def _text(self, row: SheetRow) -> None:
        items, follows = self.reading.items, row.index == self._last_item_row + 1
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
            self.reading.doubts.append(message % {"place": row.place, "text": row.words(key)[:40]})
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
            self._leave_out(row, _("%(place)s: “%(text)s” has a rate but no quantity, and is left out."))

    def _leave_unpriced(self) -> None:
        if self._unpriced:
            self._leave_out(
                self._unpriced, _("%(place)s: “%(text)s” has a quantity but no rate, and is left out.")
            )
        self._unpriced = None

    def _leave_out(self, row: SheetRow, message: str) -> None:
        self.reading.left_out.append(message % {"place": row.place, "text": (row.text or row.label)[:60]})

    def _item(self, row: SheetRow, unit: str = "") -> None:
        if (
            row.quantity is None
            and row.rate is None
            and not (row.number or row.unit or self.outline.awaits_price)
        ):
            message = _("%(place)s: “%(text)s” has only an amount, and is left out.")
            return self._leave_out(row, message)
        item = priced_item(row, self.reading.doubts)
        item.unit = unit or item.unit
        self.outline.add_item(item, row.number, row.text)
        self.reading.items.append(item)
        self.totals.add_item(item.amount, item.part, item.amount_given)
        self._last_item_row = row.index
