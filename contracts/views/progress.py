"""Planned against actual progress."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from accounts.selectors import user_of
from common.charts import Guide, Line, Marks, line_chart
from common.money import ZERO, grouped, round_half_up
from contracts.models import Contract
from contracts.selectors.contracts import contract_or_404
from contracts.selectors.progress import PeriodProgress, progress_of

LAKH, CRORE = 10**5, 10**7


def show(request: HttpRequest, pk: int) -> HttpResponse:
    contract, today = contract_or_404(user_of(request), pk), timezone.localdate()
    rows = progress_of(contract, today)
    context = {
        "title": _("Planned and actual progress"),
        "contract": contract,
        "rows": rows,
        "any_afterwards": any(row.afterwards for row in rows),
        "chart": _chart(contract, rows, today) if rows else "",
    }
    return render(request, "contracts/plans/progress.html", context)


def _chart(contract: Contract, rows: Sequence[PeriodProgress], today: date) -> SafeString:
    in_crores = max(rows[-1].planned_so_far, rows[-1].done_so_far) >= 5 * CRORE
    unit = CRORE if in_crores else LAKH

    def point(day: date, value: Decimal) -> tuple[date, Decimal]:
        return day, value / unit

    origin = point(rows[0].period.first, ZERO)
    planned = [point(row.period.last, row.planned_so_far) for row in rows]
    done = [point(min(row.period.last, today), row.done_so_far) for row in rows if row.begun]
    ended = [(point(row.period.last, row.done_so_far), row.outcome) for row in rows if row.outcome]
    return line_chart(
        _("Value of work up to date, in ₹ crore") if in_crores else _("Value of work up to date, in ₹ lakh"),
        [Line(_("Planned"), [origin, *planned]), Line(_("Measured"), [origin, *done] if done else [])],
        marks=[
            Marks(_("Shortfall"), [at for at, outcome in ended if outcome.shortfall]),
            Marks(_("Catching up"), [at for at, outcome in ended if outcome.caught_up]),
        ],
        guides=[Guide(_("Original completion date"), contract.completion)],
        from_zero=True,
        show_value=lambda value: grouped(round_half_up(value, 4)),
    )
