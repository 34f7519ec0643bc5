"""A page's letters, joined into runs of text that stand apart from each other."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from .letters import Letter

Box = tuple[float, float, float, float]  # Left, top, right, bottom, in points.
# Gaps, as shares of the letters' size.
TOUCHING, WORD_GAP, STRETCHED_SPACE = 0.12, 0.6, 0.9
MOST_LINES_IN_A_ROW = 40
_NUMBER = re.compile(r"(?i)[-−(]?(₹|rs\.?)? ?\d[\d,./-]*[%)*]?")


@dataclass
class Run:
    text: str
    left: float
    top: float
    right: float
    bottom: float
    size: float
    order: int  # Programs draw a table cell by cell, so this tells which lines are one cell's.

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def is_number(self) -> bool:
        return bool(_NUMBER.fullmatch(self.text))


def runs_of(letters: Sequence[Letter], rules: Sequence[Box]) -> list[Run]:
    """`rules` are the page's upright lines, which part even close neighbours."""
    spaced = sum(letter.text.isspace() for letter in letters) > len(letters) / 50
    runs: list[Run] = []
    last: Letter | None = None
    spaces, drawn = 0, set()
    for letter in letters:
        if letter.text.isspace():
            gap = _gap(last, letter) if last else None
            spaces, last = spaces + 1, letter if gap is not None and -0.2 < gap < STRETCHED_SPACE else None
            continue
        where = (letter.text, round(letter.left), round(letter.top))
        if where in drawn:  # Bold, made by printing twice.
            continue
        drawn.add(where)
        joint = _joint(last, letter, spaces, spaced, rules) if last else None
        if joint is None:
            runs.append(Run(*letter[:5], size=letter.size, order=len(runs)))
        else:
            run = runs[-1]
            run.text += joint + letter.text
            run.left, run.top = min(run.left, letter.left), min(run.top, letter.top)
            run.right, run.bottom = max(run.right, letter.right), max(run.bottom, letter.bottom)
        last, spaces = letter, 0
    return runs


def lines_of(runs: Iterable[Run]) -> list[list[Run]]:
    """From the top, each from the left."""
    lines: list[list[Run]] = []
    for run in sorted(runs, key=lambda run: run.middle):
        if lines and run.middle - lines[-1][0].middle < 0.4 * run.size:
            lines[-1].append(run)
        else:
            lines.append([run])
    return [sorted(line, key=lambda run: run.left) for line in lines]


def whole_rows(lines: Sequence[Sequence[Run]], placed: dict[int, int]) -> list[list[Run]]:
    """Where the drawing goes back up to begin the next cell, the lines that it passes are one row's.

    `placed` has each run's column, by the run's id.
    """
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


def text_of(runs: Iterable[Run]) -> str:
    """One cell's words. A number or a date that a narrow cell has broken is made whole."""
    text, before = "", None
    for run in sorted(runs, key=lambda run: run.order):
        below = before is not None and run.middle - before.middle > run.size / 2
        broken = (
            below
            and _NUMBER.fullmatch(text)
            and re.search(r"[,./-] |\s[,.]|[.,]\d \d$", f"{text} {run.text}")
        )
        text += run.text if (broken and _NUMBER.fullmatch(text + run.text)) or not text else f" {run.text}"
        before = run
    return text.encode("utf-8", "replace").decode()  # A damaged font can name half a letter.


def _gap(last: Letter, letter: Letter) -> float | None:
    """Along the line of writing, as a share of the letter's size. None if the two are not on one line."""
    if letter.turn:
        along = last.top - letter.bottom if letter.turn > 0 else letter.top - last.bottom
        across = letter.left - last.left
    else:
        along, across = letter.left - last.right, letter.bottom - last.bottom
    return along / letter.size if last.turn == letter.turn and abs(across) < letter.size / 2 else None


def _joint(last: Letter, letter: Letter, spaces: int, spaced: bool, rules: Sequence[Box]) -> str | None:
    """What stands between two letters of one run, or None where a new run begins."""
    gap = _gap(last, letter)
    fixed_width = last.right - last.left > letter.size / 2  # Of a space.
    if gap is None or gap < -0.2 or spaces >= (2 if fixed_width else 5) or _is_cut_off(last, letter, gap):
        return None
    if gap < TOUCHING:
        return " " if spaces else ""
    if any(
        last.left < left <= letter.left + 1 and top < letter.bottom and letter.top < bottom
        for left, top, _right, bottom in rules
    ):
        return None
    widest = STRETCHED_SPACE if spaces else 0 if spaced else WORD_GAP
    return " " if gap < widest else None


def _is_cut_off(last: Letter, letter: Letter, gap: float) -> bool:
    """A spreadsheet cuts a long text off at its cell's edge, where the next cell's text may touch it."""
    if not letter.opens_phrase or len(last.phrase) < 5 or not any(map(str.isalpha, last.phrase)):
        return False
    is_figure = len(letter.phrase) > 1 and _NUMBER.fullmatch(letter.phrase)
    return bool(is_figure) or (abs(gap) > 0.02 and letter.text.isupper() and not last.text.isspace())
