"""Finding the columns of a table that has no lines between them, from how its text is aligned."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from .runs import Run, text_of, whole_rows

Line = list[Run]


@dataclass(eq=False)
class _Column:
    left: float
    right: float
    lines: set[int] = field(default_factory=set)
    has_numbers: bool = False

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
        for runs in whole_rows(page, placed):
            cells: list[list[Run]] = [[] for _column in range(len(columns) or 1)]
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
    fullest = max(map(len, tabular), default=0)
    for number, line in enumerate(tabular):
        # A full line has a cell in every column, even where a heading is set nowhere near its figures.
        is_full = len(line) == len(columns) == fullest and all(
            _home(columns, run) in (None, column) for run, column in zip(line, columns, strict=True)
        )
        for before, run, following in zip([None, *line], line, [*line[1:], None], strict=False):
            if following:
                run.right = min(run.right, following.left)
            free = [column for column in columns if number not in column.lines]
            home = free[0] if is_full else _home(free, run)
            if home is None and before and homes[-1][1].overlap(run) >= run.right - run.left:
                home = homes[-1][1]  # More of the same cell.
            elif home is None:
                columns.append(home := _Column(run.left, run.right))
                columns.sort(key=lambda column: column.left + column.right)
            elif not any(column.overlap(run) > 0 for column in columns if column is not home):
                home.left, home.right = min(home.left, run.left), max(home.right, run.right)
            home.lines.add(number)
            home.has_numbers |= run.is_number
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
        # Figures are mostly set right, so what lies beyond them is the next column's.
        kept, gone = min(pairs, key=lambda pair: (pair[0].has_numbers, pair[1].left - pair[0].right))
        kept.left, kept.right = min(kept.left, gone.left), max(kept.right, gone.right)
        kept.lines |= gone.lines
        kept.has_numbers |= gone.has_numbers
        columns.remove(gone)
        merged = {old: kept if new is gone else new for old, new in merged.items()} | {gone: kept}
    return merged
