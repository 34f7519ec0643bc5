"""A PDF's pages as the rows of one sheet: its tables, and the titles and notes between them."""

import io
import re
from dataclasses import dataclass, field
from typing import Any

import pdfplumber
from pdfminer.pdfdocument import PDFEncryptionError
from pdfplumber.page import Page
from pdfplumber.utils.exceptions import PdfminerException

from . import unruled
from .letters import Letter, ShapesOnly, letters_of
from .ruled import RuledTable, cell_holding, column_at
from .runs import Run, lines_of, runs_of, text_of

FEWEST_LETTERS = 200  # On a page that is mostly a picture. A scanner's stamp or a signature has fewer.
THICKEST_RULE = 3  # Points. Anything thicker is shading.
_PAGE_NUMBER = re.compile(r"(?i)(page\s*(no\.?)?\s*:?\s*)?[-– ]*\d{1,3}[-– ]*((of|/)\s*\d{1,3})?")


@dataclass
class _Page:
    tables: list[RuledTable] = field(default_factory=list)
    lines: list[list[Run]] = field(default_factory=list)  # Outside the tables.


def work(content: bytes, max_pages: int, max_cells: int) -> object:
    """The rows, the pages that are scans, and those whose text lies on a picture. Or a word for a fault."""
    pages: list[_Page] = []
    scanned, over_pictures = [], []
    try:
        with pdfplumber.open(io.BytesIO(content)) as pdf:
            if len(pdf.pages) > max_pages:
                return "large"
            for whole in pdf.pages:
                page = ShapesOnly(pdf, whole.page_obj, whole.page_number)
                drawn = letters_of(page)
                letters = [letter for letter in drawn if not letter.text.startswith("(cid:")]
                covered = sum(image["width"] * image["height"] for image in page.images)
                is_picture = covered > 0.5 * page.width * page.height
                if (is_picture and len(letters) < FEWEST_LETTERS) or 2 * len(letters) < len(drawn):
                    scanned.append(page.page_number)
                else:
                    over_pictures += [page.page_number] * is_picture
                    pages.append(_read(page, letters))
                page.close()
    except PdfminerException as fault:
        return "locked" if isinstance(fault.args[0], PDFEncryptionError) else "damaged"
    _join_spilt_columns(pages)
    for read in pages:
        _open_frames(read)
    _drop_headers_and_footers(pages)
    rows = _rows(pages)
    return "large" if sum(map(len, rows)) > max_cells else (rows, scanned, over_pictures)


def _read(page: Page, letters: list[Letter]) -> _Page:
    ruled = page.filter(_is_rule)
    rules = [(edge["x0"], edge["top"], edge["x1"], edge["bottom"]) for edge in ruled.vertical_edges]
    runs, found = runs_of(letters, rules), _Page()
    for table in ruled.find_tables():
        inside = {id(run): run for run in runs if cell_holding([table.bbox], run)}
        one = RuledTable(list(table.cells), [r for r in inside.values() if cell_holding(table.cells, r)])
        found.tables.append(one)
        taken = set(map(id, one.runs))
        runs = [run for run in runs if id(run) not in taken]
    found.lines = lines_of(runs)
    return found


def _join_spilt_columns(pages: list[_Page]) -> None:
    alone = [page for page in pages if len(page.tables) == 1]
    joins: list[tuple[RuledTable, RuledTable]] = []
    for number, page in enumerate(alone):
        earlier = [other.tables[0] for other in alone[:number] if other.tables]
        homes = [table for table in earlier if page.tables[0].spills_from(table)]
        if homes:
            joins.append(
                (
                    min(homes, key=lambda table: sum(table is home for home, _spilt in joins)),
                    page.tables.pop(),
                )
            )
    for home, spilt in joins:
        home.add_beside(spilt)


def _open_frames(page: _Page) -> None:
    """A frame, or lines between rows alone, says nothing of columns."""
    frames = [table for table in page.tables if len(table.edges) == 1]
    page.tables = [table for table in page.tables if len(table.edges) > 1]
    page.lines = lines_of(run for runs in (*page.lines, *(table.runs for table in frames)) for run in runs)


def _is_rule(shape: dict[str, Any]) -> bool:
    if shape["object_type"] == "rect":
        return bool(shape["stroke"] or min(shape["width"], shape["height"]) <= THICKEST_RULE)
    return shape["object_type"] in ("line", "curve")


def _drop_headers_and_footers(pages: list[_Page]) -> None:
    """Page numbers, and what every page repeats, would break into a table that runs on."""

    def margins(page: _Page) -> list[list[Run]]:
        return [line for line in page.lines[:2] + page.lines[2:][-2:] if len(line) <= 3]

    def words(line: list[Run]) -> str:
        return re.sub(r"(?i)page\W*\d+", "", text_of(line))

    repeated = [{words(line) for line in margins(page) if not unruled.is_tabular(line)} for page in pages]
    everywhere = set.intersection(*repeated) if pages else set()
    for number, page in enumerate(pages):
        ends = page.lines[:1] + page.lines[-1:]
        unwanted = [line for line in margins(page) if number and words(line) in everywhere]
        unwanted += [line for line in ends if _PAGE_NUMBER.fullmatch(text_of(line))]
        page.lines = [line for line in page.lines if not any(line is other for other in unwanted)]


def _rows(pages: list[_Page]) -> list[list[str]]:
    rows: list[list[str]] = []
    edges: list[float] = []
    waiting: list[list[list[Run]]] = []  # Pages of one table without rules.
    for page in pages:
        # A boxed letterhead may stand over a table without rules.
        if sum(map(_figures, page.lines)) > sum(_figures(table.runs) for table in page.tables):
            page = _Page(
                [], lines_of([run for part in (*page.lines, *(t.runs for t in page.tables)) for run in part])
            )
        if page.tables or not unruled.continues([line for lines in waiting for line in lines], page.lines):
            rows += unruled.rows_of(waiting)
            waiting = []
        if not page.tables:
            waiting.append(page.lines)
            continue
        parts: list[RuledTable | list[Run]] = [*page.tables, *page.lines]
        for part in sorted(parts, key=lambda part: part.top if isinstance(part, RuledTable) else part[0].top):
            if isinstance(part, RuledTable):
                edges = part.edges_after(edges)
                rows += part.rows(edges)
            else:
                rows.append(_beside_a_table(part, edges))
    return rows + unruled.rows_of(waiting)


def _figures(runs: list[Run]) -> int:
    return sum(run.is_number for run in runs[1:])


def _beside_a_table(line: list[Run], edges: list[float]) -> list[str]:
    """A total below the rules keeps to its column."""
    if not edges or not _figures(line):
        return [text_of(line)]
    return [text_of(r for r in line if column_at(edges, r.left) == column) for column in range(len(edges))]
