"""Whatever is done to a file's cells and marks, it is read or refused in words, and can be previewed."""

import os
import random
from contextlib import suppress

import pytest

from common.sheets import Choices, Review, RowKind, SheetError, read_sheets
from common.sheets.account import account_for
from common.sheets.grid import grid_of
from contracts import item_sheets
from indices.readers import Answers, columns, read_rates
from tests.sheets.making import SAMPLES

ODD = [
    None,
    None,
    "NA",
    "#REF!",
    "0",
    "-5",
    "Total",
    "2023-24",
    "Apr",
    "1/13/2025",
    "x",
    "*",
    "Rate",
    "Date",
    "18%",
]
ROUNDS = int(os.environ.get("ROUNDS", 12))


def damaged(sheets, importer, dice):
    sheets = [type(sheet)(sheet.name, [list(row) for row in sheet.rows]) for sheet in sheets]
    choices = Choices(answers=["leave-out", "month-first", "year-begins", "places", "april-to-march"])
    for _change in range(dice.randint(1, 5)):
        number = dice.randrange(len(sheets))
        rows = sheets[number].rows
        row, column, other = dice.randrange(len(rows)), dice.randrange(len(rows[0])), dice.choice(rows)
        match dice.randrange(6):
            case 0 | 1:
                rows[row][column] = dice.choice([*ODD, *other])
            case 2:
                rows.insert(row, list(other))
            case 3:
                choices.rows[f"{number}:{row}"] = dice.choice(importer.row_kinds)
            case 4:
                choices.columns[f"{number}:*:{column}"] = dice.choice(
                    ["left_out", *(c.key for c in importer.columns)]
                )
            case 5:
                choices.sheets.append(number)
    return Review(sheets, choices)


@pytest.mark.django_db
@pytest.mark.parametrize("path", sorted(SAMPLES.iterdir()), ids=lambda path: path.stem)
@pytest.mark.slow
def test_what_is_marked_as_read_is_what_was_read(path):
    sheets, dice = read_sheets(path.read_bytes()), random.Random(path.name)
    importer = item_sheets.IMPORTER if path.name.startswith("items") else columns.IMPORTER
    for _round in range(ROUNDS):
        review = damaged(sheets, importer, dice)
        with suppress(SheetError):
            if importer is columns.IMPORTER:
                answers = Answers(place="Sampletown", source=dice.choice(["", "", "sail", "wage", "boce"]))
                issues = read_rates(review.sheets, "file", answers, review).issues
                read = sum(len(one.quotes) for issue in issues for one in issue.listed.values())
                assert 0 < read <= sum(marking.count for marking in review.taken)
            else:
                reading = item_sheets.read_items(review.sheets, review=review)
                marks = [mark for marking in review.taken for mark in marking.rows.values()]
                assert (
                    marks.count((RowKind.ITEM, ""))
                    <= len(reading.items)
                    == sum(m.count for m in review.taken)
                )
        assert all(one.reason for one in account_for(review).left_out)
        assert all(grid_of(marking, importer, "", "")["blocks"] for marking in review.taken if marking.count)
