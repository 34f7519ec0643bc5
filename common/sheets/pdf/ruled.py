"""The rows of a table whose cells have lines round them."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace

from .runs import Box, Run, lines_of, text_of, whole_rows

SAME_EDGE = 3  # Points.


@dataclass
class RuledTable:
    cells: list[Box]
    runs: list[Run]

    @property
    def top(self) -> float:
        return min(cell[1] for cell in self.cells)

    @property
    def edges(self) -> list[float]:
        return sorted({cell[0] for cell in self.cells})

    def edges_after(self, earlier: list[float]) -> list[float]:
        """The columns of the table before it, if it goes on with them: its own cells may be merged."""
        same = all(any(abs(edge - other) <= SAME_EDGE for other in earlier) for edge in self.edges)
        return earlier if same else self.edges

    def rows(self, edges: list[float]) -> list[list[str]]:
        """A merged cell's text is in its first row and column, as in a spreadsheet."""
        grid = {top: [list[Run]() for _edge in edges] for top in sorted({cell[1] for cell in self.cells})}
        for run in self.runs:
            if cell := cell_holding(self.cells, run):
                grid[cell[1]][column_at(edges, cell[0])].append(run)
        return [[text_of(cell) for cell in row] for cells in grid.values() for row in _parted(cells)]

    def spills_from(self, other: "RuledTable") -> bool:
        """A sheet too wide for its paper prints its last columns on later pages, in rows as high."""
        ours, theirs = (sorted({cell[1] for cell in table.cells}) for table in (self, other))
        is_level = len(ours) == len(theirs) > 1 and all(
            abs(a - b) < 1 for a, b in zip(ours, theirs, strict=True)
        )
        rights = [max(cell[2] for cell in table.cells) for table in (self, other)]
        return is_level and abs(rights[0] - rights[1]) > SAME_EDGE

    def add_beside(self, other: "RuledTable") -> None:
        shift = max(cell[2] for cell in self.cells) - other.edges[0]
        tops = dict(zip(*(sorted({cell[1] for cell in table.cells}) for table in (other, self)), strict=True))
        self.cells += [
            (left + shift, tops[top], right + shift, bottom) for left, top, right, bottom in other.cells
        ]
        self.runs += [replace(run, left=run.left + shift, right=run.right + shift) for run in other.runs]


def cell_holding(cells: Sequence[Box], run: Run) -> Box | None:
    start = min(run.left + run.size / 2, (run.left + run.right) / 2)
    return next((c for c in cells if c[1] <= run.middle < c[3] and c[0] <= start < c[2]), None)


def column_at(edges: Sequence[float], left: float) -> int:
    return max(bisect_right(edges, left + SAME_EDGE) - 1, 0)


def _parted(cells: list[list[Run]]) -> list[list[list[Run]]]:
    """Many forms rule their columns but not their rows, so that one cell holds a column of figures."""
    if not any(sum(run.is_number for run in cell) > 1 and _all_numbers(cell) for cell in cells):
        return [cells]
    column_of = {id(run): column for column, cell in enumerate(cells) for run in cell}
    return [
        [[run for run in line if column_of[id(run)] == column] for column in range(len(cells))]
        for line in whole_rows(lines_of(run for cell in cells for run in cell), column_of)
    ]


def _all_numbers(cell: list[Run]) -> bool:
    return " " in text_of(cell) and len(lines_of(cell)) > 1 and 2 * sum(r.is_number for r in cell) > len(cell)
