"""Choosing which of one's offices a page is about."""

from functools import cached_property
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
        offices = list(visible_offices(user).order_by("name").values_list("pk", "name", "parent"))
        self._parents = {pk: parent for pk, _name, parent in offices}
        choices = [("", _("All my offices")), *((pk, name) for pk, name, _parent in offices)]
        widget = forms.HiddenInput() if len(offices) < 2 else forms.Select()
        self.fields["office"] = forms.TypedChoiceField(
            label=_("Office"), choices=choices, coerce=int, required=False, empty_value=None, widget=widget
        )
        if self.has_error("office"):
            raise Http404

    @cached_property
    def chosen(self) -> Office | None:
        pk = self.cleaned_data["office"]
        return Office.objects.defer("emblem").get(pk=pk) if pk else None

    @property
    def office_ids(self) -> list[int]:
        """The chosen office and those under it."""
        if not self.chosen:
            return list(self._parents)
        found = {self.chosen.pk}
        for _level in Office.Kind:
            found |= {pk for pk, parent in self._parents.items() if parent in found}
        return sorted(found)

    @cached_property
    def narrowed_to(self) -> list[int] | None:
        """None for every office there is, which spares each query a long condition."""
        return None if len(self.office_ids) == Office.objects.count() else self.office_ids
