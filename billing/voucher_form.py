"""The voucher of a payment, with what was deducted from it."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from billing.documents.memorandum import Deduction, Memorandum
from billing.forms import PaymentForm
from billing.hashing import sha256
from common.forms import NumberField
from common.money import grouped, rupees


def _money(label: Any, initial: Decimal | None = None, help_text: Any = "") -> NumberField:
    return NumberField(
        label=label,
        help_text=help_text,
        initial=None if initial is None else grouped(initial, 2),
        required=False,
        min_value=0,
        max_digits=14,
        decimal_places=2,
    )


class VoucherForm(PaymentForm):
    def __init__(self, *args: Any, due: Memorandum, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.lines = {f"deduct_{sha256(one.name)[:8]}": one for one in due.deductions}
        for key, one in self.lines.items():
            self.fields[key] = _money(f"{one.name} (₹)", one.amount, _working(one))
        self.fields["other_name"] = forms.CharField(
            label=_("Any other deduction"), max_length=60, required=False
        )
        self.fields["other_amount"] = _money(_("Its amount (₹)"))
        self.fields["reason"] = forms.CharField(
            label=_("Why a deduction differs from its rate"), max_length=300, required=False
        )
        self.fields["net"] = _money(
            _("Net paid to the contractor (₹)"), due.net, _("As on the voucher. It checks the figures above.")
        )
        for key in [key for key, one in self.lines.items() if one.percent is not None]:
            # An emptied box must not quietly come back as the rate. A program may leave it out.
            self.fields[key].required = not self.is_bound or key in self.data
            self.fields[key].error_messages["required"] = _("Enter the amount, or 0 if none was deducted.")

    def clean(self) -> None:
        name, amount = self.cleaned_data.get("other_name"), self.cleaned_data.get("other_amount")
        if amount and not name:
            self.add_error("other_name", gettext("Name the deduction."))
        elif name and amount is None and not self.has_error("other_amount"):
            self.add_error("other_amount", gettext("Enter its amount."))

    def to_record(self) -> dict[str, Any]:
        typed = super().to_record()
        amounts = [(one.name, typed.pop(key)) for key, one in self.lines.items()]
        amounts.append((typed.pop("other_name"), typed.pop("other_amount")))
        given = [(name, amount) for name, amount in amounts if name and amount is not None]
        if len(dict(given)) < len(given):
            raise forms.ValidationError({"other_name": gettext("This deduction has its own box above.")})
        return typed | {"deductions": dict(given)}


def _working(one: Deduction) -> str:
    if one.percent is None or one.base is None:
        return gettext("No rate is set. Enter what was deducted, or 0. Left blank, it stays “not recorded”.")
    return gettext("%(percent)s%% of %(base)s") % {"percent": grouped(one.percent), "base": rupees(one.base)}
