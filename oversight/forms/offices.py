"""Choosing which of one's offices a page is about."""

from typing import Any

from django import forms
from django.http import Http404
from django.utils.translation import gettext_lazy as _

from accounts.models import Office, User
from accounts.selectors import visible_offices


class OfficeForm(forms.Form):
    """Hidden for someone who can see only one office."""

    def __init__(self, data: Any, user: User) -> None:
        super().__init__(data)
        self.offices = {
            office.pk: office for office in visible_offices(user).defer("emblem").order_by("name")
        }
        choices = [("", _("All my offices")), *((pk, office.name) for pk, office in self.offices.items())]
        widget = forms.HiddenInput() if len(self.offices) < 2 else forms.Select()
        self.fields["office"] = forms.TypedChoiceField(
            label=_("Office"), choices=choices, coerce=int, required=False, empty_value=None, widget=widget
        )
        if self.has_error("office"):
            raise Http404

    @property
    def chosen(self) -> Office | None:
        return self.offices.get(self.cleaned_data["office"])

    @property
    def office_ids(self) -> list[int]:
        """The chosen office and those under it."""
        if not self.chosen:
            return list(self.offices)
        found = {self.chosen.pk}
        for _level in Office.Kind:
            found |= {pk for pk, office in self.offices.items() if office.parent_id in found}
        return sorted(found)
