from collections.abc import Iterator
from datetime import date, datetime, time
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.apps import apps
from django.db.models import Q, QuerySet
from django.template.loader import get_template
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import AuditEntry
from accounts.selectors import user_of, visible_offices
from accounts.trail import ACCOUNT
from common.forms import DayField
from common.periods import DAY
from common.tables import BaseTable, DayColumn, SearchFilterSet

Entries = QuerySet[AuditEntry]
SIGN_INS = Q(record__startswith=ACCOUNT) & (Q(action__startswith="sign") | Q(action="locked out"))
SUBJECTS = {
    "rates": (_("Rates"), Q(record__startswith="indices.")),
    "contracts": (_("Contracts, plans and RA bills"), Q(record__startswith="contracts.")),
    "bills": (_("PA bills"), Q(record__startswith="billing.")),
    "people": (_("People, postings and offices"), Q(record__startswith="accounts.") & ~SIGN_INS),
    "sign-ins": (_("Sign-ins"), SIGN_INS),
    "failures": (_("Failed sign-ins"), SIGN_INS & Q(action__in=["sign-in failed", "locked out"])),
}


class DayFilter(django_filters.Filter):
    field_class = DayField


class TrailFilters(SearchFilterSet):
    search_fields = ("title", "action", "changes", "by__name", "by__username")
    subject = django_filters.ChoiceFilter(
        label=_("About"),
        choices=[(key, label) for key, (label, _condition) in SUBJECTS.items()],
        empty_label=_("Everything"),
        method="about",
    )
    office = django_filters.ModelChoiceFilter(
        label=_("Office"),
        queryset=lambda request: visible_offices(user_of(request)).defer("emblem"),
        empty_label=_("All"),
    )
    since = DayFilter(label=_("From"), method="from_day")
    until = DayFilter(label=_("Until"), method="until_day")
    record = django_filters.CharFilter(method="of_record", widget=forms.HiddenInput)

    def about(self, entries: Entries, _name: str, subject: str) -> Entries:
        return entries.filter(SUBJECTS[subject][1])

    def from_day(self, entries: Entries, _name: str, day: date) -> Entries:
        return entries.filter(at__gte=_midnight(day))

    def until_day(self, entries: Entries, _name: str, day: date) -> Entries:
        return entries.filter(at__lt=_midnight(day + DAY))

    def of_record(self, entries: Entries, _name: str, key: str) -> Entries:
        return entries.filter(Q(record=key) | Q(part_of=key))


class TrailTable(BaseTable):
    counted = False

    at = DayColumn(_("When"), order_by="id")
    by = tables.Column(_("Who"), order_by="by__name", empty_values=())
    title = tables.Column(_("Record"))
    kind = tables.Column(_("Kind"), accessor="record", visible=False)
    action = tables.Column(_("What"))
    changes = tables.Column(_("Details"), orderable=False, empty_values=())
    office = tables.Column(_("Office"), order_by="office__name")

    class Meta:
        empty_text = _("Nothing is recorded yet.")

    def export_columns(self) -> list[Any]:
        return list(self.columns.iterall())

    def export_rows(self) -> Iterator[list[object]]:
        """Straight from the rows: the general way takes several times as long, and the trail is long."""
        for entry in self.data.data.iterator():
            who, kind, changes = self.render_by(entry), _kind(entry), _changes_as_text(entry)
            yield [entry.at, who, entry.title, kind, entry.action, changes, entry.office]

    def render_by(self, record: AuditEntry) -> str:
        if record.by:
            return f"{record.by} ({record.by.username})"
        return gettext("Not signed in") if record.record.startswith(ACCOUNT) else gettext("The system")

    def render_title(self, record: AuditEntry) -> str:
        url = reverse("accounts:audit", query={"record": record.record})
        return format_html('<a href="{}">{}</a><div class="hint">{}</div>', url, record.title, _kind(record))

    def render_action(self, value: str) -> str:
        return str(capfirst(value))

    def render_changes(self, value: list[list[str]]) -> str:
        return get_template("accounts/changes.html").render({"changes": value})


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time.min, timezone.get_current_timezone())


def _kind(record: AuditEntry) -> str:
    label = record.record.partition(":")[0]
    try:
        return str(capfirst(apps.get_model(label)._meta.verbose_name))
    except (LookupError, ValueError):  # The trail outlives a model that a later version drops.
        return label


def _changes_as_text(record: AuditEntry) -> str:
    return "\n".join(
        f"{field}: {before} → {after}" if before else f"{field}: {after}"
        for field, before, after in record.changes
    )
