"""Finding a sheet's rows in the BOQ."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import lru_cache

from contracts.item_sheets import SheetItem
from contracts.item_sheets.headings import words_of
from contracts.models import BoqItem

Named = BoqItem | SheetItem


@lru_cache(maxsize=8192)
def _plain(text: str) -> str:
    return words_of(text)


def identity(item: Named) -> tuple[str, str, str]:
    return _plain(item.part), _plain(item.number), _plain(item.description)


def likeness(one: Named, other: Named) -> float:
    """The share of the shorter description's words that the other has."""
    words = [set(_plain(item.description).split()) for item in (one, other)]
    return len(words[0] & words[1]) / (min(map(len, words)) or 1)


def match(rows: Sequence[SheetItem], items: Sequence[BoqItem]) -> list[BoqItem | None]:
    """Each row's item, where only one can be meant: by its description, or its number and like words."""
    described: dict[str, list[BoqItem]] = defaultdict(list)
    numbered: dict[str, list[BoqItem]] = defaultdict(list)
    for item in items:
        described[_plain(item.description)].append(item)
        numbered[_plain(item.number)].append(item)
    found: list[BoqItem | None] = []
    used: set[tuple[int, object]] = set()
    for row in rows:
        options = described.get(_plain(row.description)) or [
            item for item in numbered[_plain(row.number)] if row.number and _could_be(row, item)
        ]
        for test in _tests(row):
            options = (len(options) > 1 and list(filter(test, options))) or options
        if len({identity(item) for item in options}) == 1:  # Twins are taken in their order.
            options = [item for item in options if (item.pk, row.measured_on) not in used][:1] or options
        found.append(options[0] if len(options) == 1 else None)
        used.update((item.pk, row.measured_on) for item in options if len(options) == 1)
    return found


def _could_be(row: SheetItem, item: BoqItem) -> bool:
    """A bill's serial numbers need not be the BOQ's, so a number alone is not enough."""
    if item.rate == row.unit_rate:
        return not row.description or likeness(row, item) > 0
    return not row.description or likeness(row, item) == 1


def _tests(row: SheetItem) -> list[Callable[[BoqItem], bool]]:
    return [
        lambda item: _plain(item.part) == _plain(row.part),
        lambda item: _plain(item.number) == _plain(row.number),
        lambda item: item.rate == row.unit_rate,
    ]


def already_in(boq: Sequence[BoqItem], items: Sequence[BoqItem]) -> list[BoqItem | None]:
    """For each item of a sheet, the BOQ's item of the same part, number and description."""
    stored: dict[tuple[str, str, str], list[BoqItem]] = defaultdict(list)
    for item in boq:
        stored[identity(item)].append(item)
    return [twins.pop(0) if (twins := stored[identity(item)]) else None for item in items]
