import re
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from clause_editor.trial import Trial, published_base
from common.forms import DayField, NumberField
from contracts.clauses.phrases import pick_in_words
from contracts.clauses.vocabulary import Clause, Kind
from contracts.models import Contract

CONSTANTS = {
    "share": _("Share, P (%)"),
    "initial_rate": _("Rate in the estimate (₹)"),
    "base_price": _("Stated price (₹ a unit)"),
    "pipe_rate": _("Agreement's pipe rate (₹ a metre)"),
    "kg_per_m": _("Weight (kg a metre)"),
}
# A made-up contract to begin from, in the order in which these things happen.
DATES = {
    "estimate_sanctioned": date(2024, 1, 10),
    "tender_invited": date(2024, 2, 5),
    "bids_due": date(2024, 3, 15),
    "bids_opened": date(2024, 3, 18),
    "accepted": date(2024, 4, 20),
    "start": date(2024, 5, 1),
    "completion": date(2026, 4, 30),
}
SMALLEST = Decimal("0.001")


def positive(label: Any, **options: Any) -> NumberField:
    return NumberField(label=label, min_value=SMALLEST, max_digits=16, decimal_places=4, **options)


class FiguresField(forms.CharField):
    """Numbers parted by spaces, or by commas or semicolons and spaces."""

    def clean(self, value: Any) -> list[Decimal]:
        words = re.split(r",?\s+|\s*;\s*", super().clean(value).strip(" ,;"))
        figure = NumberField(min_value=Decimal(1), max_digits=14, decimal_places=4)
        return [figure.clean(word) for word in words]


class TrialForm(forms.Form):
    def __init__(self, data: Any, clause: Clause, kind: Kind) -> None:
        super().__init__(data)
        self.clause, self.kind = clause, kind
        self.taken_out = [] if kind.by_quantity else [one for one in clause.kinds if one.taken_out_of_r]
        self._add_figures()
        self._figure_names = list(self.fields)
        self._add_dates()

    @property
    def figure_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self._figure_names]

    @property
    def date_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in self._figure_names]

    def _add_figures(self) -> None:
        kind, fields = self.kind, self.fields
        fields["size"] = positive(_("Quantity") if kind.by_quantity else _("Value of work (₹)"))
        for key in kind.needs:
            fields[key] = positive(CONSTANTS[key], max_value=100 if key == "share" else None)
        self.initial["share"] = kind.share
        for material in self.taken_out:
            for name, label in (("quantity", _("%s: quantity")), ("price", _("%s: stated price (₹)"))):
                fields[f"{name}_{material.key}"] = positive(label % material.name, required=False)
        for name, label, pick in (
            ("base", _("Base figure"), published_base(kind) or kind.base),
            ("current", _("Current figure"), kind.current),
        ):
            if pick.take != "estimate_rate":
                said = pick_in_words(pick)
                hint = _(" Type the mean, or each month's figure with spaces between.") if pick.over else ""
                help_text = f"{said[0].upper()}{said[1:]}.{hint}"
                fields[name] = FiguresField(label=label, help_text=help_text, max_length=2000)
        two_bases = sum(pick.take != "estimate_rate" for pick in kind.bases) > 1
        if two_bases or kind.extended_at_most or (kind.late or self.clause.late.rule) == "lower":
            label = (
                _("The other figure, where one of two is taken")
                if two_bases
                else _("Figure that delayed work, or work in EOT, is compared with")
            )
            fields["other"] = NumberField(
                label=label, min_value=1, max_digits=14, decimal_places=4, required=False
            )
        if self.clause.ceiling is not None:
            fields["value"] = positive(_("Contract value (₹)"))

    def _add_dates(self) -> None:
        needed = {*self.clause.dates_needed([self.kind, *self.taken_out]), "start", "completion"}
        labels = {field.name: str(field.verbose_name) for field in Contract._meta.fields}
        for name, day in DATES.items():
            if name in needed:
                self.fields[name] = DayField(label=labels[name][0].upper() + labels[name][1:], initial=day)
        if self.clause.grid_of(self.kind) == "ra_bill":
            self.fields["work_from"] = DayField(
                label=_("The RA bill's span begins"), initial=date(2025, 4, 1)
            )
        self.fields["measured"] = DayField(label=_("Work measured and paid on"), initial=date(2025, 5, 31))
        self.fields["extended"] = forms.BooleanField(
            label=_("An EOT runs to that day, and the contractor is not at fault"), required=False
        )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for earlier, later in (("start", "completion"), ("start", "measured"), ("work_from", "measured")):
            if data.get(earlier) and data.get(later) and data[later] < data[earlier]:
                self.add_error(later, _("This cannot be before “%s”.") % self.fields[earlier].label)
        for material in self.taken_out:
            if data.get(f"quantity_{material.key}") and data.get(f"price_{material.key}", "") is None:
                raise ValidationError({f"price_{material.key}": _("Enter the price at which it leaves R.")})
        return data

    def trial(self) -> Trial:
        data = self.cleaned_data
        return Trial(
            kind=self.kind,
            terms={name: data[name] for name in DATES if name in data} | {"value": data.get("value", 1)},
            extended=data["extended"],
            work_from=data.get("work_from"),
            measured=data["measured"],
            size=data["size"],
            constants={key: data[key] for key in self.kind.needs},
            taken_out={
                one.key: (data[f"quantity_{one.key}"], data[f"price_{one.key}"])
                for one in self.taken_out
                if data[f"quantity_{one.key}"]
            },
            base=data.get("base", []),
            current=data["current"],
            other=data.get("other"),
        )
