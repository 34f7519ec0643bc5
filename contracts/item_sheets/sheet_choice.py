"""Which sheets of a workbook hold its items. Their names, titles and figures decide, or a person."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from django.utils.translation import gettext as _

from common.sheets import Marking, Review
from common.sheets.review import without_sheets
from contracts.item_sheets.columns import Columns
from contracts.item_sheets.found import SheetReading
from contracts.item_sheets.headings import words_of
from contracts.item_sheets.outline import PART

WORKINGS = re.compile(
    r"analysis|\blead\b|rates\b|\b[bsd]sr\b|\bsor\b|\bold\b|\bdata\b|deviation|comparat|consumption|royalty"
    r"|seign|material statement|recover|\bbbs\b|bar bending"
)
MEASUREMENTS = re.compile(r"measure|\bm ?b\b|\bmes\b|\bmeas\b")
A_BOQ = re.compile(
    r"work order|\bb ?o ?q\b|bills? of quant|estimate|schedule|agreement|tender|\bcontract\b|अनुबंध"
)
A_BILL = re.compile(r"\bbill\b|\br ?a ?\d|running|executed|work done|\bipc\b|देयक|बिल")
A_VERSION = re.compile(
    r"revis|option|alternat|\balt\b|original|\bcopy\b|draft|previous|\br ?a\b|\bra\d|running|final"
)


@dataclass(eq=False)
class Found:
    marking: Marking
    reading: SheetReading
    columns: Columns

    @cached_property
    def name(self) -> str:
        return words_of(self.marking.sheet.name)

    @cached_property
    def is_a_bill(self) -> bool | None:
        """None where neither its name nor its title says whether it is a bill or a BOQ."""
        titles = [
            words_of(line) for line in self.reading.heading.splitlines() if len(line) < 60 and ":" not in line
        ]
        for words in (self.name, " ".join(titles)):
            is_boq, is_bill = bool(A_BOQ.search(words)), bool(A_BILL.search(A_BOQ.sub("", words)))
            if is_boq != is_bill:
                return is_bill
        return None

    @cached_property
    def parts(self) -> set[str]:
        return {words_of(item.part) if PART.match(item.part) else "" for item in self.reading.items}

    def overlaps(self, other: "Found") -> bool:
        """Whether half of the shorter list is in the other."""
        few, many = sorted((self.reading.items, other.reading.items), key=len)
        described, rates = {item.description[:80] for item in many}, {item.rate for item in many}
        return 2 * sum(item.description[:80] in described or item.rate in rates for item in few) >= len(few)

    def lists_total_of(self, other: "Found") -> bool:
        totals = [other.reading.total, *(value for _label, value in other.reading.other_rows[-1:] if value)]
        return any(abs(item.amount - total) <= 1 for item in self.reading.items for total in totals)


def choose_sheets(found: list[Found], review: Review, *, as_boq: bool) -> list[Found]:
    """Where it has to ask, the sheets that it returns are only the likeliest."""
    left = found
    tests: list[tuple[Callable[[Found], object], str]] = [
        (lambda one: not one.reading.items, _("None of its rows can be read.")),
        (lambda one: one.marking.sheet.hidden, _("It is hidden.")),
        (lambda one: not one.reading.total, _("Its items come to nothing.")),
        (
            lambda one: not one.columns.labelled and not _restates(one, left),
            _("It has no headings of a BOQ or a bill."),
        ),
        (lambda one: _is_working(one, left), _("Its name says that it holds workings.")),
        (lambda one: _is_a_summary(one, left), _("It only sums up other sheets.")),
        (lambda one: _feeds_another(one, left), _("Its total is one item of another sheet.")),
        (lambda one: _is_a_copy(one, left), _("It comes to the same as another sheet.")),
    ]
    for test, reason in tests:
        left = without_sheets(left, test, reason)
    if len(left) == 1:
        return left
    wanted = [one for one in left if one.is_a_bill is (not as_boq)]
    others = [one for one in left if one not in wanted]
    if len(wanted) == 1 and all(one.is_a_bill is as_boq and one.overlaps(wanted[0]) for one in others):
        why = (
            _("It is a bill, and the BOQ is wanted.")
            if as_boq
            else _("It is the BOQ, and the bill is wanted.")
        )
        return without_sheets(left, others.__contains__, why)
    if not all(_are_parts(one, other) for one, other in combinations(left, 2)):
        message = _("More than one sheet has priced items. Which is to be read?")
        review.ask_which_sheets([one.marking for one in left], message)
        return (wanted or left)[:1]
    return left


def _restates(one: Found, found: list[Found]) -> bool:
    """It prices another sheet's items at other quantities, so it may be the bill whatever it is called."""
    return any(
        other is not one and abs(other.reading.total - one.reading.total) > 1 and other.overlaps(one)
        for other in found
    )


def _is_working(one: Found, found: list[Found]) -> bool:
    return bool(WORKINGS.search(one.name) or (MEASUREMENTS.search(one.name) and not _restates(one, found)))


def _is_a_summary(one: Found, found: list[Found]) -> bool:
    listed = sum(other is not one and one.lists_total_of(other) for other in found)
    return 2 * listed > len(one.reading.items) and all(item.quantity == 1 for item in one.reading.items)


def _feeds_another(one: Found, found: list[Found]) -> bool:
    return any(other is not one and other.lists_total_of(one) and not other.overlaps(one) for other in found)


def _is_a_copy(one: Found, found: list[Found]) -> bool:
    """Two floors may cost the same, so sheets that are titled as different parts are no copies."""
    return any(
        abs(other.reading.total - one.reading.total) <= 1
        and other.overlaps(one)
        and not _titled_apart(one, other)
        for other in found[: found.index(one)]
    )


def _titled_apart(one: Found, other: Found) -> bool:
    return "" not in one.parts | other.parts and not one.parts & other.parts


def _are_parts(one: Found, other: Found) -> bool:
    if {one.is_a_bill, other.is_a_bill} == {True, False}:
        return False
    if _titled_apart(one, other):
        return True
    is_a_version = A_VERSION.search(f"{one.name} {other.name}") and "extra" not in f"{one.name} {other.name}"
    return one.columns.at == other.columns.at and not is_a_version and not one.overlaps(other)
