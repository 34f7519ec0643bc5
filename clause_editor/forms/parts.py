"""The parts of a clause that it has one of."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.utils.translation import gettext_lazy as _

from clause_editor.drafts import fresh_key
from clause_editor.forms.base import PartForm, choices, citation, percent, places, reading, tick, whole
from clause_editor.forms.picks import add_pick, picked
from common.forms import DayField, NumberField
from contracts.clauses import built_in_clauses, phrases
from contracts.clauses.vocabulary import Clause
from contracts.selectors.clauses import by_address, own_clauses


class NameForm(PartForm):
    title = _("Name and order")
    name = forms.CharField(label=_("Name of the clause"), max_length=200)
    order = forms.CharField(
        label=_("The order or agreement that it comes from"),
        help_text=_("As bills are to cite it."),
        max_length=1000,
        required=False,
    )
    key = forms.CharField(
        label=_("Key"),
        help_text=_("Names the clause in files. Left empty, it is made from the name."),
        max_length=50,
        required=False,
        validators=[RegexValidator(r"^[a-z0-9][a-z0-9_-]*\Z", _("Use small letters, digits and hyphens."))],
    )

    def __init__(self, data: Any, clause: Clause, *, is_new: bool = True) -> None:
        super().__init__(data, clause)
        self.start_from(dict(clause))
        self.others = {key: other.name for key, other in by_address(built_in_clauses().values()).items()}
        self.kept_name = None if is_new else clause.name  # A later built-in clause may have it too.
        self.others |= dict(own_clauses().values_list("key", "name"))
        if not is_new:
            del self.fields["key"], self.others[clause.key]

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if name != self.kept_name and name.casefold() in map(str.casefold, self.others.values()):
            raise ValidationError(_("Another clause has this name."))
        return name

    def clean_key(self) -> str:
        key: str = self.cleaned_data["key"]
        if key in self.others:
            raise ValidationError(_("This is the key of “%s”.") % self.others[key])
        return key or fresh_key(self.cleaned_data.get("name", ""), set(self.others), "clause")

    def changes(self) -> dict[str, Any]:
        return self.cleaned_data


class TopLevelForm(PartForm):
    def __init__(self, data: Any, clause: Clause) -> None:
        super().__init__(data, clause)
        self.start_from(dict(clause))

    def changes(self) -> dict[str, Any]:
        return self.cleaned_data


class GeneralForm(TopLevelForm):
    title = _("Period, rounding and limits")
    period = forms.ChoiceField(
        label=_("Work is adjusted for"), choices=choices(phrases.PERIODS), widget=forms.RadioSelect
    )
    whole_months = tick(_("An RA bill's span is whole months, from the month after the previous bill's"))
    month_places = places(_("In a mean, each month's figure is first"), required=False)
    base_places = places(_("A base mean is"))
    current_places = places(_("A current mean is"))
    line_places = places(_("Each line's amount is"), most=2, unrounded=False)
    multiplier_places = places(_("A period's multiplier, as FIDIC's Pn, is"), required=False)
    shares_total = percent(
        _("A contract's shares must total (%)"), _("For a formula with a fixed part of 15%, enter 85.")
    )
    ceiling = percent(
        _("Ceiling on the whole adjustment (%)"), _("Of the contract's value, whether paid or recovered.")
    )


class ClassesForm(TopLevelForm):
    title = _("Classes of work")
    class_shares = forms.TypedChoiceField(
        label=_("Shares belong to"),
        choices=[
            ("", _("The whole contract: there are no classes, and no table of them")),
            ("agreement", _("Each class of work, as each agreement states them")),
            ("table", _("Each class of work, as this clause's table fixes them")),
        ],
        empty_value=None,
        required=False,
        widget=forms.RadioSelect,
    )

    def __init__(self, data: Any, clause: Clause) -> None:
        super().__init__(data, clause)
        self.initial["class_shares"] = clause.class_shares or ""

    def changes(self) -> dict[str, Any]:
        return self.cleaned_data | ({} if self.cleaned_data["class_shares"] else {"classes": []})


class ProcedureForm(TopLevelForm):
    title = _("Office procedure")
    notice_days = whole(_("Days in which the contractor must notify a price change"), 365)
    schedule_of_adjustment_data = tick(_("The bid carries a Schedule of Adjustment Data"))
    joint_scrutiny = tick(_("A bill needs five signatures, with the DSC's two officers"))
    work_plan_forms = tick(_("A bill carries Tables 2 and 4, and a sheet for every kind"))


class AppliesForm(PartForm):
    title = _("When it applies")
    min_value = NumberField(
        label=_("Least value of the work (₹)"), min_value=1, max_digits=14, decimal_places=2, required=False
    )
    value_over = tick(_("The value must be over that, and not merely as much"))
    advertised = tick(_("It is the advertised value that counts, and not the contract's"))
    min_months = whole(_("Least original period (months)"), 120)
    months_over = tick(_("The period must be over that, and not merely as long"))
    tenders_from = DayField(label=_("Only for tenders invited on or after"), required=False)
    paragraph = citation()

    def __init__(self, data: Any, clause: Clause) -> None:
        super().__init__(data, clause)
        self.start_from(dict(clause.applies))

    def changes(self) -> dict[str, Any]:
        return {"applies": self.cleaned_data}


class ValueForm(PartForm):
    title = _("Value of work (R)")
    basis = forms.ChoiceField(
        label=_("R is"),
        choices=[
            ("measured", _("The work measured, at the agreement's rates and without GST")),
            ("gross_less_deductions", _("The RA bill's gross amount, less the deductions entered for it")),
        ],
        help_text=_("To take a material out of R, say so on that material's own page."),
        widget=forms.RadioSelect,
    )
    dated_by = forms.ChoiceField(
        label=_("The period is decided by"),
        choices=choices(phrases.DATED_BY),
        widget=forms.RadioSelect,
    )
    extra_items = tick(_("Include extra items"))
    own_base_months = tick(
        _("Adjust an extra item that was agreed with a base month of its own, from that month")
    )
    with_gst = tick(_("Add GST to the work measured"))
    variations = tick(_("Include items added by a sanctioned variation"))
    secured_advance = tick(_("Add secured advance granted, and subtract that recovered"))
    places = places(_("Before it is used, R is"))
    paragraph = citation()

    def __init__(self, data: Any, clause: Clause) -> None:
        super().__init__(data, clause)
        self.start_from(dict(clause.r))

    def changes(self) -> dict[str, Any]:
        return {"r": self.cleaned_data}


class DelayForm(PartForm):
    title = _("Delay")
    rule = forms.ChoiceField(
        label=_("Delayed work"), choices=choices(phrases.LATE_RULES), widget=forms.RadioSelect
    )
    may_be_set = tick(_("A contract may set another rule for delayed work"))
    penalty_makes_late = tick(
        _("A penalty for delay makes all work after the original completion date delayed")
    )
    void_if_terminated = tick(_("Delayed work is not adjusted if the contract is terminated unfinished"))
    paragraph = citation()
    catching_up = tick(_("Work that makes good a shortfall takes the figure of the period when it was due"))
    catching_up_paragraph = citation(_("Paragraph on catching up"))

    def __init__(self, data: Any, clause: Clause) -> None:
        super().__init__(data, clause)
        self.start_from(dict(clause) | dict(clause.late))
        add_pick(self, "at_most", _("The other of the two figures"), clause.late.at_most, optional=True)
        self.order_fields(["rule", *(name for name in self.fields if name.startswith("at_most"))])

    def changes(self) -> dict[str, Any]:
        late = self.given("rule", "may_be_set", "penalty_makes_late", "void_if_terminated", "paragraph")
        late["at_most"] = picked(self, "at_most")
        if late["rule"] == "lower" and not late["at_most"]:
            self.add_error("at_most_how", _("Choose the figure that the current one is compared with."))
        return {"late": late} | self.given("catching_up", "catching_up_paragraph")


class InterpretationsForm(PartForm):
    title = _("Interpretations")

    def __init__(self, data: Any, clause: Clause) -> None:
        super().__init__(data, clause)
        self.fields = {when: reading(_("Printed %s") % said) for when, said in phrases.OCCASIONS.items()}
        self.start_from({str(when): text for when, text in clause.readings.items()})

    def changes(self) -> dict[str, Any]:
        return {"readings": {when: text for when, text in self.cleaned_data.items() if text}}


PARTS: dict[str, type[PartForm]] = {
    "general": GeneralForm,
    "applies": AppliesForm,
    "r": ValueForm,
    "late": DelayForm,
    "classes": ClassesForm,
    "procedure": ProcedureForm,
    "readings": InterpretationsForm,
}
