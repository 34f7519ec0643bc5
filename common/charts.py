"""Line charts drawn on the server as SVG, for pages and PDFs. Floats here only place ink."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.template.loader import render_to_string
from django.utils.safestring import SafeString, mark_safe

from common.money import grouped
from common.periods import add_months, month_number, show_day, show_month

Point = tuple[date, Decimal]
# Lines differ by dash as well as colour, for print and for colour-blind readers.
PENS = [
    ("#14508f", ""), ("#b3540a", "7 4"), ("#176438", "2 3"), ("#7a3b96", "9 3 2 3"),
    ("#a4211b", "12 5"), ("#1b2430", "1 5"), ("#00798c", "14 3 2 3 2 3"), ("#8a6d00", "4 2"),
]  # fmt: skip
GUIDE_PEN = ("#55606e", "4 4")
SIZES = {"wide": (760, 280), "narrow": (340, 240)}  # Two drawings, so that a phone's labels stay legible.
SMALL = {"small": (280, 130)}  # One of several, side by side.
TOP, RIGHT, BOTTOM, LETTER = 12, 28, 26, 7


@dataclass(frozen=True)
class Line:
    label: str
    points: Sequence[Point]
    steps: bool = False  # Each value holds until the next, as a dated price does.


@dataclass(frozen=True)
class Marks:
    """Points picked out, such as provisional figures or shortfalls."""

    label: str
    points: Sequence[Point]


@dataclass(frozen=True)
class Guide:
    """A level (a base figure) or a day (a change of base), ruled across the chart."""

    label: str
    at: Decimal | date


def line_chart(
    title: str,
    lines: Sequence[Line],
    *,
    marks: Sequence[Marks] = (),
    guides: Sequence[Guide] = (),
    from_zero: bool = False,
    small: bool = False,
    show_value: Callable[[Decimal], str] = grouped,
) -> SafeString:
    """A <figure> with a caption, a legend and a description for screen readers; empty without points."""
    lines = [Line(line.label, sorted(line.points), line.steps) for line in lines if line.points]
    marks = [group for group in marks if group.points]
    if not lines:
        return mark_safe("")
    points = [point for line in lines for point in line.points] + [p for group in marks for p in group.points]
    days = [day for day, _ in points] + [guide.at for guide in guides if isinstance(guide.at, date)]
    values = [value for _, value in points] + [g.at for g in guides if not isinstance(g.at, date)]
    values += [Decimal(0)] * from_zero
    levels = {level: show_value(level) for level in _levels(values, 3 if small else 5)}
    drawings = [
        _Frame(*size, min(days), max(days), levels).draw(lines, marks, guides) | {"name": name}
        for name, size in (SMALL if small else SIZES).items()
    ]
    description = " ".join(
        f"{line.label}: {show_value(line.points[0][1])} ({show_day(line.points[0][0])}) → "
        f"{show_value(line.points[-1][1])} ({show_day(line.points[-1][0])})."
        for line in lines
    )
    context = {"title": title, "description": description, "drawings": drawings}
    return mark_safe(render_to_string("common/chart.html", context))


def _levels(values: Sequence[Decimal], count: int) -> list[Decimal]:
    """About so many round values that enclose all the others."""
    low, high = Decimal(min(values)), Decimal(max(values))
    rough = ((high - low) or abs(high) / 10 or Decimal(4)) / count
    step = next(s for n in (1, 2, 5, 10) if (s := Decimal(n).scaleb(rough.adjusted())) >= rough)
    first, last = math.floor(low / step), math.ceil(high / step)
    return [step * n for n in range(first, max(last, first + 1) + 1)]


@dataclass
class _Frame:
    width: int
    height: int
    first: date
    last: date
    levels: dict[Decimal, str]

    def __post_init__(self) -> None:
        self.left = max(LETTER * max(map(len, self.levels.values())) + 10, RIGHT)
        self.right, self.bottom = self.width - RIGHT, self.height - BOTTOM
        self.low, self.high = min(self.levels), max(self.levels)

    def x(self, day: date) -> str:
        share = (day - self.first).days / (self.last - self.first).days if self.last > self.first else 0.5
        return f"{self.left + share * (self.right - self.left):.1f}"

    def y(self, value: Decimal) -> str:
        return f"{self.bottom - (value - self.low) / (self.high - self.low) * (self.bottom - TOP):.1f}"

    def draw(self, lines: Sequence[Line], marks: Sequence[Marks], guides: Sequence[Guide]) -> dict[str, Any]:
        strokes = [(guide.label, self._rule(guide.at), GUIDE_PEN) for guide in guides]
        strokes += [(line.label, self._path(line), PENS[n % len(PENS)]) for n, line in enumerate(lines)]
        return {
            "frame": self,
            "levels": [(self.y(level), label) for level, label in self.levels.items()],
            "ticks": [(self.x(day), label) for day, label in self._ticks()],
            "strokes": strokes,
            "marks": [
                (group.label, n % 2, [(self.x(day), self.y(value)) for day, value in group.points])
                for n, group in enumerate(marks)
            ],
        }

    def _rule(self, at: Decimal | date) -> str:
        if isinstance(at, date):
            return f"M{self.x(at)} {TOP}V{self.bottom}"
        return f"M{self.left} {self.y(at)}H{self.right}"

    def _path(self, line: Line) -> str:
        (x, y), *rest = [(self.x(day), self.y(value)) for day, value in line.points]
        onward = "".join(f"H{x}V{y}" if line.steps else f"L{x} {y}" for x, y in rest)
        return f"M{x} {y}" + (onward or "m-4 0h8")

    def _ticks(self) -> list[tuple[date, str]]:
        start = add_months(self.first.replace(day=1), 0 if self.first.day == 1 else 1)
        months = [add_months(start, n) for n in range(month_number(self.last) - month_number(start) + 1)]
        if len(months) < 2:
            return [(day, show_day(day)) for day in sorted({self.first, self.last})]
        room = max((self.right - self.left) // (10 * LETTER), 2)
        step = next((n for n in (1, 2, 3, 6, 12, 24, 36, 60, 120) if len(months) <= n * room), 600)
        return [
            (month, str(month.year) if step >= 12 else show_month(month))
            for month in months
            if month_number(month) % step == 0
        ]
