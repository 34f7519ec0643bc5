from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from common.forms import DayField
from common.sheets.forms import PreviewedUploadForm
from indices.models import Series, Source, Unit
from indices.readers import Answers
from indices.selectors.series import named_by_clauses
from indices.sources import CPI_BASES, WPI_BASES

FROM_THE_FILE = ("", _("As the file shows"))
UNITS = [choice for choice in Unit.choices if choice[0] != Unit.UNSTATED]


class AnswersForm(forms.Form):
    """What a person says of an uploaded file. The fields are those of `Answers`."""

    source = forms.ChoiceField(label=_("Source"), choices=[FROM_THE_FILE, *Source.choices])
    base = forms.ChoiceField(
        label=_("Base"),
        choices=[
            FROM_THE_FILE,
            *((base, f"WPI {base}") for base in WPI_BASES),
            *((base, f"CPI-IW {base}") for base in CPI_BASES),
        ],
    )
    place = forms.CharField(label=_("Centre, depot, place or state"), max_length=80)
    grade = forms.CharField(label=_("Grade or kind"), max_length=80, help_text=_("VG-30, retail, unskilled."))
    unit = forms.ChoiceField(label=_("Unit"), choices=[FROM_THE_FILE, *UNITS])
    series = forms.ModelChoiceField(
        Series.objects.filter(
            ~Q(source=Source.WPI) | named_by_clauses(), office=None, is_mean=False
        ).order_by("source", "-base", "name"),
        label=_("The one series that it holds"),
        empty_label=FROM_THE_FILE[1],
    )
    effective = DayField(
        label=_("The figures apply from"), help_text=_("Only for a table that has no dates.")
    )
    publisher = forms.CharField(label=_("Publisher"), max_length=200)
    reference = forms.CharField(label=_("Reference"), max_length=200, help_text=_("The order's number."))
    dated = DayField(
        label=_("Date of issue"),
        help_text=_("Give it for a correction, so that it counts as later than what it corrects."),
    )
    confirmed_until = DayField(
        label=_("No other change up to"),
        help_text=_("Only if the file has every change of price, from its first date up to this day."),
    )
    final = forms.BooleanField(label=_("The latest two months of this WPI file are final, not provisional"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            field.required = False

    def ask(self, name: str) -> forms.BoundField:
        """A field as a question: by now the file has failed to answer it."""
        field = self.fields[name]
        field.required = True
        if isinstance(field, forms.ModelChoiceField):
            field.empty_label = _("Choose one")
        elif isinstance(field, forms.ChoiceField) and not self.data.get(name):
            field.choices = [("", _("Choose one")), *list(field.choices)[1:]]  # type: ignore[arg-type]
        return self[name]

    def answers(self) -> Answers:
        return Answers(**self.cleaned_data)

    def as_typed(self) -> dict[str, str]:
        return {name: self.data[name] for name in self.fields if self.data.get(name)}


class RatesUploadForm(PreviewedUploadForm):
    """With the answers most often wanted. The preview asks for any other that it needs."""

    ASKED_FIRST = ("source", "base", "reference", "dated")

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        answers = AnswersForm().fields
        self.fields |= {name: answers[name] for name in self.ASKED_FIRST}

    def as_typed(self) -> dict[str, str]:
        return {name: self.data[name] for name in self.ASKED_FIRST if self.data.get(name)}


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=2000, widget=forms.Textarea(attrs={"rows": 3}))


class ConfirmationForm(forms.Form):
    until = DayField(label=_("No change up to"), required=False)
