from collections import Counter
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Role, User
from accounts.selectors import divisions_served
from common.forms import MonthField, NumberField, model_form_field
from contracts.clauses.vocabulary import DATE_NAMES, Clause
from contracts.forms.set_up import SetUpForm
from contracts.models import ClauseVersion, Contract
from contracts.models.amendments import Section
from contracts.selectors.clauses import by_address, is_built_in, offered_clauses
from contracts.selectors.interpretations import Setting, interpretations_of
from contracts.selectors.set_up import DEDUCTIONS, FOR_ACCOUNTS, Values
from contracts.tax_numbers import tidied

HINTS: dict[str, Any] = {
    "agreement_number": _("It is entered once in a division."),
    "value": _("As in the agreement, such as 4,25,00,000."),
    "advertised_value": _("As in the tender notice. It decides whether the clause applies."),
    "cpoh_percent": _(
        "As in the sanctioned estimate, such as 13.615. It comes out of R. Type 0 only if there is none."
    ),
    "gst_percent": _("As added to each RA bill. Type 0 if there is none."),
    "seigniorage_percent": _("Of the work's value, as added to each RA bill. Type 0 if there is none."),
    "provision": _("Bills warn when the adjustment passes it."),
    "head_of_account": _("Printed on each bill and its sanction order."),
    "bids_due": _("With any extension of that date."),
    "negotiated": _("Only if negotiation changed the offer. It then becomes the base date."),
    "completion": _("As stipulated. Enter each extension of time (EOT) under Time and conditions."),
}


class TaxNumberField(forms.CharField):
    def to_python(self, value: Any) -> str:
        return tidied(super().to_python(value) or "")


def clause_choices(clauses: dict[str, Clause], versions: bool = False) -> list[tuple[str, str]]:
    """By address. A built-in clause says so where an office's own has its name or key."""
    names = Counter(clause.name.casefold() for clause in clauses.values())
    found = []
    for address, clause in clauses.items():
        name = str(ClauseVersion(name=clause.name, version=clause.version if versions else 1))
        alike = address != clause.key or names[clause.name.casefold()] > 1
        found.append((address, gettext("%s (built in)") % name if alike and is_built_in(clause) else name))
    return found


class ClauseChoiceForm(forms.Form):
    def __init__(self, data: Any, user: User) -> None:
        super().__init__(data)
        self.clauses = by_address(offered_clauses())
        divisions = divisions_served(user, Role.CLERK).defer("emblem")
        self.fields["office"] = forms.ModelChoiceField(divisions, label=_("Division"))
        if len(divisions) == 1:
            self.fields["office"].widget, self.fields["office"].initial = forms.HiddenInput(), divisions[0]
        self.fields["clause"] = forms.ChoiceField(
            label=_("Which price-adjustment clause does the agreement follow?"),
            choices=clause_choices(self.clauses),
            widget=forms.RadioSelect,
        )


class TermsForm(SetUpForm):
    """Asks only for the dates that the clause uses."""

    section = Section.TERMS

    def add_fields(self) -> None:
        contract, clause = self.contract, self.contract.rules
        self._add_own("name", "contractor", "agreement_number", "package_number")
        if clause.categories:
            self.fields["category"] = forms.ChoiceField(
                label=_("Category of work"),
                help_text=_("It fills in the shares from the order's table."),
                choices=[("", ""), *((row.key, row.name) for row in clause.categories)],
                initial=contract.category,
                required=not contract.pk or bool(contract.category),
            )
        self._add_own("value")
        if clause.applies.advertised:
            self._add_own("advertised_value")
            self.fields["advertised_value"].required = True
        percent = contract.tender_percent
        self.fields["tender"] = forms.ChoiceField(
            label=_("The tender was accepted"),
            choices=[
                ("par", _("At the BOQ's rates")),
                ("premium", _("At a premium")),
                ("discount", _("At a discount")),
            ],
            initial="premium" if percent > 0 else "discount" if percent else "par",
            widget=forms.RadioSelect,
        )
        self.fields["tender_percent"] = NumberField(
            label=_("Premium or discount (%)"),
            help_text=_("Without a sign. Leave it blank if the BOQ's rates include it."),
            initial=abs(percent) or None,
            min_value=Decimal(0),
            decimal_places=6,
            required=False,
        )
        if clause.r.basis == "gross_less_deductions":
            self._add_own(*DEDUCTIONS)
            for name in () if contract.pk else DEDUCTIONS:  # A 0 that nobody typed would go unnoticed.
                self.initial[name] = self.fields[name].initial = None
        elif clause.r.with_gst:
            self._add_own("gst_percent")
            self.fields["gst_percent"].label = _("GST to add to the BOQ's rates (%)")
            self.fields["gst_percent"].help_text = _(
                "This clause adjusts the value with GST. Type 0 if the BOQ's rates already include it."
            )
            if not contract.pk:
                self.initial["gst_percent"] = self.fields["gst_percent"].initial = None
        self._add_own("provision")
        needed = clause.dates_needed()
        asked = [*needed, *(["negotiated"] if clause.uses_negotiation else [])]
        self._add_own(*(name for name in DATE_NAMES if name in asked or getattr(contract, name)))
        if clause.uses_base_month:
            self.fields["base_month"] = MonthField(
                label=_("Base month, if the tender states one"),
                help_text=_("Left empty, it is the month before that of the last date for bids."),
                initial=contract.base_month,
                required=False,
            )
        self._add_own("start", "completion", "has_clause", *FOR_ACCOUNTS)
        for name in ("pan", "gstin"):  # Their lengths are checked with their formats.
            self.fields[name] = TaxNumberField(label=self.fields[name].label, max_length=30, required=False)
        for name in needed:
            self.fields[name].required = True

    def _add_own(self, *names: str) -> None:
        made = forms.fields_for_model(Contract, names, help_texts=HINTS, formfield_callback=model_form_field)
        for name in names:
            self.fields[name] = made[name]
            self.initial[name] = getattr(self.contract, name)

    def clean(self) -> None:
        tender, percent = self.cleaned_data.get("tender"), self.cleaned_data.get("tender_percent")
        if tender == "par" and percent:
            self.add_error("tender", gettext("Say whether the percentage is a premium or a discount."))
        elif tender in ("premium", "discount") and not percent and not self.has_error("tender_percent"):
            self.add_error("tender_percent", gettext("Enter the percentage."))

    @property
    def terms(self) -> Values:
        percent = self.cleaned_data["tender_percent"] or Decimal(0)
        sign = -1 if self.cleaned_data["tender"] == "discount" else 1
        unsent = {name for name in FOR_ACCOUNTS if name not in self.data}  # By a program: they stay.
        typed = {name: value for name, value in self.cleaned_data.items() if name not in unsent}
        return typed | {"tender_percent": sign * percent}


class InterpretationsForm(SetUpForm):
    section = Section.SETTINGS

    def add_fields(self) -> None:
        self.readings = interpretations_of(self.contract)
        for reading in self.readings:
            self.fields[reading.key] = forms.ChoiceField(
                label=reading.label,
                choices=[
                    (str(value), gettext("%s (usual)") % label if value == reading.usual else label)
                    for value, label in reading.choices.items()
                ],
                initial=str(reading.chosen),
            )
        self.fields["settings_reason"] = forms.CharField(
            label=_("Why this contract has a different interpretation"),
            help_text=_("Needed unless every choice is the usual one."),
            initial=self.contract.settings_reason,
            max_length=500,
            required=False,
        )

    @property
    def chosen(self) -> dict[str, Setting]:
        return {
            reading.key: next(
                value for value in reading.choices if str(value) == self.cleaned_data[reading.key]
            )
            for reading in self.readings
        }
