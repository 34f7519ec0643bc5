from typing import Any, cast

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.forms.fields import UsernameField, free_username
from accounts.models import Office, Posting, Role, User
from accounts.selectors import administered_offices
from common.forms import DayField


def name_field() -> forms.CharField:
    return forms.CharField(label=_("Name"), max_length=150, help_text=_("As it is to appear on a signature."))


def email_field() -> forms.EmailField:
    return forms.EmailField(label=_("E-mail address"), required=False, max_length=254)


def order_field() -> forms.CharField:
    return forms.CharField(
        label=_("Order"),
        max_length=300,
        required=False,
        help_text=_("The number and date of the office order."),
    )


def reason_field() -> forms.CharField:
    return forms.CharField(label=_("Reason"), max_length=300, help_text=_("It is kept in the audit trail."))


class VersionForm(forms.Form):
    """Carries the version that the editor saw, so that two admins cannot overwrite each other."""

    version = forms.IntegerField(widget=forms.HiddenInput)


class OfficeAndRoleForm(forms.Form):
    office = forms.ModelChoiceField(Office.objects.none(), label=_("Office"))
    role = forms.ChoiceField(
        label=_("Role"),
        choices=[("", "---------"), *Role.choices],
        help_text=_(
            "Bills are made and approved in divisions. An officer posted above them only reads, "
            "except a Superintending Engineer who is in a division's chain."
        ),
    )

    def __init__(self, *args: Any, admin: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field = cast("forms.ModelChoiceField[Office]", self.fields["office"])
        field.queryset = offices = administered_offices(admin).defer("emblem")
        if offices.count() == 1:
            field.empty_label = None
            (only,) = offices
            titles = [(role, only.title_of(role)) for role in Role.values]
            cast(forms.ChoiceField, self.fields["role"]).choices = [("", "---------"), *titles]


class PostingForm(OfficeAndRoleForm):
    start = DayField(label=_("First day"), initial=timezone.localdate)
    end = DayField(label=_("Last day"), required=False)
    acting = forms.BooleanField(label=_("This is an acting charge"), required=False)
    remarks = order_field()

    def posting(self) -> Posting:
        return Posting(**{name: self.cleaned_data[name] for name in PostingForm.base_fields})


class NewPersonForm(PostingForm):
    name = name_field()
    username = UsernameField(help_text=_("What they will type to sign in. It cannot be changed later."))
    email = email_field()
    field_order = ["name", "username", "email"]

    def clean_username(self) -> str:
        return free_username(self.cleaned_data["username"])

    def person(self) -> User:
        return User(**{name: self.cleaned_data[name] for name in self.field_order})


class PostByUsernameForm(PostingForm):
    person = forms.CharField(label=_("User name"), max_length=150, help_text=_("Ask them for it."))
    field_order = ["person"]

    def clean_person(self) -> User:
        if person := User.objects.filter(username__iexact=self.cleaned_data["person"]).first():
            return person
        raise ValidationError(_("No one has this user name."))


class PersonForm(VersionForm):
    name = name_field()
    email = email_field()


class EndPostingForm(VersionForm):
    end = DayField(label=_("Last day"), help_text=_("The role is valid up to the end of this day."))
    remarks = order_field()


class TransferForm(VersionForm, OfficeAndRoleForm):
    joins = DayField(label=_("First day in the new posting"), initial=timezone.localdate)
    remarks = order_field()


class CorrectPostingForm(VersionForm):
    start = DayField(label=_("First day"))
    end = DayField(label=_("Last day"), required=False)
    reason = reason_field()


class WithdrawPostingForm(VersionForm):
    reason = reason_field()
