"""Filters that every template has, without a `load`."""

from datetime import date
from decimal import Decimal

from django import forms, template
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from common import money, periods

register = template.Library()
Amount = Decimal | int | str | None
NOTHING = "—"


@register.filter
def rupees(value: Amount) -> str:
    return NOTHING if value is None or value == "" else money.rupees(Decimal(value))


@register.filter
def amount(value: Amount) -> str:
    """Money without the sign ₹, for a column whose heading has it."""
    return NOTHING if value is None or value == "" else money.grouped(Decimal(value), 2)


@register.filter
def number(value: Amount) -> str:
    return NOTHING if value is None or value == "" else money.grouped(Decimal(value))


@register.filter
def pay_or_recover(value: Amount) -> str:
    """A recovery says so in words, not by a minus sign alone."""
    if value is None or value == "":
        return NOTHING
    net = Decimal(value)
    if not net:
        return _("Nil")
    return (_("Recover %s") if net < 0 else _("Pay %s")) % money.rupees(abs(net))


@register.filter
def in_words(value: Decimal | str) -> str:
    return money.in_words(Decimal(value))


@register.filter
def month(value: date | None) -> str:
    return periods.show_month(value) if value else NOTHING


@register.filter
def control(field: forms.BoundField) -> SafeString:
    """The field's widget with Bootstrap's classes."""
    widget = field.field.widget
    if isinstance(widget, forms.CheckboxInput | forms.RadioSelect):
        kind = "choice"
    else:
        kind = "form-select" if isinstance(widget, forms.Select) else "form-control"
    classes = [kind, widget.attrs.get("class", ""), "is-invalid" if field.errors else ""]
    return field.as_widget(attrs={"class": " ".join(filter(None, classes))})
