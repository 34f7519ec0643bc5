"""Which BOQ item a row of a sheet means."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from decimal import Decimal

from django.utils.translation import gettext as _

from common.money import grouped, plain, round_half_up
from common.sheets import heading_key
from common.sheets.table import Row
from contracts.models import BoqItem


class ItemFinder:
    def __init__(self, items: Iterable[BoqItem]) -> None:
        self._items = list(items)
        self._words = {item.pk: heading_key(item.description) for item in self._items}
        self._by_number: dict[str, list[BoqItem]] = defaultdict(list)
        for item in self._items:
            self._by_number[_number_key(item.number)].append(item)

    def find(self, row: Row, used: Collection[int]) -> BoqItem:
        """By its number. Parts repeat numbers, so the row's other cells settle any doubt."""
        number, rate = row.text("number"), row.number("rate")
        words, part = heading_key(row.cell("brief")), heading_key(row.cell("part"))

        def described(item: BoqItem) -> bool:
            return bool(words) and self._words[item.pk].startswith(words)

        def at_its_rate(item: BoqItem) -> bool:
            return rate is None or round_half_up(rate) == round_half_up(item.rate)

        # Excel turns a number such as 1-2 into a date, and then only the description is left.
        found = self._by_number.get(_number_key(number)) or list(filter(described, self._items))
        if not found:
            text = _("the BOQ has no item “%s”. Extra items are not planned.")
            raise row.error("number", text % (number or row.text("brief"))[:60])
        tests: list[Callable[[BoqItem], bool]] = [
            lambda item: bool(part) and heading_key(item.part) == part,
            described,
            lambda item: self._words[item.pk] == words,
            at_its_rate,
            lambda item: item.number == number,
            lambda item: item.pk not in used,
            lambda item: item.quantity == row.number("quantity"),
        ]
        for test in tests:
            found = list(filter(test, found)) or found
        if len({(item.part, self._words[item.pk], item.rate) for item in found}) > 1:
            text = _("the BOQ has several items “%s”. Give the part or the description as well.")
            raise row.error("number", text % number)
        item = found[0]
        if not at_its_rate(item):
            text = _("the BOQ's rate for “%(item)s” is %(rate)s. Check the item number and the rate.")
            raise row.error("rate", text % {"item": item, "rate": grouped(item.rate, 2)})
        if item.pk in used:
            raise row.error("number", _("“%s” is in this activity twice.") % item)
        return item


def _number_key(number: str) -> str:
    """1.1 and 1.10 are looked up together, since a spreadsheet drops the zero."""
    if re.fullmatch(r"[0-9]{1,15}(\.[0-9]{1,9})?", number):
        return plain(Decimal(number))
    return "".join(number.casefold().split()).rstrip(".")
