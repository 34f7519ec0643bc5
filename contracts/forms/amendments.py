from django import forms
from django.utils.translation import gettext_lazy as _


class DecisionForm(forms.Form):
    # Sent by the button that is pressed.
    decision = forms.ChoiceField(
        label=_("Decision"), choices=[(key, key) for key in ("approve", "reject", "withdraw")]
    )
    remarks = forms.CharField(
        label=_("Remarks"),
        help_text=_("Needed for a rejection."),
        max_length=1000,
        required=False,
        widget=forms.Textarea(attrs={"rows": 2}),
    )
