"""The quick entry grid: a publication's particulars, and a row for each figure."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from common.files import UploadField
from common.forms import DayField, NumberField
from common.sheets import to_day, to_month
from common.sheets.cells import is_mid_month
from indices.checks import check_when
from indices.issues import Issue, When, check_value
from indices.models import Series, Unit
from indices.services.figures import Entry, typed_issue

MAX_ROWS = 60


class GridRow(NamedTuple):
    series: Series
    suggested: date | None = None


class GridForm(forms.Form):
    """Rows left without a figure are passed over."""

    reference = forms.CharField(
        label=_("Reference"),
        max_length=200,
        help_text=_("The order's or circular's number, or the page read."),
    )
    dated = DayField(
        label=_("Date of issue"), help_text=_("Of two publications, the later one's figure is used.")
    )
    publisher = forms.CharField(label=_("Publisher"), max_length=200, required=False)
    confirmed_until = DayField(
        label=_("The last price is valid up to"),
        required=False,
        help_text=_("The last day on which you know of no further change. Left empty, only its own date."),
    )
    complete = forms.BooleanField(
        label=_("I have checked that the price did not change between the dates that I typed"), required=False
    )
    scan = UploadField(label=_("Scan or copy of the order"), required=False)

    def __init__(self, data: Any, files: Any, rows: Sequence[GridRow], **options: Any) -> None:
        super().__init__(data, files, **options)
        self.rows = rows
        self.has_dated = any(row.series.is_dated for row in rows)
        self.has_fixed = any(_may_be_fixed(row.series) for row in rows)
        self.has_provisional = any(row.series.unit == Unit.INDEX for row in rows)
        if not self.has_dated:
            del self.fields["confirmed_until"]
        if not self.has_dated or len({row.series.pk for row in rows}) == len(rows):
            del self.fields["complete"]
        for number, row in enumerate(rows):
            self._add_row(number, row)

    def _add_row(self, number: int, row: GridRow) -> None:
        series = row.series

        def add(name: str, label: Any, field: forms.Field) -> None:
            field.required, field.label = (
                False,
                _("Row %(row)s, %(what)s") % {"row": number + 1, "what": label},
            )
            field.widget.attrs["aria-label"] = f"{series}: {field.label}"
            self.fields[f"{name}_{number}"] = field

        example = "DD-MM-YYYY" if series.is_dated else "MM-YYYY"
        widget = forms.TextInput(attrs={"class": "day", "autocomplete": "off", "placeholder": example})
        initial = series.show_when(row.suggested) if row.suggested else ""
        add(
            "when",
            _("date") if series.is_dated else _("month"),
            forms.CharField(widget=widget, initial=initial),
        )
        add("value", _("figure"), NumberField())
        if _may_be_fixed(series):
            add("until", _("fixed until"), DayField())
        if series.unit == Unit.INDEX:
            add("provisional", _("provisional"), forms.BooleanField())

    def particulars(self) -> list[forms.BoundField]:
        return [self[name] for name in self.base_fields if name in self.fields]

    def grid(self) -> Iterator[dict[str, Any]]:
        for number, row in enumerate(self.rows):
            names = [
                name
                for name in ("when", "value", "until", "provisional")
                if f"{name}_{number}" in self.fields
            ]
            yield {"series": row.series, **{name: self[f"{name}_{number}"] for name in names}}

    def clean(self) -> dict[str, Any]:
        self.entries = [entry for n, row in enumerate(self.rows) if (entry := self._entry(n, row.series))]
        if not self.entries and not any(name[-1].isdigit() for name in self.errors):
            raise ValidationError(_("Enter at least one figure."))
        return self.cleaned_data

    def issue(self) -> Issue:
        kept_apart = {entry.series.publisher for entry in self.entries}
        if len(kept_apart) > 1:
            raise ValidationError(_("Enter the Labour Bureau's figures and RBI's as two publications."))
        names = ("reference", "dated", "publisher", "confirmed_until", "complete")
        return typed_issue(self.entries, **{n: self.cleaned_data[n] for n in names if n in self.fields})

    def _entry(self, number: int, series: Series) -> Entry | None:
        text, value, until, provisional = (
            self.cleaned_data.get(f"{name}_{number}") for name in ("when", "value", "until", "provisional")
        )
        if value is None or self.has_error(f"until_{number}") or self.has_error(f"when_{number}"):
            return None
        at_fault = "value"
        try:
            check_value(value)
            at_fault = "when"
            at = _read_when(text, series, fixed=bool(until))
            check_when(series, When(at, until))
        except ValueError as fault:
            self.add_error(f"{at_fault}_{number}", str(fault))
            return None
        return Entry(series, at, value, bool(provisional), until)


def _may_be_fixed(series: Series) -> bool:
    return not series.is_dated and series.unit != Unit.INDEX


def _read_when(text: str | None, series: Series, *, fixed: bool) -> date:
    at = (to_day if series.is_dated or fixed else to_month)(text)
    if at is None:
        raise ValueError(_("Say when this figure is for."))
    if not fixed and _may_be_fixed(series) and is_mid_month(text):
        raise ValueError(_("Give just the month; or for a fixed rate, its last day as well."))
    return at
