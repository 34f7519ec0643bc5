"""Remembering an office's choices for its next file of the same shape: the same sheets and headings."""

import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from common.models import RememberedChoices
from common.sheets.cells import Cell, heading_key, is_figure, to_month
from common.sheets.choices import GO_ON, Choices
from common.sheets.sheet import Sheet
from common.sheets.table import HEADING_ROWS


def recall(office: int, kind: str, sheets: Sequence[Sheet]) -> dict[str, Any]:
    """What a new upload's `answers` begin with. `kind` tells one importer from another."""
    tops = [_heading_row(sheet) for sheet in sheets]
    headings = [(sheet.name, _headings(sheet.rows[top])) for sheet, top in zip(sheets, tops, strict=True)]
    shape = hashlib.sha256(repr((kind, headings)).encode()).hexdigest()
    answers: dict[str, Any] = {"shape": {"office": office, "shape": shape, "tops": tops}}
    earlier = RememberedChoices.objects.filter(office=office, shape=shape).first()
    if earlier is None:
        return answers
    choices, layout = Choices(**earlier.choices["choices"]), earlier.choices["layout"]
    names = row_names(sheets) if choices.rows else {}
    choices.rows = {place: choices.rows[name] for place, name in names.items() if name in choices.rows}
    if layout:
        sheet, first_row = sheets[layout["sheet"]], layout["first_row"] + tops[layout["sheet"]]
        if 0 <= first_row < len(sheet.rows) and max(layout["positions"].values()) < sheet.width:
            answers["layout"] = layout | {"first_row": first_row}
    return answers | {
        "choices": asdict(choices),
        "row_names": {place: names[place] for place in choices.rows},
        "recalled": bool(choices or layout),
        "said_before": earlier.choices["said"],
    }


def keep(answers: Mapping[str, Any]) -> None:
    """Once a file is imported. Rows are known by their words, since the next file's may lie elsewhere."""
    if "shape" not in answers:
        return
    choices, names = Choices(**answers.get("choices", {})), answers.get("row_names", {})
    choices.rows = {names[place]: kind for place, kind in choices.rows.items() if place in names}
    choices.answers = [answer for answer in choices.answers if answer != GO_ON]
    if layout := answers.get("layout"):
        layout = layout | {"first_row": layout["first_row"] - answers["shape"]["tops"][layout["sheet"]]}
    RememberedChoices.objects.update_or_create(
        office=answers["shape"]["office"],
        shape=answers["shape"]["shape"],
        defaults={"choices": {"choices": asdict(choices), "layout": layout, "said": answers.get("said", {})}},
    )


def row_names(sheets: Sequence[Sheet]) -> dict[str, str]:
    """By "sheet:row", for each row whose words no other row of its sheet has."""
    names = {
        f"{number}:{row}": f"{number}:{words[:300]}"
        for number, sheet in enumerate(sheets)
        for row, cells in enumerate(sheet.rows)
        if (words := "".join(heading_key(cell) for cell in cells if cell and not is_figure(cell)))
    }
    counts = Counter(names.values())
    return {place: name for place, name in names.items() if counts[name] == 1}


def _heading_row(sheet: Sheet) -> int:
    """The first of the rows with most words and no figure, or else the first of the fullest."""

    def promise(row: int) -> tuple[int, int]:
        cells = sheet.rows[row]
        words = 0 if any(map(is_figure, cells)) else sum(map(_is_words, cells))
        return words * (words > 1), sum(cell is not None for cell in cells)

    return max(range(min(len(sheet.rows), HEADING_ROWS)), key=promise)


def _headings(cells: Sequence[Cell]) -> list[tuple[int, str]]:
    """Without dates, which change from one file to the next. A table with no headings has only its kinds."""
    if any(map(is_figure, cells)):
        return [(column, str(is_figure(cell))) for column, cell in enumerate(cells) if cell is not None]
    words = ((column, heading_key(cell)) for column, cell in enumerate(cells) if _is_words(cell))
    return [(column, key) for column, key in words if sum(map(str.isdigit, key)) < 4]


def _is_words(cell: Cell) -> bool:
    try:
        to_month(cell)
    except ValueError:
        return not is_figure(cell)
    return False
