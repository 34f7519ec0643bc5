"""A page's letters in the order in which they are drawn, which pdfplumber's own list is slow to give."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

from pdfminer.layout import LTChar, LTContainer
from pdfplumber.page import Page


class Letter(NamedTuple):
    text: str
    left: float
    top: float
    right: float
    bottom: float
    turn: int  # 0 if it reads across, 1 if upwards, and -1 if downwards.
    phrase: str  # All that one instruction of the PDF draws with it.
    opens_phrase: bool

    @property
    def size(self) -> float:
        return (self.right - self.left if self.turn else self.bottom - self.top) or 1


class ShapesOnly(Page):
    """Lines and pictures, without the letters."""

    def iter_layout_objects(self, layout_objects: list[Any]) -> Any:
        return super().iter_layout_objects([one for one in layout_objects if not isinstance(one, LTChar)])


def letters_of(page: Page) -> list[Letter]:
    letters, across, down = [], page.mediabox[0], page.height + page.mediabox[1]
    # pdfminer gives the letters of one instruction one copy of the graphic state.
    for _state, drawn in groupby(_drawn(page.layout), key=lambda one: id(one.graphicstate)):
        group = list(drawn)
        phrase = "".join(one.get_text() for one in group)
        for number, one in enumerate(group):
            along, up = one.matrix[:2]
            if min(abs(along), abs(up)) <= 0.2 * max(abs(along), abs(up)):  # A watermark is slanted.
                turn = 0 if abs(along) > abs(up) else 1 if up > 0 else -1
                box = one.x0 + across, down - one.y1, one.x1 + across, down - one.y0
                letters.append(Letter(one.get_text(), *box, turn, phrase, number == 0))
    return letters


def _drawn(objects: Iterable[Any]) -> Iterator[LTChar]:
    for one in objects:
        if isinstance(one, LTChar):
            yield one
        elif isinstance(one, LTContainer):
            yield from _drawn(one)
