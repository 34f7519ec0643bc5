"""Giving each priced row its part, number and description, which are often on the rows above it."""

import re
from dataclasses import dataclass

from contracts.item_sheets.found import SheetItem

PART = re.compile(
    r"(part(?!\s*rate)|section|sub[- ]?head|sub[- ]?work|chapter|schedule|bill no|s\.?h\b|भाग|खण्ड"
    r"|खंड)(?![a-z])",
    re.I,
)
LETTER = re.compile(r"\(?([a-z]|[ivx]{1,5}|[अ-ह])[.)]*", re.IGNORECASE)
_OPENING_LETTER = re.compile(r"(\(?(?:[a-z]|[ivx]{1,5}|[अ-ह])\))\s*(.+)", re.IGNORECASE | re.DOTALL)
_OPENING_NUMBER = re.compile(r"(\d{1,3}(?:\.\d{1,3})*)[.)]\s+(.+)", re.DOTALL)
LONGEST_TITLE = 100


@dataclass
class _Level:
    number: str
    text: str
    is_letter: bool = False
    priced: bool = False  # Itself.
    used: bool = False  # By a priced row at or below it.


class Outline:
    def __init__(self) -> None:
        self.part = ""
        self.numbers_in_text = False  # For a sheet with no column of numbers.
        self._levels: list[_Level] = []
        self._loose: list[str] = []  # Unnumbered text since the last priced or numbered row.
        self._shared = ""  # Such text, once it has been found to head unnumbered rows.

    def add_text(self, number: str, text: str) -> None:
        """A row without a price."""
        whole = f"{number} {text}".strip()
        if len(whole) <= 2 * LONGEST_TITLE and (PART.match(whole) or (PART.match(text) and text.isupper())):
            self.part, self._levels, self._loose, self._shared = whole, [], [], ""
        elif not self._open(number, text):
            if self.awaits_price and text[:1].islower():
                self._levels[-1].text += f" {text}"  # One sentence, run on over several rows.
            else:
                self._loose.append(text)

    def add_item(self, item: SheetItem, number: str, text: str) -> None:
        if self._open(number, text):
            self._levels[-1].priced, own = True, []
        elif self._levels:
            self._shared = ": ".join(self._loose) or self._shared
            own = [self._shared, text]
        else:
            if self._loose and text and _is_title(self._loose[0]):
                self.part = self._loose.pop(0)
            own = [*self._loose, text]
        # An unnumbered row below a priced one is its fellow, not its child.
        above = [level for level in self._levels if not (own and text and level.priced)]
        item.description = ": ".join(
            filter(None, (t.rstrip(":- ") for t in [*(v.text for v in above), *own]))
        )
        numbers = [level for level in self._levels if not (own and level.priced and level.is_letter)]
        item.number = ""
        for level in numbers:
            item.number = (
                f"{item.number}({level.number})" if level.is_letter and item.number else level.number
            )
        item.part = item.part or self.part
        self._loose = []
        for level in self._levels:
            level.used = True

    @property
    def awaits_price(self) -> bool:
        return bool(self._levels) and not self._levels[-1].used

    def leave_priced(self) -> None:
        """The next row does not share the number of the priced row above it."""
        self._levels = [level for level in self._levels if not level.priced]

    def close(self) -> None:
        """At a total."""
        self._loose = []

    def _open(self, number: str, text: str) -> bool:
        """Begin a numbered or lettered level, if the row has a number or a letter."""
        opening = _OPENING_LETTER.fullmatch(text) or (
            self.numbers_in_text and _OPENING_NUMBER.fullmatch(text)
        )
        if not number and opening:
            number, text = opening[1], opening[2]
        if not number:
            return False
        if letter := LETTER.fullmatch(number):
            self._open_letter(letter[1])
        else:
            self._open_number(number := number.rstrip(". "))
        self._levels.append(_Level(letter[1] if letter else number, text, bool(letter)))
        self._loose, self._shared = [], ""
        return True

    def _open_letter(self, letter: str) -> None:
        if self.awaits_price and self._loose:
            self._levels[-1].text = ": ".join([self._levels[-1].text, *self._loose])
        for depth, level in enumerate(self._levels):
            if level.is_letter and _same_run(level.number, letter):
                del self._levels[depth:]
                return

    def _open_number(self, number: str) -> None:
        parents = [
            v
            for v in self._levels
            if re.match(re.escape(v.number.removesuffix(".0")) + r"[.\s(a-z-]", number)
        ]
        unused = [v for v in self._levels if not v.used and (v not in parents or v.text.isupper())]
        titles = [f"{v.number} {v.text}" for v in unused if v.is_letter or v.text.isupper() or number == "1"]
        titles += self._loose[-1:]
        if titles and _is_title(titles[-1]):
            self.part = titles[-1]
        self._levels = [level for level in parents if level not in unused]


def _is_title(text: str) -> bool:
    return (
        len(text) <= LONGEST_TITLE and not text[:1].islower() and not re.match(r"(?i)\W*(note|n\.b|\()", text)
    )


def _same_run(earlier: str, letter: str) -> bool:
    """(b) follows (a), while (i) begins a run below it, unless it follows (h)."""
    if len(earlier) == len(letter) == 1 and ord(letter) == ord(earlier) + 1:
        return True
    romans = [bool(re.fullmatch(r"(?i)[ivx]+", mark)) for mark in (earlier, letter)]
    return romans[0] == romans[1] and earlier.isupper() == letter.isupper()
