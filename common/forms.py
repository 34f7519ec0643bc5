"""Form fields that take what people type, and the look of every form."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext_lazy as _

from common.money import parse_number, plain


class FormRenderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


class NumberField(forms.DecimalField):
    """Takes `₹1,23,456.78` and `Rs. 500/-`."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off", "class": "number"})

    def to_python(self, value: Any) -> Any:
        if value is None or not str(value).strip():
            return None
        try:
            return Decimal(plain(value if isinstance(value, Decimal) else parse_number(str(value))))
        except ValueError:
            raise ValidationError(_("Enter a number, such as 1,23,456.78."), code="invalid") from None


class DayField(forms.DateField):
    """A date, day first. A text box, since a browser's date picker follows the PC's own order."""

    widget = forms.DateInput(attrs={"placeholder": "DD-MM-YYYY", "autocomplete": "off", "class": "day"})
    default_error_messages = {"invalid": _("Enter a date with the day first, such as 31-03-2026.")}

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and not 1980 <= value.year <= 2100:
            raise ValidationError(_("Check the year: it must be between 1980 and 2100."), code="year")


class MonthField(DayField):
    """A month, as its first day."""

    widget = forms.DateInput(format="%b %Y", attrs={"placeholder": "Apr 2026", "class": "day"})
    input_formats = ["%b %Y", "%B %Y", "%b-%Y", "%b-%y", "%b %y", "%Y-%m", "%m-%Y", "%m/%Y", "%m.%Y"]
    default_error_messages = {"invalid": _("Enter a month, such as Apr 2026.")}


def model_form_field(field: Any, **kwargs: Any) -> Any:
    """A ModelForm's `Meta.formfield_callback`: makes each date a DayField."""
    if field.get_internal_type() == "DateField":
        kwargs.setdefault("form_class", DayField)
    if field.get_internal_type() == "TextField" and not field.choices:
        kwargs.setdefault("widget", forms.Textarea(attrs={"rows": 3}))
    return field.formfield(**kwargs)


@contextmanager
def refusals_shown_on(form: forms.BaseForm) -> Iterator[None]:
    """Put a service's ValidationError on the form, so that the page comes back with the input kept."""
    try:
        yield
    except ValidationError as refusal:
        by_field: dict[str, Any] = {"": refusal.messages}
        with suppress(AttributeError):
            by_field = refusal.message_dict
        for name, messages in by_field.items():
            form.add_error(name if name in form.fields else None, messages)
