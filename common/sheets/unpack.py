"""Run as a child process: a workbook on standard input, its rows pickled on standard output.

calamine lays a sheet out in memory, up to 10 crore cells, before anyone can ask its size. A 5 KB file with
one cell far away could thus take gigabytes from the server. Here it meets a limit, and stops only this child.
"""

import io
import pickle
import sys
from contextlib import suppress

import python_calamine as calamine


def limit_memory(megabytes: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # Not every system has these limits.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (megabytes * 2**20, megabytes * 2**20))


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
        sheets.append((about.name, hidden, sheet.to_python(skip_empty_area=False)))
    return sheets


def main(megabytes: int, max_sheets: int, max_cells: int) -> None:
    limit_memory(megabytes)
    try:
        answer = unpack(sys.stdin.buffer.read(), max_sheets, max_cells)
    except calamine.PasswordError:
        answer = "locked"
    except MemoryError:
        answer = "large"
    except calamine.CalamineError as fault:
        answer = "large" if "limit exceeded" in str(fault) else "damaged"
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
