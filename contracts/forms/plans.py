from datetime import date
from typing import Any

from django import forms
from django.core.validators import FileExtensionValidator
from django.utils.translation import gettext_lazy as _

from common.files import MAX_UPLOAD_MB, UploadField
from common.forms import DayField
from common.periods import Span, show_month
from contracts.models import Activity


class SeenForm(forms.Form):
    """Carries the version of the record that the person was looking at."""

    version = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=10**9)


class StartForm(forms.Form):
    how = forms.ChoiceField(
        label=_("How do you want to begin?"),
        widget=forms.RadioSelect,
        initial="parts",
        choices=[
            ("parts", _("One activity for each part of the BOQ")),
            ("whole", _("One activity for the whole work")),
            ("empty", _("With no activities: I will add my own")),
        ],
        help_text=_("Each item is first spread evenly over the contract's period. You can then change it."),
    )


class ReviseForm(forms.Form):
    reason = forms.CharField(label=_("Why is the plan being revised?"), max_length=500)


class AgreeForm(SeenForm):
    agreed_on = DayField(label=_("Agreed on"), help_text=_("The day on which the plan was signed."))
    reference = forms.CharField(label=_("Letter or minutes of the agreement"), max_length=200, required=False)


class ActivityForm(forms.ModelForm[Activity]):
    version = SeenForm.base_fields["version"]
    number = forms.IntegerField(label=_("Serial number"), min_value=1, max_value=9999)
    first_month = forms.TypedChoiceField(label=_("First month"), coerce=date.fromisoformat)
    last_month = forms.TypedChoiceField(label=_("Last month"), coerce=date.fromisoformat)
    spread = forms.BooleanField(
        label=_("Spread each item evenly over these months"),
        required=False,
        help_text=_("This replaces the monthly values that the activity has now."),
    )

    class Meta:
        model = Activity
        fields = ["version", "number", "name", "parameters", "first_month", "last_month"]
        help_texts = {"parameters": _("Such as “12.5 km of 200 mm sewer, with 310 manholes”.")}

    def __init__(self, *args: Any, period: Span, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["number"].widget = forms.TextInput(attrs={"inputmode": "numeric", "class": "number"})
        for name in ("first_month", "last_month"):
            field = self.fields[name]
            if isinstance(field, forms.ChoiceField):
                field.choices = [(month.isoformat(), show_month(month)) for month in period.months()]
            self.initial[name] = str(self.initial[name])
        if not self.instance.pk:
            del self.fields["spread"]


class ScanForm(forms.Form):
    file = UploadField(
        label=_("Signed scan"),
        help_text=_("A PDF or an image, up to %s MB. It is kept for good, and cannot be removed.")
        % MAX_UPLOAD_MB,
        validators=[FileExtensionValidator(["pdf", "jpg", "jpeg", "png", "tif", "tiff"])],
    )
