from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.forms import DayField
from common.periods import Span


class DaysForm(forms.Form):
    first = DayField(label=_("From"))
    until = DayField(label=_("Up to"))

    def clean(self) -> dict[str, Any]:
        first, until = self.cleaned_data.get("first"), self.cleaned_data.get("until")
        if first and until and until < first:
            self.add_error("until", _("The last day is before the first."))
        elif until and until > timezone.localdate():
            self.add_error("until", _("Nobody can confirm a price beyond today."))
        return self.cleaned_data

    @property
    def span(self) -> Span:
        return Span(self.cleaned_data["first"], self.cleaned_data["until"])


class CheckedForm(forms.Form):
    checked_in = forms.CharField(
        label=_("Where you checked"),
        max_length=200,
        help_text=_("Such as the oil company's list of prices, or the depot's letter."),
    )
    stamp = forms.IntegerField(widget=forms.HiddenInput)  # The series', when its prices were shown.
