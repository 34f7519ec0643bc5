from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.forms import DayField, NumberField
from common.money import ZERO
from common.periods import add_months, show_day
from oversight.outlook.prices import Scenario

YEARS_AHEAD = 15


def _within_reach(day: date) -> None:
    if day > add_months(timezone.localdate(), 12 * YEARS_AHEAD):
        raise ValidationError(_("Choose a day within the next %s years.") % YEARS_AHEAD)


class ScenarioForm(forms.Form):
    prices = forms.ChoiceField(
        label=_("Prices"),
        choices=[
            ("flat", _("Stay as they are")),
            ("trend", _("Follow last year's trend")),
            ("rate", _("Change at this rate")),
        ],
    )
    rate = NumberField(
        label=_("Rate (% a year)"), required=False, min_value=Decimal(-50), max_value=Decimal(100)
    )

    def clean(self) -> dict[str, Any]:
        prices, rate = self.cleaned_data.get("prices"), self.cleaned_data.get("rate")
        if prices == "rate" and rate is None and not self.has_error("rate"):
            self.add_error("rate", _("Type the rate, such as 5 or -2."))
        return self.cleaned_data

    @property
    def scenario(self) -> Scenario:
        return Scenario(self.cleaned_data["prices"], self.cleaned_data["rate"] or ZERO)


class ForecastForm(ScenarioForm):
    finish = DayField(label=_("Work ends on"), required=False, validators=[_within_reach])

    def clean_finish(self) -> date | None:
        finish: date | None = self.cleaned_data["finish"]
        if finish and finish <= timezone.localdate():
            raise ValidationError(_("Choose a day after today."))
        return finish


class WhatIfForm(forms.Form):
    until = DayField(label=_("EOT up to"), validators=[_within_reach])

    def __init__(self, data: Any, allowed: date) -> None:
        super().__init__(data)
        self.allowed = allowed

    def clean_until(self) -> date:
        until: date = self.cleaned_data["until"]
        if until <= self.allowed:
            raise ValidationError(
                _("The time already runs to %s. Choose a later day.") % show_day(self.allowed)
            )
        return until
