from collections.abc import Sequence
from datetime import date
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.forms.fields import password_field
from accounts.forms.sign_in import ConfirmPasswordForm
from billing.chain_form import ChainForm as ChainForm
from billing.models import Bill
from billing.selectors.chains import Turn
from billing.selectors.drift import Drift
from billing.services.keys import SHORTEST_PASSPHRASE
from common.files import UploadField
from common.forms import DayField, NumberField
from common.money import rupees
from common.templatetags.show import pay_or_recover


def _words(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=1000, widget=forms.Textarea(attrs={"rows": 2}), **options)


def _passphrase() -> forms.CharField:
    field = password_field(_("Your signing passphrase"))
    field.widget.attrs["autocomplete"] = "off"
    return field


class PrepareForm(forms.Form):
    through = DayField(label=_("Cut-off"), help_text=_("Every period that has ended by this day is priced."))
    final = forms.BooleanField(
        label=_("This is the final bill: its approval closes the contract's account"), required=False
    )
    gst_percent = NumberField(
        label=_("GST on the adjustment (%)"),
        help_text=_("Shown as a separate line."),
        required=False,
        min_value=0,
        max_value=100,
        decimal_places=2,
    )
    claimed = NumberField(
        label=_("Contractor's own claim (₹)"),
        help_text=_("For this bill, without GST. It is recorded beside our figure, and changes nothing."),
        required=False,
        max_digits=14,
        decimal_places=2,
    )
    remarks = _words(_("Remarks"), required=False, help_text=_("Printed on the bill."))


class DriftForm(forms.Form):
    """If the bill's inputs have changed, the officer must have seen that very difference."""

    SEEN = _("I have seen the difference, and go on with the bill as it was approved")
    UNSEEN = _("The records have changed. Read the difference above, then tick this or have the bill voided.")
    RECORDED = _("Recorded after seeing that the records had changed. %s")

    def __init__(self, *args: Any, drift: Drift | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.drift = drift
        if drift:
            # The name carries the difference, so a tick for an older one does not count.
            self.fields[f"seen_{drift.fingerprint[:12]}"] = forms.BooleanField(
                label=self.SEEN, error_messages={"required": self.UNSEEN}
            )

    def remarks_to_record(self) -> str:
        seen = self.RECORDED % self.drift.summary if self.drift else ""
        return f"{self.cleaned_data.get('remarks', '')} {seen}".strip()

    def to_record(self) -> dict[str, Any]:
        """The service's arguments."""
        typed = {name: value for name, value in self.cleaned_data.items() if not name.startswith("seen_")}
        return typed | {"remarks": self.remarks_to_record()}


class ApprovalForm(DriftForm):
    SEEN = _("I have seen the difference, and sign the bill as it was sealed")
    UNSEEN = _("The records have changed. Read the difference above, then tick this or return the bill.")
    RECORDED = _("Signed after seeing that the records had changed. %s")

    remarks = _words(_("Remarks"), required=False)


class SignForm(ApprovalForm):
    passphrase = _passphrase()
    field_order = ["passphrase"]

    def __init__(self, *args: Any, turns: list[Turn], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if len(turns) > 1:
            self.fields["post"] = forms.ChoiceField(
                label=_("Sign as"),
                help_text=_("One person signs a bill only once."),
                choices=[(turn.post.value, turn.posting.designation) for turn in turns],
                widget=forms.RadioSelect,
            )


class TokenForm(ApprovalForm):
    file = UploadField(label=_("The signed PDF"), widget=forms.FileInput(attrs={"accept": ".pdf"}))
    field_order = ["file"]


class ReturnForm(forms.Form):
    remarks = _words(_("What is to be corrected"))


class ReasonForm(forms.Form):
    reason = _words(_("Reason"))


class VoidForm(ReasonForm):
    passphrase = _passphrase()


class SanctionForm(DriftForm):
    reference = forms.CharField(label=_("Sanction order's number"), max_length=200)
    dated = DayField(label=_("Its date"), initial=timezone.localdate)
    remarks = _words(_("Any further direction"), required=False, help_text=_("Printed in the order."))
    passphrase = _passphrase()
    passphrase.help_text = _("It signs the order.")


class PaymentForm(DriftForm):
    reference = forms.CharField(label=_("Voucher number"), max_length=200)
    dated = DayField(label=_("Voucher's date"), initial=timezone.localdate)
    passphrase = _passphrase()


class RecoveryForm(PaymentForm):
    amount = NumberField(
        label=_("Amount recovered (₹)"),
        help_text=_("The whole balance, or an instalment."),
        max_digits=14,
        decimal_places=2,
    )


class SetOffForm(PaymentForm):
    """The choice carries the amount shown, so that a voucher recorded meanwhile cannot change it unseen."""

    field_order = ["against"]
    against = forms.ChoiceField(
        label=_("Set it off against"),
        widget=forms.RadioSelect,
        error_messages={"invalid_choice": _("A balance has changed meanwhile. Choose again.")},
    )

    def __init__(self, *args: Any, bill: Bill, others: Sequence[Bill], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.others = {f"{one.pk}:{min(bill.outstanding, one.outstanding):.2f}": one for one in others}
        words = _("%(bill)s: %(amount)s comes off both bills. Then left: %(left)s.")
        self.fields["against"].choices = [  # type: ignore[attr-defined]
            (
                key,
                words
                % {
                    "bill": one,
                    "amount": rupees(min(bill.outstanding, one.outstanding)),
                    "left": pay_or_recover(sum(b.outstanding.copy_sign(b.net) for b in (bill, one))),
                },
            )
            for key, one in self.others.items()
        ]
        self.fields["reference"].label = _("Adjustment voucher's number")

    def clean_against(self) -> Bill:
        return self.others[self.cleaned_data["against"]]


class NoticeForm(forms.Form):
    by = DayField(label=_("Last day to pay"), required=False)

    def clean_by(self) -> date | None:
        day: date | None = self.cleaned_data["by"]
        if day and day < timezone.localdate():
            raise forms.ValidationError(_("The last day to pay cannot be in the past."))
        return day


class KeyForm(ConfirmPasswordForm):
    passphrase = password_field(
        _("New signing passphrase"),
        new=True,
        help_text=_("At least %(count)s characters, and not your password. Nobody can recover it for you.")
        % {"count": SHORTEST_PASSPHRASE},
    )
    again = password_field(_("The passphrase again"), new=True)

    def clean(self) -> None:
        typed = [self.cleaned_data.get(name) for name in ("passphrase", "again")]
        if all(typed) and typed[0] != typed[1]:
            self.add_error("again", _("The two passphrases differ."))


class CertificateForm(ConfirmPasswordForm):
    certificate = UploadField(
        label=_("Your token's signing certificate"),
        help_text=_("A .cer, .crt or .pem file, exported from the token's program, without the private key."),
    )
    field_order = ["certificate"]


class CopyForm(forms.Form):
    file = UploadField(label=_("Your copy of the PDF"), widget=forms.FileInput(attrs={"accept": ".pdf"}))
