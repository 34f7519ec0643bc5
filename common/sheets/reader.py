"""Bytes to sheets. The content decides the format: people rename files, and portals mislabel them."""

import io
import zipfile
from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _

from common.sheets import limits, text
from common.sheets.cells import Cell, clean
from common.sheets.child import in_child
from common.sheets.errors import ScanError, SheetError, too_large
from common.sheets.sheet import Sheet

ZIP = b"PK\x03\x04"
OLD_EXCEL = b"\xd0\xcf\x11\xe0"
ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\0", b"MM\0*")
RawRows = Iterable[Sequence[object]]


def read_sheets(content: bytes) -> list[Sheet]:
    """Each sheet that holds anything, hidden ones last. Raises SheetError."""
    if len(content) > limits.MAX_FILE_MB * 2**20:
        raise SheetError(_("The file is larger than the limit of %s MB.") % limits.MAX_FILE_MB)
    if content.startswith((ZIP, OLD_EXCEL)):
        unpacked = sorted(_unpack(content), key=lambda sheet: sheet[1])
        sheets = [Sheet(name, _tidy(rows), hidden=hidden) for name, hidden, rows in unpacked]
    elif is_pdf(content):
        sheets = [_read_pdf(content)]
    elif content.startswith(PICTURES):
        raise _scan()
    else:
        rows, delimiter = text.split(text.decode(content))
        sheets = [Sheet("", _tidy(rows), semicolons=delimiter == ";")]
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        raise SheetError(_("There is nothing in it: every cell is empty."))
    return sheets


def read_paste(pasted: str) -> Sheet:
    return read_sheets(pasted.encode("utf-8-sig", "replace"))[0]


def sheet_of(rows: RawRows, cautions: list[str]) -> Sheet:
    return Sheet("", _tidy(rows), cautions=cautions)


def _unpack(content: bytes) -> list[tuple[str, bool, RawRows]]:
    if content.startswith(ZIP):
        _check_archive(content)
    answer = in_child("unpack", content, limits.MAX_SHEETS, limits.MAX_CELLS)
    if isinstance(answer, list):
        return answer
    if answer == "locked" or ENCRYPTED in content:
        raise SheetError(_("The workbook has a password. Save a copy without one, and use that."))
    raise too_large() if answer == "large" else _damaged()


def is_pdf(content: bytes) -> bool:
    return content[:1000].lstrip().removeprefix(b"\xef\xbb\xbf").startswith(b"%PDF")


def _read_pdf(content: bytes) -> Sheet:
    """All its pages as one sheet, so that a table runs on across them."""
    answer = in_child("pdf.tables", content, limits.MAX_PDF_PAGES, limits.MAX_CELLS)
    if answer == "locked":
        raise SheetError(_("The PDF has a password. Save a copy without one, and use that."))
    if answer == "large":
        raise SheetError(
            _("The PDF is past the limit of %(pages)s pages, or of %(seconds)s seconds to read. Split it.")
            % {"pages": limits.MAX_PDF_PAGES, "seconds": limits.MAX_UNPACKING_SECONDS}
        )
    if isinstance(answer, str):
        raise SheetError(_("This is not a spreadsheet, nor a PDF that can be opened. Download it again."))
    rows, scanned, over_pictures = answer
    if not rows:
        raise _scan()
    cautions = [
        message % ", ".join(map(str, pages))
        for message, pages in (
            (_("These pages are scans, and nothing on them was read: %s."), scanned),
            (
                _("These pages may be scans that a machine has read. Check each figure on them: %s."),
                over_pictures,
            ),
        )
        if pages
    ]
    return sheet_of(rows, cautions)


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
    width = 0
    for height, cells in enumerate(raw, 1):
        row = [] if cells.count("") == len(cells) else [clean(cell) for cell in cells]
        while row and row[-1] is None:
            row.pop()
        if row:
            width = max(width, len(row))
            if height > limits.MAX_ROWS or width > limits.MAX_COLUMNS or width * height > limits.MAX_CELLS:
                raise too_large()
            rows += [[] for _blank in range(height - 1 - len(rows))]
            rows.append(row[:])  # A copy gives back the room of the empty cells.
        elif height > limits.MAX_CELLS:
            raise too_large()
    for row in rows:
        row.extend([None] * (width - len(row)))
    return rows


def _damaged() -> SheetError:
    return SheetError(
        _("The file is damaged, or is not a workbook. Open it in Excel, and save it as .xlsx or CSV.")
    )


def _scan() -> ScanError:
    return ScanError(_("This is a scan or a picture. It has no text to read, so its figures must be typed."))
