from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.forms.fields import NewPasswordForm, UsernameField, free_username
from accounts.models import Office, User
from common.address import AddressField, address_is_fixed


class FirstAdminForm(NewPasswordForm):
    name = forms.CharField(label=_("Your name"), max_length=150)
    username = UsernameField(help_text=_("What you will type to sign in."))
    office_name = forms.CharField(label=_("Name of your office"), max_length=200)
    office_code = forms.SlugField(
        label=_("Its short code"),
        max_length=20,
        help_text=_(
            "Letters, digits and hyphens, such as PWD-1. A division's code begins each bill's number."
        ),
    )
    office_kind = forms.ChoiceField(
        label=_("Kind of office"),
        choices=Office.Kind.choices[::-1],
        initial=Office.Kind.DIVISION,
        widget=forms.RadioSelect,
        help_text=_("Contracts belong to divisions. You can add more offices, above or below, later."),
    )
    address = AddressField()
    field_order = ["name", "username", "password", "password_again"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password"].label = _("Password")
        if address_is_fixed():
            del self.fields["address"]
        if Office.objects.exists():
            del self.fields["office_name"], self.fields["office_code"], self.fields["office_kind"]

    def clean_username(self) -> str:
        return free_username(self.cleaned_data["username"])

    def clean(self) -> None:
        self.owner = self.admin()
        super().clean()

    def admin(self) -> User:
        return User(username=self.cleaned_data.get("username", ""), name=self.cleaned_data.get("name", ""))

    def office(self) -> Office | None:
        typed = self.cleaned_data
        if "office_name" not in typed:
            return None
        return Office(name=typed["office_name"], code=typed["office_code"], kind=typed["office_kind"])
