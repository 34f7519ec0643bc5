"""Importing a publisher's file: look first, then store all of it or none."""

import hashlib
from collections import Counter
from dataclasses import dataclass
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Proposal, User
from common.files import store_file
from common.models import Attachment
from common.money import grouped
from indices.checks import (
    FigureWarning,
    check_fixed_periods,
    check_issue,
    warnings_about,
    warnings_about_days,
)
from indices.issues import Issue, digest, place_in_time
from indices.models import Publication, Series
from indices.selectors.changes import Change, compare
from indices.services.figures import require_keeper, store_change
from indices.services.proposals import propose_figures
from indices.services.storing import lock_rates


class StalePreview(ValidationError):
    def __init__(self) -> None:
        super().__init__(
            _("These rates have changed since the preview was made, so nothing was saved. Look at it again.")
        )


@dataclass
class Outcome:
    """What some issues would do, or did."""

    changes: list[Change]
    publications: list[Publication]
    proposal: Proposal | None = None  # Set if nothing was stored, because it waits for a second person.

    @property
    def needs_second_person(self) -> bool:
        return any(one.final_figures_changed() for change in self.changes for one in change.series)

    @property
    def url(self) -> str:
        """Where to see what was done."""
        if self.proposal or len(self.publications) == 1:
            return (self.proposal or self.publications[0]).get_absolute_url()
        return reverse("indices:publications")

    @property
    def counts(self) -> dict[str, int]:
        """`series` is all that are listed; `revised` counts only figures whose value changes."""
        total = Counter[str]()
        for change in self.changes:
            total.update(change.counts)
        return {"series": len({one.series.identity for c in self.changes for one in c.series}), **total}

    @property
    def summary(self) -> str:
        if self.proposal:
            return _("Nothing has changed yet. This changes a final figure, so it waits for a second person.")
        if self.is_repeat:
            return _("These figures were on record already.")
        words = _("Saved. Series: %(series)s. New figures: %(new)s. Revised: %(revised)s.")
        return words % {name: grouped(count) for name, count in self.counts.items()}

    @property
    def is_repeat(self) -> bool:
        return all(change.repeats for change in self.changes)

    @property
    def revisions(self) -> dict[int, list[date]]:
        """For each series, the months or days whose figures change."""
        found: dict[int, list[date]] = {}
        for one in (one for change in self.changes for one in change.series):
            if days := one.days_affected():
                found.setdefault(one.series.pk, []).extend(days)
        return found

    def warnings(self) -> list[FigureWarning]:
        figures = [warning for change in self.changes for warning in warnings_about(change)]
        return [*figures, *warnings_about_days(self.changes)]

    doubts = warnings  # As release 0.1.0 named it.


def preview(issues: list[Issue], content: bytes = b"") -> Outcome:
    changes = [_checked_change(issue, _sha256(content)) for issue in sorted(issues, key=place_in_time)]
    return Outcome(changes, [change.repeats for change in changes if change.repeats])


def state_of(issues: list[Issue]) -> str:
    """Differs if the issues, or the figures of their series, are not what they were."""
    identities = {identity for issue in issues for identity in issue.listed}
    kin = Series.objects.filter(source__in={source for source, _base, _code in identities})
    stamps = sum(
        row[3] for row in kin.values_list("source", "base", "code", "stamp") if row[:3] in identities
    )
    said = [(i.publisher, i.reference, i.dated, i.confirmed_until, digest(i)) for i in issues]
    return _sha256(repr((stamps, said)).encode())


@transaction.atomic
def import_issues(
    *, by: User | None, issues: list[Issue], name: str, content: bytes, seen: str | None = None
) -> Outcome:
    """Store the issues with the file that they came from. `seen` is `state_of` at the time of the preview.

    Every page gives it, and a change to a final figure then waits for a second person.
    """
    require_keeper(by, *(one.series for issue in issues for one in issue.listed.values()))
    lock_rates()
    if seen is not None and seen != state_of(issues):
        raise StalePreview
    held = preview(issues, content) if by and seen is not None else None
    if by and held and held.needs_second_person:
        return Outcome(held.changes, [], propose_figures(by=by, issues=issues, name=name, content=content))
    outcome = Outcome([], [])
    file: Attachment | None = None
    for issue in sorted(issues, key=place_in_time):
        # The first has just been compared. Each later one must see those before it stored.
        change = held.changes[0] if held and not outcome.changes else _checked_change(issue, _sha256(content))
        if content and not file and not change.repeats:
            file = store_file(name, content)
        outcome.changes.append(change)
        outcome.publications.append(store_change(change, by=by, file=file))
    return outcome


def _checked_change(issue: Issue, sha256: str) -> Change:
    check_issue(issue)
    change = compare(issue, sha256=sha256)
    check_fixed_periods(change)
    return change


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest() if content else ""
