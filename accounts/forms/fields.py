"""Fields that several of the forms share."""

from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.utils.translation import gettext_lazy as _

from accounts.models import User


class UsernameField(forms.CharField):
    """Plain small letters, so that no two accounts can look alike."""

    widget = forms.TextInput(attrs={"autocapitalize": "none", "autocomplete": "off"})
    default_validators = [
        RegexValidator(
            r"\A[a-z0-9][a-z0-9._@-]*\Z",
            _("Use English letters, digits, dots and hyphens, with no spaces, such as aen.north."),
        )
    ]

    def __init__(self, **options: Any) -> None:
        super().__init__(label=_("User name"), max_length=150, **options)

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").lower()


def password_field(label: Any, *, new: bool = False, **options: Any) -> forms.CharField:
    widget = forms.PasswordInput(attrs={"autocomplete": "new-password" if new else "current-password"})
    return forms.CharField(label=label, strip=False, max_length=500, widget=widget, **options)


def free_username(username: str) -> str:
    if User.objects.filter(username__iexact=username).exists():
        raise ValidationError(_("Someone has this user name already."))
    return username


class NewPasswordForm(forms.Form):
    password = password_field(
        _("New password"), new=True, help_text=_("At least 10 characters. A few unrelated words work well.")
    )
    password_again = password_field(_("The password again"), new=True)

    def __init__(self, *args: Any, owner: User | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.owner = owner

    def clean(self) -> None:
        password, again = self.cleaned_data.get("password"), self.cleaned_data.get("password_again")
        if password and again and password != again:
            self.add_error("password_again", _("The two passwords differ."))
        elif password:
            try:
                validate_password(password, self.owner)
            except ValidationError as weak:
                self.add_error("password", weak)
