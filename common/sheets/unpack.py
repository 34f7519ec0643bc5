"""Run in a child process: the rows of a workbook.

calamine lays a sheet out in memory, up to 10 crore cells, before anyone can ask its size. A 5 KB file with
one cell far away could thus take gigabytes from the server. Here it meets a limit, and stops only this child.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from xml.etree import ElementTree

import python_calamine as calamine

ERROR_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"[^<>]* t="e"[^<>]*>(?:<f[^<]*(?:</f>)?)?<v>(#[A-Z0-9/!?]+)</v>'
)


def error_cells(content: bytes, sheet_name: str) -> Iterator[tuple[int, int, str]]:
    """Each #REF! and #DIV/0! of an .xlsx sheet. calamine gives them as empty, which would hide the fault."""
    with suppress(zipfile.BadZipFile, KeyError, StopIteration, ElementTree.ParseError):
        archive = zipfile.ZipFile(io.BytesIO(content))
        sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        about = next(sheet.attrib for sheet in sheets if sheet.get("name") == sheet_name)
        link = next(value for key, value in about.items() if key.endswith("}id"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        path = next(one.attrib["Target"] for one in links if one.get("Id") == link)
        xml = archive.read(posixpath.join("/xl", path).lstrip("/"))
        for letters, row, error in ERROR_CELL.findall(xml) if b't="e"' in xml else ():
            column = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
            yield int(row) - 1, column - 1, error.decode()


def unpack(content: bytes, max_sheets: int, max_cells: int) -> object:
    """A list of (name, hidden, rows), or one word for what is wrong."""
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    if len(book.sheet_names) > max_sheets:
        return "large"
    sheets = []
    for number, about in enumerate(book.sheets_metadata):
        if about.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_index(number)
        if sheet.end is None:
            continue
        max_cells -= (sheet.end[0] + 1) * (sheet.end[1] + 1)
        if max_cells < 0:
            return "large"
        hidden = about.visible != calamine.SheetVisibleEnum.Visible
        rows = sheet.to_python(skip_empty_area=False)
        for row, column, error in error_cells(content, about.name):
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = error
        sheets.append((about.name, hidden, rows))
    return sheets


def work(content: bytes, max_sheets: int, max_cells: int) -> object:
    try:
        return unpack(content, max_sheets, max_cells)
    except calamine.PasswordError:
        return "locked"
    except calamine.CalamineError as fault:
        return "large" if "limit exceeded" in str(fault) else "damaged"
