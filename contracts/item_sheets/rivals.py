"""A table with more than one column of rates or quantities: its arithmetic chooses, or else a person does."""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from django.utils.translation import gettext as _

from common.money import ZERO, round_half_up, rupees
from common.sheets import Question, column_letter
from common.sheets.errors import WhichTable
from contracts.item_sheets.figures import Figure, agree
from contracts.item_sheets.sections import Section

MOST_RATES = 5
WITH_TAX = re.compile(r"(?i)\b(with|incl\w*|after|plus)\W+(of\W+)?(all\W+)?(g\W?s\W?t|tax)")


class Pricing(NamedTuple):
    """Several rates, or several amounts, are added together."""

    quantity: int
    rates: tuple[int, ...]
    amounts: tuple[int, ...]


class Rivals:
    def __init__(self, section: Section, numeric: Sequence[int], as_boq: bool) -> None:
        self.headings, self.as_boq = section.headings, as_boq
        self.rows = [row for row in section.figures.values() if len(row) > 1]
        self.numeric = [n for n in numeric if not WITH_TAX.search(self.headings[n].text)]

    def settle(self, first: Pricing, ask: Callable[[Question], str]) -> Pricing:
        first = self._whole_rate(first) or first
        rates = [self._priced(first.quantity, (n,)) for n in self._headed("rate") if n not in first.rates]
        rates = [one for one in rates if self._rate_is_open(first, one) and self._rivals(first, one)]
        if rates:
            options = sorted([first, *rates], key=lambda one: one.rates)
            amounts = tuple(sorted({n for one in options for n in one.amounts}))
            every = tuple(n for one in options for n in one.rates)
            options.append(Pricing(first.quantity, every, amounts if len(amounts) == len(options) else ()))
            named = {" + ".join(map(self._name, one.rates)): one for one in options}
            first = self._ask(_("More than one column could be the rate. Which is it?"), named, ask) or first
        span = self.headings[first.quantity].span
        others = [
            self._priced(n, first.rates) for n in self._headed("quantity") if self.headings[n].span == span
        ]
        if others := [one for one in others if self._rivals(first, one)]:
            named = {self._name(one.quantity): one for one in sorted([first, *others])}
            first = (
                self._ask(_("More than one column could be the quantity. Which is it?"), named, ask) or first
            )
        return first

    def _whole_rate(self, first: Pricing) -> Pricing | None:
        """Supply and erection, or labour and material, which the sheet itself adds up."""
        rates = self._headed("rate")[:MOST_RATES]
        for parts in _groups(rates):
            if not set(first.rates) & set(parts) or not all(
                self._worth(Pricing(first.quantity, (n,), ())) for n in parts
            ):
                continue
            for total in (n for n in rates if n not in parts):
                rows = [row for row in self.rows if total in row and first.quantity in row]
                if rows and all(abs(_sum(row, parts) - row[total].value) < 1 for row in rows):
                    return self._priced(first.quantity, (total,))
            added = self._priced(first.quantity, parts)
            if added.amounts and all(
                self._hits(added) > self._hits(added._replace(rates=(n,))) for n in rates
            ):
                return added
        return None

    def _rate_is_open(self, first: Pricing, other: Pricing) -> bool:
        """A bill's heading may say that a rate is the agreement's, and not the one paid."""
        spans = {self.headings[one.rates[0]].span for one in (first, other)}
        return len(spans) == 1 or (self.as_boq and spans == {"", "agreed"})

    def _rivals(self, first: Pricing, other: Pricing) -> bool:
        """Whether it gives other money, and multiplies out no worse."""
        if not self._worth(other) or abs(self._worth(other) - self._worth(first)) <= 1:
            return False
        has_its_own = other.amounts and other.amounts != first.amounts
        return bool(has_its_own) or self._hits(other) >= self._hits(first)

    def _priced(self, quantity: int, rates: tuple[int, ...]) -> Pricing:
        """With the column of amounts that they multiply out to, if there is one."""
        options = [
            Pricing(quantity, rates, (n,)) for n in self._headed("amount", "total", "") if n != quantity
        ]
        best = max(options, key=self._hits, default=None)
        priced = sum(bool(_sum(row, [quantity]) * _sum(row, rates)) for row in self.rows)
        return best if best and 2 * self._hits(best) > priced else Pricing(quantity, rates, ())

    def _hits(self, one: Pricing) -> int:
        return sum(
            agree(_sum(row, [one.quantity]), _sum(row, one.rates), _sum(row, one.amounts))
            for row in self.rows
        )

    def _worth(self, one: Pricing) -> Decimal:
        return round_half_up(
            sum((_sum(row, [one.quantity]) * _sum(row, one.rates) for row in self.rows), ZERO)
        )

    def _headed(self, *roles: str) -> list[int]:
        return [
            n for n in self.numeric if self.headings[n].role in roles and self.headings[n].span != "previous"
        ]

    def _name(self, column: int) -> str:
        text = self.headings[column].text
        is_unique = text and [heading.text for heading in self.headings].count(text) == 1
        return text if is_unique else f"{text} ({column_letter(column)})".strip()

    def _ask(self, message: str, named: dict[str, Pricing], ask: Callable[[Question], str]) -> Pricing | None:
        words = _("%(name)s, which comes to %(total)s")
        choices = {
            name: words % {"name": name, "total": rupees(self._worth(one))} for name, one in named.items()
        }
        return named.get(ask(WhichTable("answer", message, choices)))


def _groups(columns: list[int]) -> Iterator[tuple[int, ...]]:
    for size in range(len(columns), 1, -1):
        yield from combinations(columns, size)


def _sum(row: dict[int, Figure], columns: Sequence[int]) -> Decimal:
    return sum((row[column].value for column in columns if column in row), ZERO)
