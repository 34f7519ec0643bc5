"""Reading each sheet's tables, and joining the sheets that are wanted."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import pairwise

from django.utils.translation import gettext as _

from common.money import grouped
from common.periods import add_months, show_month
from common.sheets import Marking, Review, TableNotFound
from common.sheets.review import without_sheets
from indices.catalogue import FIRST_MONTHS, next_base
from indices.issues import Issue
from indices.models import Series, Source
from indices.readers.reading import Question, Reading, add_quote, mark_latest_provisional
from indices.readers.shapes import shapes_of
from indices.readers.tables import IssueKey, SheetRates
from indices.readers.wpi_base import Item, settle_base
from indices.sources import cpi_series

_AVERAGES = re.compile(r"(?i)avg|average|\bmean\b|summary|annual|yearly|quarterly|chart|pivot")
REBASING_FALL = Decimal(2)  # CPI-IW's linking factors are 2.88 and more; no month has halved it.


def read_tables(review: Review, reading: Reading) -> None:
    layout, known = reading.answers.layout, dict[tuple[str, str, str], Series]()
    found = []
    for marking in review.markings:
        marking.reason = _("No table of rates was found in it.")
        if shapes := shapes_of(marking, layout if layout and layout["sheet"] == marking.number else None):
            found.append(rates := SheetRates(marking, shapes, replace(reading, notes=[])))
            try:
                rates.read(known)
            except Question as question:
                rates.question = question
    ticked = review.chosen(layout)
    taken = [one for one in found if one.marking in ticked] if ticked else _likely(found)
    review.take(ticked or [one.marking for one in taken])
    if len(taken) < max(len(ticked), 1):
        raise TableNotFound(_("No table with a date or a month, and a figure, was recognised."))
    for one in taken:
        if one.question:
            raise one.question
        for note in (*one.reading.notes, *one.marking.sheet.cautions):
            reading.note(note)
    _join(taken, review, reading)
    _check_bases(reading, [item for one in taken for item in one.wpi_items])
    for issue in reading.issues:
        if issue.source == Source.CPI_IW:
            _part_at_a_new_base(issue, taken[0].marking, known)
    unmarked = all("status" not in shape.table.positions for one in taken for shape in one.shapes)
    for issue in reading.issues:
        if issue.source == Source.WPI and unmarked and not reading.answers.final:
            mark_latest_provisional(issue, reading)


def _likely(found: list[SheetRates]) -> list[SheetRates]:
    def holds_averages(one: SheetRates) -> bool:
        is_dated = any(
            listed.series.is_dated for issue in one.issues.values() for listed in issue.listed.values()
        )
        name = one.marking.sheet.name
        return bool(_AVERAGES.search(name) or (is_dated and re.search(r"(?i)month|week", name)))

    for test, reason in (
        (lambda one: one.marking.sheet.hidden, _("It is hidden.")),
        (
            lambda one: not one.question and not one.marking.count,
            _("None of its figures can be read as a rate."),
        ),
        (holds_averages, _("Its name says that it holds averages or a summary.")),
        (lambda one: one.shapes[0].is_undated and one.question, _("Its table has no dates.")),
    ):
        found = without_sheets(found, test, reason)
    return found


def _join(taken: list[SheetRates], review: Review, reading: Reading) -> None:
    issues: dict[IssueKey, Issue] = {}
    for one in taken:
        for key, issue in one.issues.items():
            whole = issues.setdefault(key, replace(issue, listed={}))
            try:
                for listed in issue.listed.values():
                    quotes = whole.quotes_for(listed.series)
                    for when, quote in listed.quotes.items():
                        add_quote(quotes, when, quote, listed.series)
            except ValueError as fault:
                message = _("The sheets disagree: %s Which is to be read?") % fault
                raise review.ask_which_sheets([other.marking for other in taken], message) from None
    reading.issues += [issue for issue in issues.values() if issue.listed]
    reading.check_size(0, len(reading.issues))


def _check_bases(reading: Reading, wpi_items: list[tuple[str, Item]]) -> None:
    listed = [one for issue in reading.issues for one in issue.listed.values()]
    chosen, bases = reading.answers.base, sorted({one.series.base for one in listed})
    if chosen and listed and chosen not in bases:
        words = _("The file is on base %s.") % ", ".join(bases) if bases[-1] else _("Prices have no base.")
        raise Question("base", words)
    for base in {base for base, _item in wpi_items}:
        if months := [when.at for one in listed if one.series.base == base for when in one.quotes]:
            settle_base([item for on, item in wpi_items if on == base], months, base)


def _part_at_a_new_base(issue: Issue, marking: Marking, known: dict[tuple[str, str, str], Series]) -> None:
    """A CPI-IW that halves has changed its base, though nothing in the table may say so."""
    for one in list(issue.listed.values()):
        series, figures = one.series, sorted(one.quotes.items())
        falls = [
            (was.value, when.at, now.value)
            for (before, was), (when, now) in pairwise(figures)
            if when.at <= add_months(before.at, 12) and was.value > now.value * REBASING_FALL
        ]
        base = next_base(series)
        if not falls or not base or falls[0][1] < FIRST_MONTHS.get(base, date.min):
            continue
        was, month, now = falls[0]
        words = {"series": series, "was": grouped(was), "now": grouped(now), "month": show_month(month)}
        message = _("“%(series)s” falls from %(was)s to %(now)s in %(month)s. Does a new base begin there?")
        choices = {"new-base": _("Yes: base %s") % base, "same-base": _("No")}
        if marking.require(Question("answer", message % words, choices)) == "new-base":
            successor = cpi_series(series.place, base, series.publisher)
            stored = Series.objects.filter(source=series.source, base=base, code=successor.code).first()
            quotes = issue.quotes_for(known.setdefault(successor.identity, stored or successor))
            quotes |= {when: one.quotes.pop(when) for when, _quote in figures if when.at >= month}
