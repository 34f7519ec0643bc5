"""Tables kept as text: CSV, pasted cells, and the web pages that portals hand out as ".xls"."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from django.utils.translation import gettext as _

from common.money import parse_number
from common.sheets.errors import SheetError, too_large
from common.sheets.limits import MAX_CELLS, MAX_COLUMNS
from common.sheets.web_page import table_rows

MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
NOT_TEXT = (b"\x1f\x8b", b"Rar!", b"7z\xbc")
DELIMITERS = "\t;|,"  # A tie goes to the earlier, since commas also stand inside numbers.
SAMPLE_ROWS = 200
MOST_DELIMITERS = 50 * MAX_COLUMNS  # In one row. Most may be commas within its cells.
_LINE_END = re.compile(r"\r\n?|\n")
# Excel on Windows saves "CSV" in the PC's code page, which in India is 1252. Each byte that is not UTF-8 is
# read so, which also serves a file pieced together from both.
CODE_PAGE = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def decode(content: bytes) -> str:
    if content.startswith(NOT_TEXT):
        raise _not_a_table()
    try:
        decoded = content.decode(_encoding(content))
    except UnicodeDecodeError:
        decoded = content.decode("utf-8", "surrogateescape").translate(CODE_PAGE)
    decoded = decoded.rstrip("\0\x1a").lstrip("\ufeff")
    start = decoded[:5000]
    if len(re.findall(r"[\x00-\x08]", start)) > len(start) / 100:
        raise _not_a_table()
    return decoded


def split(text: str) -> tuple[Iterable[list[str]], str]:
    """The rows, and the character that parted their cells."""
    if re.match(r"\s*<", text) and re.search(r"<table\b", text, re.IGNORECASE):
        return table_rows(text), ""
    if max(text.count("\n"), text.count("\r")) > MAX_CELLS:
        raise too_large()
    if declared := re.match(r'"?sep=([^\r\n"])"?[\r\n]+', text):
        return _rows(text[declared.end() :], declared[1]), declared[1]
    delimiter = _delimiter(text[:200_000])
    return _rows(text, delimiter), delimiter


def _encoding(content: bytes) -> str:
    for mark, encoding in MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    if start[1::2].count(0) > len(start) / 4:
        return "utf-16-le"
    return "utf-16-be" if start[::2].count(0) > len(start) / 4 else "utf-8"


def _delimiter(sample: str) -> str:
    """The one that gives the most rows of one width."""
    if all(_is_number(line) for line in sample.splitlines()[:SAMPLE_ROWS] if line.strip()):
        return "\t"  # One pasted column of 1,23,456s.

    def agreement(delimiter: str) -> int:
        try:
            rows = list(islice(csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter), SAMPLE_ROWS))
        except csv.Error:
            return 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        # Hardly anything but a table has tabs or semicolons on most lines, however ragged they are.
        return max(widths.values(), default=0) if delimiter == "," else widths.total()

    return max(DELIMITERS, key=agreement)


def _is_number(text: str) -> bool:
    try:
        parse_number(text)
    except ValueError:
        return False
    return True


class _Lines:
    """Feeds the csv module, which would build a row of any width before its width could be refused."""

    def __init__(self, text: str, delimiter: str) -> None:
        self.text, self.delimiter = text, delimiter
        self.at = self.cells = 0

    def __iter__(self) -> "_Lines":
        return self

    def __next__(self) -> str:
        if self.at >= len(self.text):
            raise StopIteration
        end = _LINE_END.search(self.text, self.at)
        stop, after = end.span() if end else (len(self.text), len(self.text))
        line, self.at = self.text[self.at : stop], after
        if line.endswith(self.delimiter * 20):  # Excel pads rows out to the last column ever touched.
            line = line.rstrip(self.delimiter)
        self.cells += line.count(self.delimiter)
        if self.cells > MOST_DELIMITERS:
            raise too_large()
        return line + "\n"


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    lines, number = _Lines(text, delimiter), 0
    while lines.at < len(text):
        start, number, lines.cells = lines.at, number + 1, 0
        try:
            yield from islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True), 1)
        except csv.Error:
            lines.at, lines.cells = start, 0
            yield _loosely_quoted(next(lines).rstrip("\n"), delimiter, number)


def _loosely_quoted(line: str, delimiter: str, number: int) -> list[str]:
    """A row with stray quotation marks is read alone, so that it cannot swallow the rows below."""
    if len(line) > csv.field_size_limit():
        raise SheetError(_("Row %s is too long to be a row of a table.") % number)
    if delimiter == "\t":  # Excel pastes a cell that begins with a quotation mark as it stands.
        return line.split("\t")
    if line.count('"') % 2:
        raise SheetError(_('Row %s opens a quotation mark (") that is never closed.') % number)
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def _not_a_table() -> SheetError:
    return SheetError(
        _("This is not a spreadsheet. Use an Excel (.xls, .xlsx), OpenDocument (.ods), CSV or PDF file.")
    )
