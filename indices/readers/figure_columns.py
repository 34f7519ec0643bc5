"""Which columns of numbers are the rates. Beside them stand taxes, changes, allowances and other prices."""

import re
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from itertools import combinations, islice
from statistics import median

from django.utils.translation import gettext as _

from common.money import ZERO, grouped
from common.sheets import Marking, Question, column_letter, heading_key
from common.sheets.errors import WhichTable
from common.sheets.table import match_headings
from indices.models import Source
from indices.readers.clues import FUEL, bare, bases_named, spaced, unit_named
from indices.readers.columns import COLUMNS
from indices.readers.reading import read_quote
from indices.readers.shape import Shape

SAMPLE_ROWS = 200
BY_PLACE = (Source.CPI_IW, Source.DIESEL, Source.BITUMEN)
_TAXED = re.compile(
    r"\b(ex|excl\w*|incl\w*|before|after|with|without|pre|post|net of)\W+(of )?(all )?(tax|gst|vat|dut)\w*"
)
_DERIVED = re.compile(
    r"%|\b(change|increase|decrease|diff\w*|variation|rise|fall|hike|growth|inflation|percent\w*|avg|average|mean"
    r"|yoy|mom|factor|previous|prev|old|existing|earlier|last (year|month))\b"
)
_OTHER_THINGS = re.compile(
    r"\$|\b(exchange|forex|fx|usd|dollars?|crude|brent|wti|basket|bbl|barrel|[csi]?gst|vat|tax\w*|duty|excise|cess"
    r"|commission|margin|freight|transport\w*|discount|rebate|subsidy"
    r"|volume|sales(?! price)|sold|stock|consumption|quantity"
    r"|qty|density|gold|sensex|nifty|lpg|cng|atf|kerosene)\b"
)
_GROUPS = re.compile(
    r"\b(food|beverages|pan|tobacco|clothing|footwear|housing|fuel|misc\w*|rural|urban|combined|agricultur\w*)\b"
    r"|\bcpi (al|rl)\b"
)
_A_PRICE = re.compile(r"\b(prices?|rates?|index|wages?|value|cost)\b")
_QUALIFIERS = re.compile(
    r"(?i)\b(basic|base|net|gross|total|final|selling|sale|revised|new|current|retail|wholesale|minimum|daily|wages?"
    r"|index|value|general|amount|cost|ex\W?(refinery|depot|works|mi)|rsp|cpi\W?(iw)?|\d{4}|100)\b"
)
_ALLOWANCE = re.compile(r"\b(v ?d ?a|d ?a|dearness|allowance|hra)\b")


class FigureColumns:
    """Narrows a shape's columns to those of its series. Raises Question where it cannot tell."""

    def __init__(self, shape: Shape, source: str, marking: Marking) -> None:
        self.shape, self.source, self.marking = shape, source, marking
        self.words = {n: spaced(shape.headings[n].replace(".", " ")) for n in shape.columns}
        self.chosen = [n for n in shape.columns if shape.marks.chosen.get(n) == "value"]
        self.added: dict[int, list[int]] = {}  # Allowances, to be added to a wage.
        self.values = {n: self._values(n) for n in shape.columns}

    def settle(self) -> None:
        shape = self.shape
        self._drop([n for n in shape.columns if not self.words[n]], _("It has no heading"))
        if self.source == Source.WAGE:
            self._whole_wages()
        self._drop_other_things()
        prices = [n for n in shape.columns if self._is_a_price(n)]
        bases = {base for n in shape.columns for base in bases_named(shape.headings[n])}
        unnamed = [n for n in prices if not self._name(n)]
        if len(shape.columns) > 1 and unnamed and len(bases) < 2 and len(self.chosen) < 2:
            rivals = self.chosen or [
                n
                for n in shape.columns
                if n in prices or "total" in self.words[n] or self.source == Source.WAGE
            ]
            rivals = [n for n in rivals if self._are_alike(n, unnamed[0], 2)] or rivals
            self._drop([n for n in shape.columns if n not in rivals], _("Another column is the figure"))
            self.choose_one(rivals)
        first = shape.columns[0]
        shape.named = len(shape.columns) > 1 or (
            bool(self._name(first)) and shape.table.positions.get("value") != first
        )
        if shape.named and self.source in BY_PLACE and "place" not in shape.table.positions:
            self._ask_about_strangers()

    def choose_one(self, columns: list[int]) -> None:
        if len(columns) < 2 or all(self.values[n] == self.values[columns[0]] for n in columns):
            return self._drop(columns[1:], _("It repeats another column"))
        named = {self._label(n): n for n in columns}
        choices = {label: self._with_figures(label, [n]) for label, n in named.items()}
        message = _("More than one column could be the figure. Which is it?")
        wanted = named[self.marking.require(WhichTable("answer", message, choices))]
        self._drop([n for n in columns if n != wanted], _("Another column is the figure"))

    def _drop(self, columns: Iterable[int], reason: str) -> None:
        """Never one that a person has marked, and never the last."""
        unwanted = set(columns) - set(self.chosen)
        if kept := [n for n in self.shape.columns if n not in unwanted]:
            self.shape.unread |= dict.fromkeys(unwanted & set(self.shape.columns), reason)
            self.shape.columns = kept

    def _drop_other_things(self) -> None:
        words = {n: _TAXED.sub("", self.words[n]) for n in self.shape.columns}
        if [n for n in words if self._is_a_price(n)] == [listed := self.shape.table.positions.get("value")]:
            words = {n: text for n, text in words.items() if n != listed}
        others = [n for n in words if _OTHER_THINGS.search(words[n]) and self.source != Source.OTHER]
        for total, parts in self._sums().items() if others else ():
            if set(parts) & set(others) and self._is_a_price(total):
                self._drop([total], _("It includes taxes or charges"))
        self._drop(others, _("It is not one of these rates"))
        self._drop(
            [n for n in words if _DERIVED.search(words[n])],
            _("It is worked out from rates, or is an earlier one"),
        )
        if self.source == Source.CPI_IW:
            self._drop([n for n in words if _GROUPS.search(words[n])], _("It is not the general index"))

    def _whole_wages(self) -> None:
        """The minimum wage is the basic wage with its dearness allowance."""
        self._drop(
            [n for n in self.shape.columns if re.search(r"month|hour", self.words[n])],
            _("It is not for a day"),
        )
        for total, parts in self._sums().items():
            if any(_ALLOWANCE.search(self.words[n]) for n in parts) or "total" in self.words[total]:
                self._drop(parts, _("It is part of the total wage"))
        allowances = [
            n
            for n in self.shape.columns
            if _ALLOWANCE.search(self.words[n]) and not re.search("total|incl|with|[+]", self.words[n])
        ]
        wages = [n for n in self.shape.columns if n not in allowances]
        if not allowances or not wages or self.chosen:
            return
        pairs = {
            wage: [n for n in allowances if max((w for w in wages if w < n), default=wages[0]) == wage]
            for wage in wages
        }
        first = next(wage for wage in wages if pairs[wage])
        if len(wages) == 1 or not any("total" in self.words[n] for n in wages):
            alone, whole = self._label(first), " + ".join(map(self._label, [first, *pairs[first]]))
            choices = {
                whole: self._with_figures(whole, [first, *pairs[first]]),
                alone: self._with_figures(alone, [first]),
            }
            message = _(
                "The allowance has a column of its own, and there is no total. Which is the minimum wage?"
            )
            if self.marking.require(WhichTable("answer", message, choices)) == whole:
                self.added = pairs
        self._drop(allowances, _("It is added to the wage") if self.added else _("It is an allowance"))

    def _ask_about_strangers(self) -> None:
        """A column that is headed or sized unlike the places beside it may be something else."""
        columns, first = self.shape.columns, self.shape.columns[0]
        plain = [n for n in columns if not _A_PRICE.search(self.words[n])]
        fuels = [n for n in columns if FUEL.search(self.words[n])]
        strangers = [
            n
            for n in columns
            if n not in self.chosen
            and (
                (plain and n not in plain and n not in fuels)
                or (first in fuels and n not in fuels)
                or (
                    not bases_named(self.words[n])
                    and not self._unit(n)
                    and not self._are_alike(n, first, Decimal("1.8"))
                )
            )
        ]
        if strangers and len(strangers) < len(columns):
            names = ", ".join(f"“{self._label(n)}”" for n in strangers)
            choices = {"not-places": _("No: leave them out"), "places": _("Yes: read each as a place")}
            question = Question("answer", _("Are these the rates of places: %s?") % names, choices)
            if self.marking.require(question) == "not-places":
                self._drop(strangers, _("It is not a place"))

    def _sums(self) -> dict[int, tuple[int, ...]]:
        """Each column that is the sum of some of the few before it."""
        found, columns = {}, self.shape.columns
        for position, total in enumerate(columns):
            near = columns[max(position - 4, 0) : position] + columns[position + 1 : position + 3]
            for parts in (group for size in (4, 3, 2) for group in combinations(near, size)):
                rows = [
                    row for row in islice(self.values[total], 20) if any(row in self.values[n] for n in parts)
                ]
                if (
                    rows
                    and all(
                        _rounds_to(sum(self.values[n].get(row, ZERO) for n in parts), self.values[total][row])
                        for row in rows
                    )
                    and all(self.values[n] != self.values[total] for n in parts)
                ):
                    found[total] = parts
                    break
        return found

    def _values(self, column: int) -> dict[int, Decimal]:
        values, commas = {}, self.marking.sheet.decimal_comma
        for row in islice(self.shape.rows(), SAMPLE_ROWS):
            with suppress(ValueError):
                if quote := read_quote(row.cells[column], decimal_comma=commas):
                    values[row.index] = quote.value
        return values

    def _is_a_price(self, column: int) -> bool:
        is_listed = "value" in match_headings([self.shape.headings[column]], COLUMNS)
        return is_listed or bool(_A_PRICE.search(self.words[column])) or not self._name(column)

    def _name(self, column: int) -> str:
        """What is left of a heading without its words for a price."""
        words = re.sub(r"\b(incl\w*|with)\b", "", _TAXED.sub("", self.words[column]))
        return heading_key(_QUALIFIERS.sub("", bare(_ALLOWANCE.sub("", words))))

    def _unit(self, column: int) -> str:
        try:
            return unit_named(self.shape.headings[column])
        except ValueError:
            return ""

    def _are_alike(self, one: int, other: int, times: Decimal | int) -> bool:
        if not self.values[one] or not self.values[other]:
            return True
        low, high = sorted(median(self.values[n].values()) for n in (one, other))
        return high < low * times

    def _label(self, column: int) -> str:
        text = " ".join(self.shape.headings[column].split())[:100]
        is_unique = list(self.words.values()).count(self.words[column]) == 1
        return text if is_unique else f"{text} ({column_letter(column)})"

    def _with_figures(self, label: str, columns: list[int]) -> str:
        rows = list(self.values[columns[0]])[:3]
        figures = "; ".join(grouped(sum(self.values[n].get(row, 0) for n in columns)) for row in rows)
        return _("%(label)s, which begins %(figures)s") % {"label": label, "figures": figures}


def _rounds_to(value: Decimal | int, shown: Decimal) -> bool:
    return abs(value - shown) < (Decimal("0.03") if shown % 1 else 1)
