"""One row of a table, and the item that it prices."""

import re
from decimal import Decimal

from django.utils.translation import gettext as _

from common.money import grouped, round_half_up, rupees
from common.sheets import Cell, is_absent, to_text
from contracts.item_sheets.figures import agree, is_lump_sum
from contracts.item_sheets.found import SheetItem
from contracts.item_sheets.outline import LETTER
from contracts.item_sheets.sections import Section
from contracts.works.refusals import LARGEST

PRICING = ("quantity", "rate", "amount")
PART_RATE = re.compile(r"\b(part|reduced)[ -]*rate|^\W*p\.? ?r\W*$|आंशिक दर", re.IGNORECASE)
BULK_UNIT = re.compile(
    r"%|‰|10|ten\b|hundred|thousand|quintal|qtl|\bm\.?t\b|ton|\bkm\b|\bkl\b", re.IGNORECASE
)


class SheetRow:
    def __init__(self, section: Section, index: int, at: dict[str, int]) -> None:
        self.sheet, self.index, self.at = section.sheet, index, at
        self.cells, self.figures = section.sheet.rows[index], section.figures[index]
        self.place = section.sheet.place(index)
        self.quantity, self.rate, self.amount = (self.value(key) for key in PRICING)
        self.number, self.text = self.words("number"), self.words("description")
        self.lent_unit = self.lent_rate_unit = ""  # From a line of units beside this one.
        unused = [
            (section.headings[column].role, " ".join(cell.split()))
            for column, cell in enumerate(self.cells[: len(section.headings)])
            if isinstance(cell, str) and column not in (*at.values(), *self.figures)
        ]
        spare = [text for role, text in unused if not role]
        by_code = "number" in at and section.headings[at["number"]].role == "code"
        is_words = len(self.number) > 20 or re.search(r"[^\W\d]{4}|\s[^\W\d]", self.number)
        if (
            by_code
            and self.text
            and (len(self.number) > 30 or (is_words and not re.search(r"\d", self.number)))
        ):
            self.number = ""  # A remark, where other rows have their code.
        elif is_words and not self.text:
            self.number, self.text = "", self.number  # A title, merged across.
        elif len(self.number) > 20:
            self.number, self.text = "", self.text if self.is_priced else f"{self.number} {self.text}"
        self.is_uncoded = not self.number and (by_code or bool(self.words("number")))
        letters = (
            LETTER.fullmatch(text) for text in spare if not (text in ("x", "X", "m") and self.dimensions)
        )
        if letter := next(filter(None, letters), None):
            self.number = f"{self.number}({letter[1]})" if self.number else letter[0]
        self.text = self.text if any(map(str.isalnum, self.text)) else ""
        self.remarks = " ".join(text for role, text in unused if role in ("other", "code"))
        named = [text for role, text in unused if role == "description"]
        self.text = self.text or " ".join(named or [text for text in spare if len(text) > 3])

    def cell(self, key: str) -> Cell:
        return self.cells[self.at[key]] if key in self.at else None

    def words(self, key: str) -> str:
        return " ".join(to_text(self.cell(key)).split())

    def value(self, key: str) -> Decimal | None:
        """With any columns that are added to it, which `at` has as "rate+1" and so on."""
        columns = [n for name, n in self.at.items() if name.partition("+")[0] == key and n in self.figures]
        return sum((self.figures[n].value for n in columns), Decimal(0)) if columns else None

    @property
    def is_priced(self) -> bool:
        return self.rate is not None or bool(self.amount)

    @property
    def opens_an_item(self) -> bool:
        return bool(self.number) and not LETTER.fullmatch(self.number)

    @property
    def dimensions(self) -> list[Decimal]:
        """The figures in columns that are not read, such as length and breadth."""
        return [figure.value for n, figure in self.figures.items() if n not in self.at.values()]

    @property
    def beside(self) -> list[Decimal]:
        """What may be a percentage, in a row that is no item."""
        return [figure for figure in (self.rate, self.quantity, *self.dimensions[:2]) if figure]

    def prices(self, above: "SheetRow") -> bool:
        """Whether this row holds only the rate and amount of the quantity above it."""
        if self.number or self.quantity is not None or not (above.quantity and self.rate):
            return False
        return agree(above.quantity, self.rate, self.amount) if self.amount else not self.text

    @property
    def label(self) -> str:
        """All the words in the row, wherever they stand."""
        texts = (cell for n, cell in enumerate(self.cells) if isinstance(cell, str) and n not in self.figures)
        return " ".join(" ".join(dict.fromkeys(texts)).split())

    @property
    def unit(self) -> str:
        beside = (figure.unit for key in PRICING if (figure := self.figures.get(self.at.get(key, -1))))
        lump_sum = (self.words(key) for key in PRICING if is_lump_sum(self.cell(key)))
        units = [self.words("unit"), *beside, self.lent_unit, self.words("rate_unit"), *lump_sum]
        return next(filter(None, units), "")

    @property
    def unreadable(self) -> list[str]:
        """The pricing columns that hold something other than a number."""
        return [
            key
            for key, column in sorted(self.at.items(), key=lambda pair: pair[0][0] == "a")
            if key.partition("+")[0] in PRICING
            and column not in self.figures
            and not is_absent(self.cell(key))
            and not is_lump_sum(self.cell(key))
        ]


def priced_item(row: SheetRow, cautions: list[str]) -> SheetItem:
    """From any two of quantity, rate and amount, or from a lump sum."""
    quantity, rate, amount = row.quantity, row.rate, row.amount or Decimal(0)
    if quantity is None:
        quantity = round_half_up(amount / rate, 6) if rate else Decimal(1)
        if not is_lump_sum(row.unit):
            message = _("%(place)s: no quantity is given, so it is taken as %(figure)s, from the amount.")
            cautions.append(message % {"place": row.place, "figure": grouped(quantity)})
    if rate is None:
        rate = round_half_up(amount / (quantity or 1), 6)
        if quantity != 1:
            message = _("%(place)s: no rate is given, so it is taken as %(figure)s, from the amount.")
            cautions.append(message % {"place": row.place, "figure": rupees(rate)})
    if max(map(abs, (quantity, rate, amount, quantity * rate))) >= LARGEST:
        raise row.sheet.error(row.index, None, _("a figure comes to a lakh crore or more."))
    item = SheetItem(row.place, quantity, rate, amount, row.unit, amount_given=row.amount is not None)
    beside = row.figures.get(row.at.get("rate", -1))
    units = (beside and beside.unit) or row.words("rate_unit") or row.lent_rate_unit or row.unit
    if not item.amount_given:
        bulk = re.search(r"(?<!\d)10{1,3}(?![\d.])|%0|‰|%", units)
        item.per = 1 if not bulk else {"%": 100, "%0": 1000, "‰": 1000}.get(bulk[0]) or int(bulk[0])
        item.amount = item.product
    elif item.disagrees and BULK_UNIT.search(units):
        item.per = next((per for per in (10, 100, 1000) if agree(quantity, rate / per, amount)), 1)
    if item.per > 1:
        cautions.append(
            _("%(place)s: the rate is read as for %(per)s units.") % {"place": row.place, "per": item.per}
        )
    if item.disagrees:
        message = _("%(place)s: the amount is %(amount)s, but %(quantity)s × %(rate)s is %(product)s.")
        figures = {
            "amount": rupees(round_half_up(amount)),
            "quantity": grouped(item.stored_quantity),
            "rate": rupees(item.stored_rate),
        }
        cautions.append(message % {"place": row.place, "product": rupees(item.product), **figures})
    item.part_rate = bool(PART_RATE.search(row.label[-300:]))
    item.agreed_quantity, item.agreed_rate = row.value("agreed_quantity"), row.value("agreed_rate")
    for key in ("part", "kind", "work_class", "sanction", "mb_number", "mb_page"):
        setattr(item, key, row.words(key))
    for key in row.at.keys() & {"measured_on", "executed_on"}:
        setattr(item, key, row.sheet.day(row.index, row.at[key]))
    return item
