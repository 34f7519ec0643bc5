from typing import Any

from django import forms
from django.contrib.auth import authenticate
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from accounts.forms.fields import NewPasswordForm, password_field
from accounts.selectors import user_of

CODE_BOX = forms.TextInput(attrs={"autocomplete": "one-time-code", "autocapitalize": "none", "class": "day"})


class SignInForm(forms.Form):
    username = forms.CharField(
        label=_("User name"),
        max_length=150,
        widget=forms.TextInput(
            attrs={"autofocus": True, "autocapitalize": "none", "autocomplete": "username"}
        ),
    )
    password = password_field(_("Password"))


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Code"),
        max_length=40,
        widget=CODE_BOX,
        help_text=_("The six digits in your authenticator app. Without your phone, use a recovery code."),
    )


class ForgottenPasswordForm(forms.Form):
    name_or_address = forms.CharField(label=_("User name or e-mail address"), max_length=254)


class ConfirmPasswordForm(forms.Form):
    """For what a passer-by must not do at an unattended screen. A wrong guess counts towards the lockout."""

    current_password = password_field(_("Your present password"))

    def __init__(self, *args: Any, request: HttpRequest, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.request = request

    def clean_current_password(self) -> None:
        username, password = user_of(self.request).username, self.cleaned_data["current_password"]
        if not authenticate(self.request, username=username, password=password):
            raise ValidationError(_("That is not your password."))


class ChangePasswordForm(ConfirmPasswordForm, NewPasswordForm):
    field_order = ["current_password"]


class MailChoicesForm(ConfirmPasswordForm):
    email = forms.EmailField(label=_("E-mail address"), required=False, max_length=254)
    wants_email = forms.BooleanField(label=_("Send me e-mail when a bill needs me"), required=False)
    field_order = ["email", "wants_email"]


class SecondStepForm(ConfirmPasswordForm):
    code = forms.CharField(label=_("The six digits that the app shows"), max_length=40, widget=CODE_BOX)
    field_order = ["code"]
