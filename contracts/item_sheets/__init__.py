"""Reading the priced items out of an office's own BOQ or bill, however it is laid out."""

from contracts.item_sheets.found import SheetItem, SheetReading
from contracts.item_sheets.headings import COLUMNS, IMPORTER
from contracts.item_sheets.workbook import read_items

__all__ = ["COLUMNS", "IMPORTER", "SheetItem", "SheetReading", "read_items"]
