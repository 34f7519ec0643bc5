from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.http import url_has_allowed_host_and_scheme


class AddressField(forms.CharField):
    """One of our own pages."""

    def __init__(self) -> None:
        super().__init__(max_length=500)

    def validate(self, value: Any) -> None:
        if not (value.startswith("/") and url_has_allowed_host_and_scheme(value, None)):
            raise ValidationError("This is not an address of this site.")


class DraftNameForm(forms.Form):
    form = AddressField()
    visit = forms.SlugField(max_length=40)


class DraftForm(DraftNameForm):
    page = AddressField()
    title = forms.CharField(max_length=300)
    boxes = forms.JSONField()

    def clean_boxes(self) -> Any:
        boxes = self.cleaned_data["boxes"]
        if not isinstance(boxes, list) or not all(
            isinstance(box, list) and [*map(type, box)] == [str] * 3 for box in boxes
        ):
            raise ValidationError("Each box is a name, a value and a label.")
        return boxes
