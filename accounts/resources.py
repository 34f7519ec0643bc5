"""A spreadsheet of postings, through django-import-export. Every row is saved by the pages' own services."""

from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from import_export import fields, resources, widgets

from accounts.forms.fields import UsernameField
from accounts.forms.people import email_field, name_field
from accounts.models import Office, Posting, Role, User
from accounts.selectors import administered_offices
from accounts.services.people import add_person
from accounts.services.postings import post_person
from common.sheets import heading_key

Row = dict[str, Any]
ROLES = {heading_key(name): role for role in Role for name in (role.value, str(role.label))} | {
    "ae": Role.AEN,
    "jen": Role.JE,
    "xen": Role.EE,
    "administrator": Role.ADMIN,
    "divisionalaccountant": Role.ACCOUNTANT,
    "supportengineer": Role.DSC_ENGINEER,
    "constructionmanager": Role.DSC_MANAGER,
}
YES, NO = {"yes", "y", "true", "1", "acting"}, {"", "no", "n", "false", "0"}


class RoleWidget(widgets.Widget):
    def __init__(self, offices: Iterable[Office] = ()) -> None:
        super().__init__()
        self.titled: dict[str, set[str]] = {}
        for role, title in (one for office in offices for one in office.titles.items()):
            self.titled.setdefault(heading_key(title), set()).add(role)

    def clean(self, value: str, *_args: Any, **_kwargs: Any) -> str:
        if role := ROLES.get(heading_key(value)):
            return role.value
        if len(roles := self.titled.get(heading_key(value), set())) == 1:
            return min(roles)
        known = ", ".join(map(str, Role.labels))
        raise ValueError(
            _("“%(text)s” is not a role. Use one of: %(known)s.") % {"text": value[:40], "known": known}
        )


class YesNoWidget(widgets.Widget):
    def clean(self, value: str, *_args: Any, **_kwargs: Any) -> bool:
        if heading_key(value) not in YES | NO:
            raise ValueError(_("write yes or no."))
        return heading_key(value) in YES


class OfficeWidget(widgets.Widget):
    """By code, or else by name. An admin of one office may leave it out."""

    def __init__(self, offices: list[Office]) -> None:
        super().__init__()
        self.offices = offices

    def clean(self, value: str, *_args: Any, **_kwargs: Any) -> Office:
        by_code = [office for office in self.offices if office.code.casefold() == value.casefold()]
        by_name = [office for office in self.offices if heading_key(office.name) == heading_key(value)]
        found = (by_code or by_name) if value else self.offices
        if not found:
            raise ValueError(_("“%s” is not the code or name of one of your offices.") % value[:40])
        if len(found) > 1:
            raise ValueError(_("which office? Give its short code, such as %s.") % found[0].code)
        return found[0]


class PostingResource(resources.ModelResource):
    role = fields.Field("role", widget=RoleWidget())
    acting = fields.Field("acting", widget=YesNoWidget())
    office = fields.Field("office")
    start = fields.Field("start")
    end = fields.Field("end")

    class Meta:
        model = Posting
        fields = ("office", "role", "start", "end", "acting")
        import_id_fields = ()
        force_init_instance = True
        store_instance = True
        skip_diff = True

    def __init__(self, *, by: User) -> None:
        super().__init__()
        self.by = by
        self.links: dict[int, str] = {}  # For each new account, by the number of the row that made it.
        offices = list(administered_offices(by).defer("emblem"))
        self.fields["office"].widget, self.fields["role"].widget = OfficeWidget(offices), RoleWidget(offices)

    def import_instance(self, posting: Posting, row: Row, **kwargs: Any) -> None:
        super().import_instance(posting, row, **kwargs)
        posting.start = posting.start or timezone.localdate()
        posting.user = _person(row)

    def skip_row(self, posting: Posting, _original: object, row: Row, errors: object = None) -> bool:
        """The same file can be imported twice, even on another day."""
        if errors or not posting.user.pk:
            return False
        same = posting.user.postings.filter(
            office=posting.office, role=posting.role, acting=posting.acting, end=posting.end
        )
        return same.filter(**{"start" if row["start"] else "start__lte": posting.start}).exists()

    def save_instance(self, posting: Posting, _is_new: bool, _row: Row, **kwargs: Any) -> None:
        if posting.user.pk:
            post_person(posting=posting, by=self.by, two_people=True)
        else:
            self.links[kwargs["row_number"]] = add_person(
                person=posting.user, posting=posting, by=self.by, two_people=True
            )


def _person(row: Row) -> User:
    """The account that the row names, unsaved if it is new. An existing account is never changed."""
    typed, faults = {}, {}
    for key, field in {"name": name_field(), "username": UsernameField(), "email": email_field()}.items():
        try:
            typed[key] = field.clean(" ".join(row[key].split()))
        except ValidationError as fault:
            faults[key] = fault
    if faults:
        raise ValidationError(faults)
    known = User.objects.filter(username__iexact=typed["username"]).first()
    if known and heading_key(known.name) != heading_key(typed["name"]):
        message = _("someone with another name has this user name. Correct the name, or choose another.")
        raise ValidationError({"username": message})
    return known or User(**typed)
