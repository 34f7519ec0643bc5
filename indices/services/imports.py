"""Importing a publisher's file: look first, then store all of it or none."""

import hashlib
from collections import Counter
from dataclasses import dataclass
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from common.files import store_file
from common.models import Attachment
from common.money import grouped
from indices.checks import Doubt, check_fixed_periods, check_issue, doubts_about, doubts_about_days
from indices.issues import Issue, digest, place_in_time
from indices.models import Publication, Series
from indices.selectors.changes import Change, compare
from indices.services.figures import require_keeper, store_change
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

    @property
    def counts(self) -> dict[str, int]:
        """`series` is all that are listed; `revised` counts only figures whose value changes."""
        total = Counter[str]()
        for change in self.changes:
            total.update(change.counts)
        return {"series": len({one.series.identity for c in self.changes for one in c.series}), **total}

    @property
    def summary(self) -> str:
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

    def doubts(self) -> list[Doubt]:
        figures = [doubt for change in self.changes for doubt in doubts_about(change)]
        return [*figures, *doubts_about_days(self.changes)]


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
    """Store the issues with the file that they came from. `seen` is `state_of` at the time of the preview."""
    require_keeper(by, *(one.series for issue in issues for one in issue.listed.values()))
    lock_rates()
    if seen is not None and seen != state_of(issues):
        raise StalePreview
    outcome = Outcome([], [])
    file: Attachment | None = None
    for issue in sorted(issues, key=place_in_time):
        change = _checked_change(issue, _sha256(content))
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
