from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Office, User
from accounts.selectors import visible_offices
from billing.models import NumberSeries
from common.periods import financial_year


class RegisterForm(forms.Form):
    """Starts at the user's first division, and this financial year."""

    def __init__(self, data: Any, user: User) -> None:
        divisions = visible_offices(user).filter(kind=Office.Kind.DIVISION).defer("emblem").order_by("name")
        self.divisions = {str(office.pk): office for office in divisions}
        now = financial_year(timezone.localdate())
        years = sorted({now, *NumberSeries.objects.values_list("year", flat=True).distinct()}, reverse=True)
        first = next(iter(self.divisions), "")
        super().__init__({"office": data.get("office") or first, "year": data.get("year") or now})
        choices = [(pk, office.name) for pk, office in self.divisions.items()]
        self.fields["office"] = forms.ChoiceField(label=_("Division"), choices=choices)
        self.fields["year"] = forms.ChoiceField(label=_("Financial year"), choices=[(y, y) for y in years])
