from collections import Counter
from collections.abc import Iterable
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.html import format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Posting, Role, User
from accounts.names import name_key
from accounts.selectors import administered_offices, user_of
from accounts.services.lockout import locked_usernames
from common.periods import show_day
from common.tables import BaseTable, DayColumn, SearchFilterSet


def account_state(person: User, locked: set[str]) -> tuple[str, str]:
    """Its label, and the tag's class."""
    if not person.is_active:
        return gettext("Closed"), ""
    if person.username in locked:
        return gettext("Locked"), "tag-bad"
    if not person.has_usable_password():
        return gettext("No password yet"), "tag-warn"
    return gettext("In use"), "tag-good"


class PeopleFilters(SearchFilterSet):
    search_fields = ("name", "username", "email")
    office = django_filters.ModelChoiceFilter(
        label=_("Office"),
        queryset=lambda request: administered_offices(user_of(request)).defer("emblem"),
        empty_label=_("All"),
        method="posted_as",
    )
    role = django_filters.ChoiceFilter(
        label=_("Role"), choices=Role.choices, empty_label=_("All"), method="posted_as"
    )

    def posted_as(self, people: QuerySet[User], _name: str, _value: object) -> QuerySet[User]:
        """Office and role must meet in one posting."""
        wanted = {name: value for name in ("office", "role") if (value := self.form.cleaned_data.get(name))}
        postings = Posting.objects.unfinished().filter(office__in=administered_offices(user_of(self.request)))
        return people.filter(pk__in=postings.filter(**wanted).values("user"))


class PeopleTable(BaseTable):
    """Each person's `postings` must be prefetched, and narrowed to those to be shown."""

    name = tables.Column(_("Name"), linkify=("accounts:person", [tables.A("pk")]), empty_values=())
    username = tables.Column(_("User name"))
    postings = tables.Column(_("Postings"), orderable=False, empty_values=())
    state = tables.Column(_("Account"), orderable=False, empty_values=())
    last_login = DayColumn(_("Last signed in"))

    def __init__(self, *args: Any, names: Iterable[str] = (), **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.locked, self.names = locked_usernames(), Counter(map(name_key, filter(None, names)))

    def render_name(self, record: User) -> str:
        return str(record)

    def render_postings(self, record: User) -> str:
        return format_html_join("", "<div>{}</div>", zip(_postings(record))) or gettext("None now")

    def value_postings(self, record: User) -> str:
        return "; ".join(_postings(record))

    def render_state(self, record: User) -> str:
        tags = [account_state(record, self.locked)]
        if self.names[name_key(record.name)] > 1:
            tags.append((gettext("Repeated name"), "tag-bad"))
        return format_html_join(" ", '<span class="tag {1}">{0}</span>', tags)

    def value_state(self, record: User) -> str:
        return account_state(record, self.locked)[0]


def _postings(person: User) -> list[str]:
    return [
        f"{posting.designation}, {posting.office}"
        + ("" if posting.has_begun else " " + gettext("from %s") % show_day(posting.start))
        + (" " + gettext("until %s") % show_day(posting.end) if posting.end else "")
        + ("" if posting.confirmed else " " + gettext("(not confirmed)"))
        for posting in person.postings.all()
    ]
