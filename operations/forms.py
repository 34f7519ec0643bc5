from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.forms.fields import password_field
from accounts.forms.sign_in import ConfirmPasswordForm
from common.address import AddressField
from common.forms import DayField

SHORTEST_PASSPHRASE = 12


class ClockForm(forms.Form):
    today = DayField(label=_("Today's date"), help_text=_("From a calendar or your phone, not from this PC."))


class AddressForm(forms.Form):
    address = AddressField()


class DownloadForm(ConfirmPasswordForm):
    passphrase = password_field(
        _("A passphrase for this backup"),
        new=True,
        min_length=SHORTEST_PASSPHRASE,
        help_text=_("At least 12 characters. Write it down: without it, no one can restore the file."),
    )
    passphrase_again = password_field(_("The passphrase again"), new=True)

    def clean(self) -> None:
        typed = [self.cleaned_data.get(name) for name in ("passphrase", "passphrase_again")]
        if all(typed) and typed[0] != typed[1]:
            self.add_error("passphrase_again", _("The two passphrases differ."))
