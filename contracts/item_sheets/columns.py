"""Which column is which: from the headings where there are any, and from quantity × rate = amount."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import product

from django.utils.translation import gettext as _

from common.sheets import Cell, Question, column_letter, to_text
from common.sheets.choices import LEFT_OUT
from common.sheets.review import TableMarks
from contracts.item_sheets.figures import agree, is_per_unit, is_unit
from contracts.item_sheets.headings import Heading
from contracts.item_sheets.rivals import WITH_TAX, Pricing, Rivals
from contracts.item_sheets.sections import PRICING, Section

SAMPLE, MOST_COLUMNS = 60, 14
# Of several quantities in one sheet, which is wanted, worst first.
FOR_A_BILL = ["previous", "agreed", "", "since_previous", "up_to_date"]
FOR_A_BOQ = ["previous", "since_previous", "up_to_date", "", "agreed"]
NAMED = ("part", "kind", "work_class", "sanction", "measured_on", "executed_on", "mb_number", "mb_page")
ITEM_NUMBER = re.compile(r"\(?(\d{1,3}([.-]\d+)*\.?\s*\(?[a-z]{0,3}|[a-z]|[ivx]+)[.)]?", re.IGNORECASE)
Trio = tuple[int | None, int | None, int | None]  # Quantity, rate, amount.


@dataclass
class Columns:
    at: dict[str, int]
    cautions: list[str] = field(default_factory=list)
    labelled: bool = True


def columns_of(
    section: Section, marks: TableMarks, ask: Callable[[Question], str], as_boq: bool
) -> Columns | None:
    """A column that a person has marked is what they say, and no other column is."""
    chosen = {n: role for n, role in marks.chosen.items() if n < len(section.headings)}
    section.headings = [
        heading._replace(role=_role(heading, chosen.get(n), set(chosen.values())))
        for n, heading in enumerate(section.headings)
    ]
    found = _Finder(section, as_boq).columns(ask, set(chosen.values()))
    at = {
        key: n
        for key, n in (found.at if found else {}).items()
        if n not in chosen and key.partition("+")[0] not in chosen.values()
    }
    for role in set(chosen.values()) - {LEFT_OUT}:
        at |= _keyed(role, [n for n in sorted(chosen) if chosen[n] == role])
    if not {"description", "number"} & at.keys() or len(PRICING & at.keys()) < 2 - (
        "amount" in chosen.values()
    ):
        return None
    return Columns(at, found.cautions, found.labelled) if found else Columns(at)


def _role(heading: Heading, chosen: str | None, taken: set[str]) -> str:
    if chosen:
        return "other" if chosen == LEFT_OUT else chosen
    return "other" if heading.role in taken else heading.role


def _keyed(role: str, columns: Sequence[int]) -> dict[str, int]:
    """Several rates, quantities or amounts are added together."""
    return {f"{role}+{more}" if more else role: column for more, column in enumerate(columns)}


class _Finder:
    def __init__(self, section: Section, as_boq: bool) -> None:
        self.section, self.headings, self.as_boq = section, section.headings, as_boq
        self.spans = FOR_A_BOQ if as_boq else FOR_A_BILL
        rows = [row for row in section.figures.values() if len(row) >= 2]
        self.sample = rows[:: len(rows) // SAMPLE + 1]
        self.counts = Counter(column for row in rows for column in row)
        self.numeric = sorted(column for column, _count in self.counts.most_common(MOST_COLUMNS))

    def columns(self, ask: Callable[[Question], str], chosen: set[str]) -> Columns | None:
        named, worked = self._by_headings(), None
        if not named or (None not in named and self._fit(named) < 0.3):
            worked = self._by_arithmetic()
        if not (trio := worked or named):
            return None
        at = {key: n for key, n in zip(("quantity", "rate", "amount"), trio, strict=True) if n is not None}
        if not worked and trio[0] is not None and trio[1] is not None and not chosen & {"rate", "quantity"}:
            first = Pricing(trio[0], (trio[1],), () if trio[2] is None else (trio[2],))
            quantity, rates, amounts = Rivals(self.section, self.numeric, self.as_boq).settle(first, ask)
            at = {"quantity": quantity} | _keyed("rate", rates) | _keyed("amount", amounts)
        found = Columns(at, labelled=not worked)
        self._add_text_columns(at)
        self._add_agreed_columns(at)
        if worked:
            message = _(
                "The headings do not say which column is which. Since they multiply out, column "
                "%(quantity)s is read as the quantity, %(rate)s as the rate and %(amount)s as the "
                "amount. Check the first two."
            )
            found.cautions.append(message % {key: column_letter(n) for key, n in at.items()})
        elif "quantity" in at and len(self._headed("quantity")) > 1:
            message = _(
                "The sheet has several columns of quantities. Column %(letter)s, “%(heading)s”, is read."
            )
            names = {"letter": column_letter(at["quantity"]), "heading": self.headings[at["quantity"]].text}
            found.cautions.append(message % names)
        return found

    def _headed(self, *roles: str) -> list[int]:
        return [n for n in self.numeric if self.headings[n].role in roles]

    def _fit(self, trio: Trio) -> float:
        """The share of the rows in which the three multiply out."""
        q, r, a = trio
        if q is None or r is None or a is None:
            return 0
        rows = [row for row in self.sample if q in row and r in row and a in row and row[a].value]
        hits = sum(agree(row[q].value, row[r].value, row[a].value) for row in rows)
        return hits / max(len(rows), len(self.sample) / 4, 1)

    def _by_headings(self) -> Trio | None:
        """At least one of quantity and rate is headed. A column without a heading must multiply out."""
        free = self._headed("", "total", "serial")
        options = [[*self._headed(role), *free, None] for role in ("quantity", "rate", "amount")]
        scores: dict[Trio, float] = {}
        for q, r, a in product(*options):
            chosen = [n for n in (q, r, a) if n is not None]
            if len(set(chosen)) < max(len(chosen), 2) or not {q, r} - {None, *free}:
                continue
            fit = self._fit((q, r, a))
            if fit < 0.5 and set(chosen) & set(free):
                continue
            spans = ["" if n is None else self.headings[n].span for n in (q, r, a)]
            if spans[0] and spans[2] and spans[0] != spans[2]:
                continue
            wanted = self.spans.index(spans[0]) + self.spans.index(spans[1]) / 9 if q is not None else -2
            filled = min(self.counts[n] for n in chosen) / max(self.counts.values())
            scores[q, r, a] = 2 * wanted + fit + len(chosen) / 2 + 10 * (r is not None) + filled / 4
            scores[q, r, a] -= len(set(chosen) & set(free)) / 4
            scores[q, r, a] -= sum(bool(WITH_TAX.search(self.headings[n].text)) for n in chosen) / 8
        return max(scores, key=scores.__getitem__, default=None)

    def _by_arithmetic(self) -> Trio | None:
        usable = [n for n in self.numeric if self.headings[n].role != "other"]
        trios = [(x, y, a) for x, y, a in product(usable, repeat=3) if x < y and a not in (x, y)]
        # Of two that fit alike, an amount is the larger, and stands further right.
        best = max(trios, key=lambda trio: (round(self._fit(trio), 1), trio[2], trio[1]), default=None)
        if best is None or self._fit(best) < 0.6:
            return None
        x, y, a = best
        return (y, x, a) if self._like_a_rate(x) > self._like_a_rate(y) else best

    def _like_a_rate(self, column: int) -> float:
        """A rate has a currency sign or "per" by it; a quantity has a unit after it, or three decimals."""
        role = self.headings[column].role
        values = [row[column] for row in self.sample if column in row]
        signs = [
            3 * ((role == "rate") - (role == "quantity")),
            2 * (self._share(column, lambda cell: bool(re.search(r"(?i)₹|rs|/|@|per", to_text(cell)))) > 0.5),
            self._share(column + 1, is_per_unit) > 0.5,
            -any(figure.value % 1 * 100 % 1 for figure in values),
            -any(figure.unit and not is_per_unit(figure.unit) for figure in values),
        ]
        return sum(signs)

    def _cells(self, column: int) -> list[Cell]:
        """In the rows that have figures."""
        rows = (self.section.sheet.rows[index] for index, row in self.section.figures.items() if len(row) > 1)
        return [row[column] for row in rows if column < len(row) and row[column] is not None]

    def _share(self, column: int, test: Callable[[Cell], bool]) -> float:
        cells = self._cells(column)[: 5 * SAMPLE]
        return sum(map(test, cells)) / (len(cells) or 1)

    def _add_text_columns(self, at: dict[str, int]) -> None:
        rows = [self.section.sheet.rows[index] for index in self.section.rows[: 10 * SAMPLE]]

        def left(*roles: str) -> list[int]:
            fitting = (n for role in roles for n, heading in enumerate(self.headings) if heading.role == role)
            return [n for n in fitting if n not in at.values() and any(row[n] is not None for row in rows)]

        def prose(column: int) -> int:
            texts = (to_text(row[column]) for row in rows if not is_unit(row[column]))
            return sum(min(sum(map(str.isalpha, text[:200])), 60) for text in texts)

        at.update({role: columns[0] for role in NAMED if (columns := left(role))})
        units = left("unit") + [n for n in left("", *PRICING) if self._share(n, is_unit) >= 0.5]
        units.sort(key=lambda n: (self._share(n, is_per_unit) > 0.5, n))
        at.update(zip(("unit", "rate_unit"), units, strict=False))
        if described := [n for n in left("description", "", "number", "code") if prose(n)]:
            at["description"] = max(described, key=lambda n: prose(n) * (1 + 3 * (n in left("description"))))
        before = [n for n in left("description", "") if n < at.get("description", 0)]
        numbered = [n for n in before if self._numbered([row[n] for row in rows])]
        if numbers := left("number", "serial") + numbered + left("code"):
            at["number"] = numbers[0]

    def _numbered(self, cells: list[Cell]) -> bool:
        texts = [to_text(cell) for cell in cells if cell is not None and len(to_text(cell)) < 15]
        return 2 * sum(bool(ITEM_NUMBER.fullmatch(text)) for text in texts) > len(texts)

    def _add_agreed_columns(self, at: dict[str, int]) -> None:
        for role in ("quantity", "rate"):
            for n in self._headed(role):
                if self.headings[n].span == "agreed" and n not in at.values():
                    at[f"agreed_{role}"] = n
