"""The rows of the tables in a web page, which is what many portals' "Export to Excel" gives."""

from collections.abc import Iterator
from html.parser import HTMLParser

from common.sheets.limits import MAX_COLUMNS

CHUNK = 2**16


def table_rows(page: str) -> Iterator[list[str]]:
    parser = _Tables()
    for start in range(0, len(page), CHUNK):  # In pieces, so that the reader's limits can stop it early.
        parser.feed(page[start : start + CHUNK])
        yield from parser.rows
        parser.rows = []
    parser.handle_endtag("table")
    yield from parser.rows


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.row: list[str] = []
        self.cell: int | None = None  # The column being read.
        self.covered: dict[int, int] = {}  # For each column, how many rows a merged cell still covers.

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.handle_endtag(tag)
        elif tag in ("td", "th") and len(self.row) <= MAX_COLUMNS:
            while len(self.row) in self.covered:
                self.row.append("")
            self.cell = len(self.row)
            across, down = (_span(dict(attrs).get(name)) for name in ("colspan", "rowspan"))
            self.row += [""] * across
            self.covered |= dict.fromkeys(range(self.cell, len(self.row)), down)
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self.cell = None
        if tag in ("tr", "table") and self.row:
            self.rows.append([" ".join(cell.split()) for cell in self.row])
            self.row = []
            self.covered = {column: left - 1 for column, left in self.covered.items() if left > 1}

    def handle_data(self, data: str) -> None:
        if self.cell is not None:
            self.row[self.cell] += data


def _span(text: str | None) -> int:
    return max(int(text), 1) if text and text.isdecimal() and len(text) < 4 else 1
