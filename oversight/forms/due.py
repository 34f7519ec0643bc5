"""One grid for all the rates that are due: a box for each date, and a reference for each publisher."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from typing import Any
from zlib import crc32

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from common.files import UploadField
from common.forms import DayField, NumberField
from common.periods import Span, add_months, joined, month_of
from indices.checks import check_figure
from indices.forms.grid import MAX_ROWS
from indices.issues import PROVISIONAL_MONTHS, WPI_RELEASE_DAY, Issue, When
from indices.models import Series, Source, Unit
from indices.selectors.figures import SeriesFigures, figures_in_force
from indices.selectors.stretches import Stretch, stretches_in
from indices.services.figures import Entry, typed_issue
from indices.services.rounds import CheckedDays
from indices.sources import SOURCE_DEFAULTS

Wanted = dict[Series, list[Span]]
MOST_CHANGES, DAYS_A_CHANGE = 12, 15  # Oil companies revise their prices each fortnight.
WPI_FILE = "wpi_file"
# A box is named for its series and days, so that no figure can shift to another's row.
_BOX = re.compile(r"value_(\d{1,15})_(\d{8})_(\d{8})", re.ASCII)


def wanted_in(data: Iterable[str], visible: QuerySet[Series]) -> Wanted:
    """The rows that a page showed."""
    spans: dict[int, list[Span]] = {}
    for found in filter(None, map(_BOX.fullmatch, data)):
        with suppress(ValueError):
            span = Span(*map(date.fromisoformat, found.group(2, 3)))
            if date(1980, 1, 1) <= span.first <= span.last <= date(2100, 12, 31):
                spans.setdefault(int(found[1]), []).append(span)
    return {series: spans[series.pk] for series in visible.filter(pk__in=spans).order_by("pk")}


def rows_of(series: Series, spans: Iterable[Span]) -> list[Span]:
    spans = joined(spans)
    months = sorted({month_of(month) for span in spans for month in span.months()})
    return (spans if series.is_dated else months)[:MAX_ROWS]


@dataclass
class Row:
    span: Span
    on_record: list[Stretch]
    value: forms.BoundField
    tick: forms.BoundField | None  # "No change" for a dated price, and "provisional" for an index.


@dataclass
class Block:
    series: Series
    in_force: SeriesFigures
    rows: list[Row] = field(default_factory=list)
    changes: list[tuple[forms.BoundField, forms.BoundField]] = field(default_factory=list)  # Day and price.

    @property
    def shows_changes(self) -> bool:
        typed = any(box.value() for change in self.changes for box in change)
        return typed or any(row.span.days > 1 for row in self.rows)

    @property
    def last_figure(self) -> tuple[date, Any] | None:
        return max(self.in_force.figures.items(), default=None)


@dataclass
class Publisher:
    name: str
    key: str
    reference: forms.BoundField
    dated: forms.BoundField
    scan: forms.BoundField
    blocks: list[Block] = field(default_factory=list)
    issues: list[Issue] = field(default_factory=list)  # Once the form is valid.

    @property
    def takes_wpi_file(self) -> bool:
        return self.name == SOURCE_DEFAULTS[Source.WPI].publisher


class DueForm(forms.Form):
    """What is left empty is passed over. No day is confirmed but by its own price or its own tick."""

    def __init__(self, data: Any, files: Any, wanted: Wanted, kept_files: Mapping[str, str]) -> None:
        super().__init__(data, files)
        self.kept_files = kept_files
        self.days: list[CheckedDays] = []
        self.publishers: dict[str, Publisher] = {}
        self._add(WPI_FILE, UploadField(label=_("The WPI file, as its publisher issued it")))
        in_force = figures_in_force([series.pk for series in wanted])
        for series, spans in wanted.items():
            self._publisher_of(series).blocks.append(self._block(series, spans, in_force[series.pk]))

    def _add(self, name: str, box: forms.Field) -> forms.BoundField:
        box.required = False
        box.widget.attrs["aria-label"] = box.label
        self.fields[name] = box
        return self[name]

    def _publisher_of(self, series: Series) -> Publisher:
        name = series.publisher or SOURCE_DEFAULTS[series.source].publisher or series.name[:200]
        if series.source == Source.WAGE and series.place:
            name = f"{name}, {series.place}"[:200]
        if name not in self.publishers:
            key = f"{crc32(name.encode()):x}"
            boxes = {
                "reference": forms.CharField(label=f"{name}: {_('Reference')}", max_length=200),
                "dated": DayField(label=f"{name}: {_('Date of issue')}"),
                "scan": UploadField(label=f"{name}: {_('Scan or copy')}"),
            }
            added = [self._add(f"{part}_{key}", box) for part, box in boxes.items()]
            self.publishers[name] = Publisher(name, key, added[0], added[1], added[2])
        return self.publishers[name]

    def _block(self, series: Series, spans: list[Span], in_force: SeriesFigures) -> Block:
        block = Block(series, in_force)
        for span in sorted(set(spans)):
            name, about = f"{series.pk}_{span.first:%Y%m%d}_{span.last:%Y%m%d}", f"{series}, {span.label}"
            what = _("New price") if series.is_dated else _("Figure")
            value, tick = self._add(f"value_{name}", NumberField(label=f"{about}: {what}")), None
            if series.is_dated:
                words = _("No change") if span.days == 1 else _("No other change")
                tick = self._add(f"unchanged_{name}", forms.BooleanField(label=f"{about}: {words}"))
            elif series.unit == Unit.INDEX:
                box = forms.BooleanField(label=f"{about}: {_('Provisional')}")
                box.initial = _is_still_provisional(series, span.first)
                tick = self._add(f"provisional_{name}", box)
            block.rows.append(Row(span, stretches_in(span, in_force) if series.is_dated else [], value, tick))
        count = min(sum(span.days for span in spans) // DAYS_A_CHANGE + 1, MOST_CHANGES)
        for n in range(MOST_CHANGES if series.is_dated else 0):
            if n < count or f"price_{series.pk}_{n}" in self.data:
                about = f"{series}, {_('change %s') % (n + 1)}"
                day = self._add(f"from_{series.pk}_{n}", DayField(label=f"{about}: {_('With effect from')}"))
                price = self._add(f"price_{series.pk}_{n}", NumberField(label=f"{about}: {_('Price')}"))
                block.changes.append((day, price))
        return block

    def clean(self) -> dict[str, Any]:
        for publisher in self.publishers.values():
            self._read(publisher)
        has_file = self.cleaned_data.get(WPI_FILE) or WPI_FILE in self.kept_files
        if not (self.errors or has_file or self.days or any(one.issues for one in self.publishers.values())):
            raise ValidationError(_("Enter a figure, tick days that you have checked, or choose a file."))
        return self.cleaned_data

    def _read(self, publisher: Publisher) -> None:
        reference, dated = self._typed(publisher.reference), self._typed(publisher.dated)
        by_source: dict[object, list[Entry]] = {}
        days, revises = [], False
        for block in publisher.blocks:
            entries = list(self._entries(block))
            by_source.setdefault((block.series.source, block.series.office_id), []).extend(entries)
            revises |= any(entry.at in block.in_force.figures for entry in entries)
            days += [CheckedDays(block.series, span, reference) for span in self._ticked(block, entries)]
        self.days += days
        if not reference and (days or any(by_source.values())):
            self._refuse(publisher.reference, _("Say where you read these: the order's number, or the page."))
        if revises and not dated:
            self._refuse(publisher.dated, _("Give it, since a figure on record is being replaced."))
        elif dated and dated > timezone.localdate():
            self._refuse(publisher.dated, _("A publication cannot be dated after today."))
        for entries in filter(None, by_source.values()) if not self.errors else ():
            publisher.issues.append(
                typed_issue(entries, reference=reference, dated=dated, publisher=publisher.name)
            )

    def _entries(self, block: Block) -> Iterator[Entry]:
        series = block.series
        boxes = [
            (row.value, row.span.first, not series.is_dated and bool(self._typed(row.tick)))
            for row in block.rows
        ]
        for day, price in block.changes:
            if self._typed(day) and self._typed(price) is not None:
                boxes.append((price, self._typed(day), False))
            elif self._typed(day) or self._typed(price) is not None:
                self._refuse(price if self._typed(day) else day, _("Give both the date and the price."))
        for box, at, provisional in boxes:
            if (value := self._typed(box)) is not None:
                try:
                    check_figure(series, When(at), value)
                    yield Entry(series, at, value, provisional)
                except ValueError as fault:
                    self._refuse(box, str(fault))

    def _ticked(self, block: Block, entries: list[Entry]) -> Iterator[Span]:
        first_price = min([*block.in_force.figures, *(entry.at for entry in entries)], default=date.max)
        for row in block.rows if block.series.is_dated else ():
            if not row.tick or not self._typed(row.tick):
                continue
            if row.span.days == 1 and self._typed(row.value) is not None:
                self._refuse(row.tick, _("Type a new price or tick this, but not both."))
            elif row.span.first < first_price:
                self._refuse(row.value, _("No earlier price is on record. Type the price."))
            elif row.span.last > timezone.localdate():
                self._refuse(row.tick, _("Nobody can confirm a price beyond today."))
            else:
                yield row.span

    def _typed(self, box: forms.BoundField | None) -> Any:
        return None if box is None else self.cleaned_data.get(box.name)

    def _refuse(self, box: forms.BoundField, why: str) -> None:
        if not self.has_error(box.name):
            self.add_error(box.name, why)


def _is_still_provisional(series: Series, month: date) -> bool:
    final_on = add_months(month, PROVISIONAL_MONTHS + 1).replace(day=WPI_RELEASE_DAY)
    return series.source == Source.WPI and timezone.localdate() < final_on
