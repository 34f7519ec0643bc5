"""The one reader of files and pasted cells, which every importer uses. See docs/files.md."""

from common.sheets.cells import Cell, heading_key, is_absent, to_day, to_month, to_number, to_text
from common.sheets.choices import Choices, RowKind
from common.sheets.errors import Problems, Question, SheetError, TableNotFound
from common.sheets.reader import read_paste, read_sheets
from common.sheets.review import Marking, Review
from common.sheets.sheet import Sheet, column_letter
from common.sheets.table import Column, Layout, Row, Table, find_table, find_tables

__all__ = [
    "Cell",
    "Choices",
    "Column",
    "Layout",
    "Marking",
    "Problems",
    "Question",
    "Review",
    "Row",
    "RowKind",
    "Sheet",
    "SheetError",
    "Table",
    "TableNotFound",
    "column_letter",
    "find_table",
    "find_tables",
    "heading_key",
    "is_absent",
    "read_paste",
    "read_sheets",
    "to_day",
    "to_month",
    "to_number",
    "to_text",
]
