"""The options by which a command makes the choices that the preview offers, and how it asks a question."""

import json
import re
from argparse import ArgumentParser
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, OutputWrapper

from common.sheets import limits
from common.sheets.account import account_for
from common.sheets.cells import is_figure
from common.sheets.choices import LEFT_OUT, Choices, RowKind
from common.sheets.errors import Question, SheetError, TableNotFound
from common.sheets.review import Review
from common.sheets.sheet import Sheet, column_letter
from common.sheets.table import Column

ASKED = 3  # The exit status.
COLUMNS_OFFERED, MARKS_OFFERED = 12, 6  # As choices. The option takes any.
_PLACE = re.compile(r"(?:(.+)!)?([A-Za-z]{1,3}|\d{1,6})=([\w-]+)", re.ASCII)


def add_choice_options(parser: ArgumentParser) -> None:
    for option, metavar, words in (
        ("--sheet", "NAME", "a sheet to read; repeat it for parts"),
        ("--answer", "CHOICE", "one of the choices of a question that the command has asked"),
        ("--column", "[SHEET!]D=MARK", "what a column holds, or left-out"),
        ("--row", "[SHEET!]14=MARK", "item, heading, total, tax, working or left-out"),
    ):
        parser.add_argument(option, action="append", default=[], metavar=metavar, help=words)


def content_of(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(limits.MAX_FILE_MB * 2**20 + 1)


def review_for(sheets: Sequence[Sheet], options: Mapping[str, Any], columns: Sequence[Column]) -> Review:
    choices = Choices([_number_of(name, sheets) for name in options["sheet"]], answers=options["answer"])
    letters = {column_letter(n): f"*:{n}" for n in range(max(sheet.width for sheet in sheets))}
    rows = {
        str(n + 1): str(n) for n in range(max(len(sheet.rows) for sheet in sheets) * bool(options["row"]))
    }
    for option, marks, places, allowed in (
        ("column", choices.columns, letters, [*(column.key for column in columns), LEFT_OUT]),
        ("row", choices.rows, rows, [kind.value for kind in RowKind if kind != RowKind.UNREADABLE]),
    ):
        for text in options[option]:
            found = _PLACE.fullmatch(text)
            if not found or found[2].upper() not in places or found[3].replace("-", "_") not in allowed:
                raise CommandError(
                    f"--{option} {text}: give a {option} of the sheet, =, and one of {', '.join(allowed)}."
                )
            for sheet in [_number_of(found[1], sheets)] if found[1] else choices.sheets or range(len(sheets)):
                marks[f"{sheet}:{places[found[2].upper()]}"] = found[3].replace("-", "_")
    return Review(sheets, choices)


def _number_of(name: str, sheets: Sequence[Sheet]) -> int:
    names = [sheet.name for sheet in sheets]
    alike = [
        number for number, other in enumerate(names) if other.strip().casefold() == name.strip().casefold()
    ]
    if name not in names and len(alike) != 1:
        known = ", ".join(f"“{other}”" for other in names if other) or "one sheet, with no name"
        raise CommandError(f"There is no sheet “{name}” with anything in it. The file has {known}.")
    return names.index(name) if name in names else alike[0]


def asked(question: Question, stdout: OutputWrapper, option: str = "") -> CommandError:
    """Prints the question, and gives the error to raise."""
    leads = [
        f"“{choice}”: {words.rstrip('.')}." for choice, words in question.choices.items() if words != choice
    ]
    text = " ".join([*question.messages, *leads, f"(Option --{option or question.answer}.)"])
    stdout.write(json.dumps({"question": text, "choices": list(question.choices)}, ensure_ascii=False))
    return CommandError(text, returncode=ASKED)


@contextmanager
def asking_for_columns(review: Review, columns: Sequence[Column]) -> Iterator[None]:
    """Asks what the browser's "which column is which" does, unless the file has no figure at all."""
    try:
        yield
    except TableNotFound as refusal:
        raise _which_columns(refusal, review, columns) from None


def _which_columns(refusal: TableNotFound, review: Review, columns: Sequence[Column]) -> SheetError:
    sheets = [one.sheet for one in review.ticked or review.markings]
    sheet = next((one for one in sheets if any(is_figure(cell) for row in one.rows for cell in row)), None)
    if sheet is None or isinstance(refusal, Question):
        return refusal
    filled = [n for n in range(sheet.width) if any(row[n] is not None for row in sheet.rows)][
        :COLUMNS_OFFERED
    ]
    marks = [f"{column_letter(n)}={column.key}" for n in filled for column in columns[:MARKS_OFFERED]]
    return Question(
        "column", f"{refusal.messages[0]} Which column is which?", dict(zip(marks, marks, strict=True))
    )


def account_as_json(review: Review) -> dict[str, Any]:
    account = account_for(review)
    left_out = [
        {
            "sheet": one.marking.sheet.name,
            "reason": one.reason,
            "figures": one.count,
            "rows": [n + 1 for n in one.rows[:100]],
        }
        for one in account.left_out
    ]
    return {"used": account.used, "left_out": left_out}
