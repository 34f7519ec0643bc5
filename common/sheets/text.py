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
from common.sheets.errors import SheetError
from common.sheets.web_page import table_rows

MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
NOT_TEXT = (
    b"%PDF",
    b"\x89PNG",
    b"\xff\xd8\xff",
    b"GIF8",
    b"II*\0",
    b"MM\0*",
    b"\x1f\x8b",
    b"Rar!",
    b"7z\xbc",
)
DELIMITERS = "\t;|,"  # A tie goes to the earlier, since commas also stand inside numbers.
SAMPLE_ROWS = 200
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
    if text.lstrip()[:1] == "<" and re.search(r"<table\b", text, re.IGNORECASE):
        return table_rows(text), ""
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


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    number = 0
    while True:
        start, number = lines.tell(), number + 1
        try:
            yield from islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True), 1)
        except csv.Error:
            lines.seek(start)
            yield _loosely_quoted(lines.readline().rstrip("\r\n"), delimiter, number)
        if lines.tell() == start:
            return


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
        _(
            "This is not a spreadsheet. Use an Excel (.xls, .xlsx), OpenDocument (.ods) or CSV file; "
            "figures in a PDF or a scan have to be typed or pasted."
        )
    )
