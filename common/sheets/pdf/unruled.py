"""Finding the columns of a table that has no lines between them, from how its text is aligned."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from .runs import Run, text_of

Line = list[Run]
MOST_LINES_IN_A_ROW = 40


@dataclass(eq=False)
class _Column:
    left: float
    right: float
    lines: set[int] = field(default_factory=set)

    def overlap(self, run: Run) -> float:
        """Negative for a gap."""
        return min(self.right, run.right) - max(self.left, run.left)


def is_tabular(line: Line) -> bool:
    return len(line) > 2 or (len(line) == 2 and line[1].is_number)


def continues(earlier: Sequence[Line], page: Sequence[Line]) -> bool:
    """Whether a page's figures stand where those of the pages before it do."""
    known = {
        (edge, round(at / 2) + near)
        for line in earlier[-200:]
        for run in line
        for edge, at in enumerate(_edges(run))
        for near in (-1, 0, 1)
    }
    runs = [run for line in page if is_tabular(line) for run in line]
    aligned = sum(any((edge, round(at / 2)) in known for edge, at in enumerate(_edges(run))) for run in runs)
    return aligned >= 0.7 * len(runs)


def rows_of(pages: Sequence[Sequence[Line]]) -> list[list[str]]:
    lines = [line for page in pages for line in page]
    columns, homes = _columns(lines)
    positions = {column: position for position, column in enumerate(columns)}
    placed = {id(run): positions[home] for run, home in homes}
    for line in lines:
        for run in line:
            if id(run) not in placed:
                placed[id(run)] = positions[_home(columns, run) or _nearest(columns, run)] if columns else 0
    rows = []
    for page in pages:
        for runs in _whole_rows(page, placed):
            cells: list[list[Run]] = [[] for _column in columns or [None]]
            for run in runs:
                cells[placed[id(run)]].append(run)
            rows.append([text_of(cell) for cell in cells])
    return rows


def _edges(run: Run) -> tuple[float, float, float]:
    return run.left, run.right, (run.left + run.right) / 2


def _columns(lines: Sequence[Line]) -> tuple[list[_Column], list[tuple[Run, _Column]]]:
    """The fullest lines of figures come first, and the others are fitted to them."""
    columns: list[_Column] = []
    homes: list[tuple[Run, _Column]] = []
    tabular = [line for line in lines if is_tabular(line)]
    tabular.sort(key=lambda line: (-min(sum(run.is_number for run in line), 2), -len(line)))
    for number, line in enumerate(tabular):
        for before, run, following in zip([None, *line], line, [*line[1:], None], strict=False):
            if following:
                run.right = min(run.right, following.left)
            free = [column for column in columns if number not in column.lines]
            home = _home(free, run)
            if home is None and before and homes[-1][1].overlap(run) >= run.right - run.left:
                home = homes[-1][1]  # More of the same cell.
            elif home is None:
                columns.append(home := _Column(run.left, run.right))
                columns.sort(key=lambda column: column.left + column.right)
            elif not any(column.overlap(run) > 0 for column in columns if column is not home):
                home.left, home.right = min(home.left, run.left), max(home.right, run.right)
            home.lines.add(number)
            homes.append((run, home))
    merged = _merge(columns)
    return columns, [(run, merged.get(home, home)) for run, home in homes]


def _home(columns: Sequence[_Column], run: Run) -> _Column | None:
    """Words that run over several columns belong to the first, and a number to the one that holds most."""
    touched = [column for column in columns if column.overlap(run) > 0]
    if not run.is_number:
        for column in touched:
            if column.overlap(run) > 0.5 * min(column.right - column.left, run.right - run.left):
                return column
    return max(touched, key=lambda column: column.overlap(run), default=None)


def _nearest(columns: Sequence[_Column], run: Run) -> _Column:
    return max(columns, key=lambda column: column.overlap(run))


def _merge(columns: list[_Column]) -> dict[_Column, _Column]:
    """Neighbours that no line fills both of are one: a heading set left, over figures set right."""
    merged: dict[_Column, _Column] = {}
    while pairs := [(a, b) for a, b in pairwise(columns) if not a.lines & b.lines]:
        kept, gone = min(pairs, key=lambda pair: pair[1].left - pair[0].right)
        kept.left, kept.right = min(kept.left, gone.left), max(kept.right, gone.right)
        kept.lines |= gone.lines
        columns.remove(gone)
        merged = {old: kept if new is gone else new for old, new in merged.items()} | {gone: kept}
    return merged


def _whole_rows(lines: Sequence[Line], placed: dict[int, int]) -> list[list[Run]]:
    """Where the drawing goes back up to begin the next cell, the lines that it passes are one row's."""
    line_of = {id(run): number for number, line in enumerate(lines) for run in line}
    drawn = sorted((run for line in lines for run in line), key=lambda run: run.order)
    joined: set[int] = set()  # Each of these lines goes with the one above it.
    for before, run in pairwise(drawn):
        top, bottom = line_of[id(run)], line_of[id(before)]
        if placed[id(run)] > placed[id(before)] and 0 < bottom - top < MOST_LINES_IN_A_ROW:
            numbers = [placed[id(one)] for line in lines[top : bottom + 1] for one in line if one.is_number]
            if len(numbers) == len(set(numbers)):
                joined.update(range(top + 1, bottom + 1))
    rows: list[list[Run]] = []
    for number, line in enumerate(lines):
        if number in joined:
            rows[-1] += line
        else:
            rows.append(list(line))
    return rows
