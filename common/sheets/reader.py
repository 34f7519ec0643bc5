"""Bytes to sheets. The content decides the format: people rename files, and portals mislabel them."""

import io
import pickle
import subprocess
import sys
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from django.utils.translation import gettext as _

from common.money import grouped
from common.sheets import limits, text
from common.sheets.cells import Cell, clean
from common.sheets.errors import SheetError
from common.sheets.sheet import Sheet

ZIP = b"PK\x03\x04"
OLD_EXCEL = b"\xd0\xcf\x11\xe0"
ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
RawRows = Iterable[Sequence[object]]


def read_sheets(content: bytes) -> list[Sheet]:
    """Each sheet that holds anything, hidden ones last. Raises SheetError."""
    if len(content) > limits.MAX_FILE_MB * 2**20:
        raise SheetError(_("The file is larger than the limit of %s MB.") % limits.MAX_FILE_MB)
    if content.startswith((ZIP, OLD_EXCEL)):
        unpacked = sorted(_unpack(content), key=lambda sheet: sheet[1])
        sheets = [Sheet(name, _tidy(rows), hidden=hidden) for name, hidden, rows in unpacked]
    else:
        rows, delimiter = text.split(text.decode(content))
        sheets = [Sheet("", _tidy(rows), semicolons=delimiter == ";")]
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        raise SheetError(_("There is nothing in it: every cell is empty."))
    return sheets


def read_paste(pasted: str) -> Sheet:
    return read_sheets(pasted.encode("utf-8-sig", "replace"))[0]


def _unpack(content: bytes) -> list[tuple[str, bool, RawRows]]:
    if content.startswith(ZIP):
        _check_archive(content)
    bounds = (limits.MAX_UNPACKING_MB, limits.MAX_SHEETS, limits.MAX_CELLS)
    command = [sys.executable, "-P", str(Path(__file__).with_name("unpack.py")), *map(str, bounds)]
    try:
        child = subprocess.run(
            command, input=content, capture_output=True, timeout=limits.MAX_UNPACKING_SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        raise _too_large() from None
    if child.returncode:
        raise _too_large() if child.returncode < 0 or b"MemoryError" in child.stderr else _damaged()
    answer = pickle.loads(child.stdout)
    if isinstance(answer, list):
        return answer
    if answer == "locked" or ENCRYPTED in content:
        raise SheetError(_("The workbook has a password. Save a copy without one, and use that."))
    raise _too_large() if answer == "large" else _damaged()


def _check_archive(content: bytes) -> None:
    try:
        size = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(content)).infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise _damaged() from None
    if size > limits.MAX_UNPACKED_MB * 2**20:
        raise SheetError(_("The file unpacks to more than the limit of %s MB.") % limits.MAX_UNPACKED_MB)


def _tidy(raw: RawRows) -> list[list[Cell]]:
    """Clean cells in rows of one length, without the empty rows and columns at the far ends."""
    rows: list[list[Cell]] = []
    width = height = 0
    for cells in raw:
        row = [clean(cell) for cell in cells]
        while row and row[-1] is None:
            row.pop()
        rows.append(row)
        if row:
            width, height = max(width, len(row)), len(rows)
        if height > limits.MAX_ROWS or width > limits.MAX_COLUMNS or width * height > limits.MAX_CELLS:
            raise _too_large()
        if len(rows) > limits.MAX_CELLS:
            raise _too_large()
    del rows[height:]
    for row in rows:
        row.extend([None] * (width - len(row)))
    return rows


def _too_large() -> SheetError:
    return SheetError(
        _(
            "The file is past the limit of %(sheets)s sheets, %(rows)s rows, %(columns)s columns or "
            "%(cells)s cells. If it looks small, a stray cell lies far below or to the right: copy the table "
            "into a new workbook."
        )
        % {
            "sheets": limits.MAX_SHEETS,
            "rows": grouped(limits.MAX_ROWS),
            "columns": grouped(limits.MAX_COLUMNS),
            "cells": grouped(limits.MAX_CELLS),
        }
    )


def _damaged() -> SheetError:
    return SheetError(
        _("The file is damaged, or is not a workbook. Open it in Excel, and save it as .xlsx or CSV.")
    )
