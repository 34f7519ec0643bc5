from copy import copy
from decimal import Decimal
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from common.forms import NumberField
from common.money import rupees
from common.periods import show_day
from contracts.clauses.vocabulary import Clause
from contracts.forms.terms import TermsForm, clause_choices
from contracts.models import ClauseVersion, Contract
from contracts.selectors.clauses import by_address, offered_clauses
from contracts.selectors.set_up import DEDUCTIONS
from contracts.services.clause_change import rows_to_restate


class OtherClauseForm(forms.Form):
    clause = forms.ChoiceField(label=_("Which clause does the agreement follow?"), widget=forms.RadioSelect)

    def __init__(self, data: Any, contract: Contract) -> None:
        super().__init__(data)
        own = None if contract.clause.office_id else contract.rules
        self.clauses = {key: one for key, one in by_address(offered_clauses()).items() if one != own}
        self.fields["clause"].choices = clause_choices(self.clauses, versions=True)  # type: ignore[attr-defined]


class ClauseChangeForm(TermsForm):
    """The terms as they stand, with what the new clause asks besides."""

    def __init__(self, data: QueryDict | None, contract: Contract, clause: Clause) -> None:
        old, moved = contract.rules, copy(contract)
        moved.clause = ClauseVersion(definition=clause.model_dump_json(exclude_unset=True))
        super().__init__(data, moved)
        if "category" in self.fields and clause.key != old.key:
            self.fields["category"].initial, self.fields["category"].required = "", True
        for name in DEDUCTIONS:
            if name in self.fields and (old.r.basis, old.r.with_gst) != (clause.r.basis, clause.r.with_gst):
                # Nobody has been asked for it yet.
                self.initial[name] = self.fields[name].initial = None
        self.rows = rows_to_restate(contract, old, clause)
        for row in self.rows:
            self.fields[f"opening_{row.pk}"] = NumberField(
                label=_("Opening position, work up to %s: R under the new clause (₹)") % show_day(row.date),
                help_text=_("The two clauses define R differently. Under the old one it was %s.")
                % rupees(row.measurements.get().amount),
                max_digits=14,
                decimal_places=2,
            )
        self.fields.pop("reason", None)
        self.fields["reason"] = forms.CharField(
            label=_("Why the clause is changed"), max_length=1000, widget=forms.Textarea(attrs={"rows": 2})
        )

    @property
    def opening(self) -> dict[int, Decimal]:
        return {row.pk: self.cleaned_data[f"opening_{row.pk}"] for row in self.rows}
