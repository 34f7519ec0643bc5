"""What the editor's forms share: each edits one part of a clause, and the whole is then checked."""

from collections.abc import Mapping
from typing import Any

import pydantic
from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from clause_editor.drafts import Unfinished
from common.forms import NumberField
from contracts.clauses import phrases
from contracts.clauses.schema import faults_of
from contracts.clauses.vocabulary import Clause

# The vocabulary's refusals that these forms can meet, in the editor's words.
PLAINER = {
    "late.at_most: the rule": _(
        "Delayed work takes the lower of two figures, so the part “Delay” must say which is the other."
    ),
    "catching_up: needs": _("Catching up needs every share of R to have the clause's own, calendar period."),
    "catching_up: cannot go with a": _(
        "Catching up cannot go with a share that has a threshold, or a figure on the date of measurement."
    ),
    "catching_up: cannot go with classes": _(
        "Catching up cannot go with classes of work, or with extra items' own base months."
    ),
    "whole_months:": _("Whole months go with a period that is the span of each RA bill."),
    "month_places:": _("Each month's figure cannot be rounded where figures are taken by the fortnight."),
    "multiplier_places:": _(
        "A rounded multiplier needs every share of R to have the clause's own period, with no threshold, "
        "no held rise, and no figure on the date of measurement."
    ),
    "class_shares:": _(
        "Classes cannot go with a secured advance in R, or a material taken out of R: neither has a class."
    ),
    "classes: a table": _("The table has no rows yet. Go back, and choose “Add a class”."),
    "classes: two": _("Another class has this number or short name."),
    "classes:": _("The table of classes has a share of this, so it must stay a share of R."),
    "applies: min_value": _("Enter the value, or clear the ticks below it."),
    "applies: min_months": _("Enter the months, or clear the tick below them."),
    "r: with_gst": _("GST can be added only to the work measured, and not to a gross amount."),
    "kinds: List": _("A clause has at most 50 kinds."),
    "categories: List": _("The table has at most 50 rows."),
}


def choices(said: Mapping[str, str], blank: Any = None) -> list[tuple[str, Any]]:
    return ([("", blank)] if blank else []) + [(key, capfirst(_(words))) for key, words in said.items()]


def tick(label: Any, help_text: Any = "") -> forms.BooleanField:
    return forms.BooleanField(label=label, help_text=help_text, required=False)


def percent(label: Any, help_text: Any = "", required: bool = False) -> NumberField:
    limits: dict[str, Any] = {"min_value": 0, "max_value": 100, "decimal_places": 6}
    return NumberField(label=label, help_text=help_text, required=required, **limits)


def whole(label: Any, most: int, help_text: Any = "", least: int = 1) -> forms.IntegerField:
    widget = forms.TextInput(attrs={"class": "number", "autocomplete": "off"})
    return forms.IntegerField(
        label=label, help_text=help_text, min_value=least, max_value=most, required=False, widget=widget
    )


def places(
    label: Any, most: int = 6, unrounded: bool = True, required: bool = True
) -> forms.TypedChoiceField:
    said = {str(n): phrases.rounding(n) for n in range(most + 1)}
    if unrounded:
        said = {"none": phrases.rounding(None)} | said
    return forms.TypedChoiceField(
        label=label,
        choices=choices(said),
        coerce=lambda value: None if value == "none" else int(value),
        required=required,
        empty_value=None,
    )


def citation(label: Any = None) -> forms.CharField:
    label = label or _("Paragraph of the order")
    return forms.CharField(label=label, help_text=_("Bills cite it."), max_length=1000, required=False)


def reading(label: Any, help_text: Any = "") -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": 2})
    return forms.CharField(label=label, help_text=help_text, max_length=1000, required=False, widget=widget)


class PartForm(forms.Form):
    """Once valid, `changed` is the clause with this part replaced."""

    title: Any = ""

    def __init__(self, data: Any, clause: Clause) -> None:
        super().__init__(data)
        self.clause = clause

    def start_from(self, values: Mapping[str, Any]) -> None:
        for name in self.fields.keys() & values.keys():
            unrounded = values[name] is None and name.endswith("places")
            self.initial[name] = "none" if unrounded else values[name]

    def given(self, *names: str) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in names}

    def changes(self) -> dict[str, Any]:
        raise NotImplementedError

    def clean(self) -> dict[str, Any]:
        changes = {} if self.errors else self.changes()
        if not self.errors:
            try:
                self.changed: Clause = Unfinished.model_validate(self.clause.model_dump() | changes)
            except pydantic.ValidationError as error:
                for fault in faults_of(error):
                    self.add_error(None, next((PLAINER[k] for k in PLAINER if fault.startswith(k)), fault))
        return self.cleaned_data
