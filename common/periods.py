"""Days, months, quarters and financial years. No Django."""

import calendar
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

DAY = timedelta(days=1)
MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
# Every contract asks about the same few thousand days.
_remembered = lru_cache(maxsize=2**14)


class Span(NamedTuple):
    """A run of days, both ends included."""

    first: date
    last: date

    def holds(self, day: date) -> bool:
        return self.first <= day <= self.last

    def months(self) -> list[date]:
        """The first day of each month that the span touches."""
        count = month_number(self.last) - month_number(self.first) + 1
        return [add_months(self.first.replace(day=1), n) for n in range(count)]

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def label(self) -> str:
        """As short as is exact: "Apr 2024", "Apr–Jun 2024", "1–15 Apr 2024"."""
        first, last = self
        one_month = month_number(first) == month_number(last)
        if first.day == 1 and last == month_end(last):
            if one_month:
                return show_month(first)
            opening = MONTH_NAMES[first.month - 1] if first.year == last.year else show_month(first)
            return f"{opening}–{show_month(last)}"
        if first == last:
            return show_day(first)
        if one_month:
            return f"{first.day}–{last.day} {show_month(first)}"
        return f"{show_day(first)} to {show_day(last)}"


def joined(spans: Iterable[Span]) -> list[Span]:
    """In order, with those that touch or overlap made one."""
    found: list[Span] = []
    for span in sorted(spans):
        if found and (span.first - found[-1].last).days <= 1:
            found[-1] = Span(found[-1].first, max(span.last, found[-1].last))
        else:
            found.append(span)
    return found


def without(span: Span, others: Iterable[Span]) -> list[Span]:
    """The runs of its days that none of the others holds."""
    left, first = [], span.first
    for other in joined(others):
        if other.last < first or other.first > span.last:
            continue
        if other.first > first:
            left.append(Span(first, other.first - DAY))
        if other.last >= span.last:
            return left
        first = other.last + DAY
    return [*left, Span(first, span.last)] if first <= span.last else left


def month_number(day: date) -> int:
    return day.year * 12 + day.month - 1


@_remembered
def month_end(day: date) -> date:
    return day.replace(day=calendar.monthrange(day.year, day.month)[1])


def add_months(day: date, months: int) -> date:
    """A day that the month lacks becomes the month's last."""
    year, month = divmod(month_number(day) + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


@_remembered
def month_of(day: date) -> Span:
    return Span(day.replace(day=1), month_end(day))


@_remembered
def fortnight_of(day: date) -> Span:
    if day.day <= 15:
        return Span(day.replace(day=1), day.replace(day=15))
    return Span(day.replace(day=16), month_end(day))


@_remembered
def quarter_of(day: date, starts: int = 1) -> Span:
    """`starts` is any month (1 to 12) in which a quarter begins."""
    first = add_months(day.replace(day=1), -((day.month - starts) % 3))
    return Span(first, add_months(first, 3) - DAY)


def financial_year(day: date) -> str:
    """The April-to-March year that holds the day, as "2026-27"."""
    year = day.year if day.month >= 4 else day.year - 1
    return f"{year}-{(year + 1) % 100:02}"


def month_key(day: date) -> str:
    return day.isoformat()[:7]


def show_day(day: date) -> str:
    return f"{day.day:02}-{day.month:02}-{day.year}"


def show_month(day: date) -> str:
    return f"{MONTH_NAMES[day.month - 1]} {day.year}"
