from itertools import islice
from typing import Any

from django.http import Http404, HttpRequest
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.selectors import require_admin, user_of
from common.periods import joined
from indices.catalogue import known_series
from indices.issues import Quote
from indices.models import Series, Source
from indices.services.imports import Outcome

ROWS_SHOWN, STRETCHES_SHOWN = 40, 6


def admin_of(request: HttpRequest) -> User:
    user = user_of(request)
    require_admin(user)
    return user


def source_or_404(name: str) -> Source:
    if name not in Source.values:
        raise Http404
    return Source(name)


def next_url(request: HttpRequest, default: str) -> str:
    url = request.POST.get("next") or request.GET.get("next", "")
    safe = (
        url.startswith("/") and url.isprintable() and url_has_allowed_host_and_scheme(url, allowed_hosts=None)
    )
    return url if safe else default


def _shown(series: Series, quote: Quote) -> tuple[str, str]:
    return series.show_value(quote.value), _("Provisional") if quote.provisional else _("Final")


def outcome_context(outcome: Outcome) -> dict[str, Any]:
    """For `indices/outcome.html`. Long lists are cut short, with the clauses' own series first."""
    named = {series.identity for each in known_series().values() for series in each}
    moved = [one for change in outcome.changes for one in change.series if one.new or one.revised]
    moved.sort(key=lambda one: one.series.identity not in named)
    warnings = sorted(outcome.warnings(), key=lambda warning: warning.series.identity not in named)
    each = max(ROWS_SHOWN // (len(moved) or 1), 1)
    new = (
        (one.series, one.series.show_when(*when), *_shown(one.series, one.quotes[when]))
        for one in moved
        for when in sorted(one.new, key=lambda when: when.at)[-each:]
    )
    revised = (
        (
            one.series,
            one.series.show_when(*r.when),
            one.series.show_value(r.was.value),
            *_shown(one.series, r.now),
        )
        for one in moved
        for r in one.revised
    )
    new_series = list({one.series.identity: one.series for one in moved if one.series.pk is None}.values())
    first = outcome.changes[0].issue
    confirmed = joined(
        span
        for change in outcome.changes
        for one in change.series
        if one.series.is_dated
        for span in change.issue.days_confirmed(one.quotes, timezone.localdate())
    )
    return {
        "outcome": outcome,
        "counts": outcome.counts,
        "issues": [change.issue for change in outcome.changes[:ROWS_SHOWN]],
        "source": Source(first.source).label,
        "confirmed": [span.label for span in confirmed[:STRETCHES_SHOWN]],
        "more_confirmed": len(confirmed) > STRETCHES_SHOWN,
        "warnings": warnings[:ROWS_SHOWN],
        "warning_count": len(warnings),
        "new_rows": list(islice(new, ROWS_SHOWN)),
        "revised_rows": list(islice(revised, ROWS_SHOWN)),
        "new_series": new_series[:10],
        "new_series_count": len(new_series),
        "revisions": outcome.revisions,
    }
