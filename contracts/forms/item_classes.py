"""Giving many BOQ items a class at once."""

from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.http import QueryDict
from django.utils.translation import gettext as _

from contracts.models import BoqItem, Contract
from contracts.selectors.classes import class_names
from contracts.selectors.set_up import fingerprint

ITEMS_A_PAGE = 200


class FindItemsForm(forms.Form):
    def __init__(self, data: QueryDict, contract: Contract) -> None:
        super().__init__(data)
        self.contract = contract
        parts = dict.fromkeys(contract.items.exclude(part="").values_list("part", flat=True))
        self.fields["q"] = forms.CharField(label=_("Words in the item"), max_length=200, required=False)
        if parts:
            choices = [("", _("All")), *((part, part[:70]) for part in parts)]
            self.fields["part"] = forms.ChoiceField(label=_("Part"), choices=choices, required=False)
        classes = [("", _("All")), ("0", _("No class yet")), *class_names(contract).items()]
        self.fields["now"] = forms.ChoiceField(label=_("Class now"), choices=classes, required=False)

    def found(self) -> list[BoqItem]:
        if not self.is_valid():
            return []
        words, part, now = (self.cleaned_data.get(name, "") for name in ("q", "part", "now"))
        return [
            item
            for item in self.contract.items.select_related("work_class")
            if part in ("", item.part)
            and now in ("", str(item.work_class_id or 0))
            and all(
                word in f"{item.number} {item.description}".casefold() for word in words.casefold().split()
            )
        ]


class ItemClassesForm(forms.Form):
    def __init__(self, data: Any, contract: Contract, found: list[BoqItem], page: str | None) -> None:
        super().__init__(data)
        self.found, self.page = found, Paginator(found, ITEMS_A_PAGE).get_page(page)
        self._seen = fingerprint([(item.pk, item.work_class_id) for item in found])
        self.fields["seen"] = forms.CharField(widget=forms.HiddenInput, initial=self._seen)
        self.fields["items"] = forms.TypedMultipleChoiceField(
            choices=[(item.pk, "") for item in self.page], coerce=int, required=False
        )
        self.fields["every"] = forms.BooleanField(
            label=_("Every item that was found (%s)") % len(found), required=False
        )
        self.fields["work_class"] = forms.TypedChoiceField(
            label=_("Give them the class"),
            choices=[("", _("Choose")), *class_names(contract).items()],
            coerce=int,
        )

    def rows(self) -> list[tuple[BoqItem, bool]]:
        ticked = set(self["items"].value() or [])
        return [(item, str(item.pk) in ticked) for item in self.page]

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("seen") != self._seen:
            self.errors.pop("items", None)
            self.add_error(None, _("These items have changed since the page was opened. Open it again."))
        elif not (data.get("items") or (data.get("every") and self.found)):
            self.add_error(None, _("Tick the items, or tick “Every item that was found”."))

    @property
    def classes(self) -> dict[int, int]:
        data = self.cleaned_data
        return dict.fromkeys(
            [item.pk for item in self.found] if data["every"] else data["items"], data["work_class"]
        )
