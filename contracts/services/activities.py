"""Changing one activity of a draft plan. Each takes the activity with the version that its editor saw."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.audit import delete_record, log, save_record
from accounts.models import User
from common.money import ZERO
from common.periods import Span, show_month
from contracts.models import Activity, WorkPlan
from contracts.selectors.plans import planned, summed
from contracts.services.plan_lines import (
    LineEntry,
    check_lines,
    check_size,
    checked_period,
    spread_evenly,
    store_lines,
)
from contracts.services.plans import check_count, open_draft


@transaction.atomic
def save_activity(*, by: User, activity: Activity, spread: bool = False) -> Activity:
    """Add or change its name and months. `spread` spreads each of its items evenly over those months."""
    plan = open_draft(activity.plan, by)
    others = plan.activities.exclude(pk=activity.pk)
    check_count(others.count() + 1)
    if others.filter(number=activity.number).exists():
        raise ValidationError({"number": _("Another activity has this number.")})
    if others.filter(name=activity.name).exists():
        raise ValidationError({"name": _("Another activity has this name.")})
    period = _period(plan, activity)
    _save(plan, activity, by)
    (before,) = planned(plan, activity)
    outside = sorted(month for month in before.at_boq_rates if not period.holds(month))
    if outside and not spread:
        text = _("Work is planned in %s. Move it first, or tick the box to spread the items again.")
        raise ValidationError(text % show_month(outside[0]))
    entries = [LineEntry(line.item, line.quantity, line.values) for line in before.lines if line.item]
    if spread:
        _replace_lines(plan, activity, [spread_evenly(e.item, period, e.quantity) for e in entries], by)
    else:
        check_size(period, len(entries))
    return activity


@transaction.atomic
def save_lines(*, by: User, activity: Activity, lines: Sequence[LineEntry]) -> None:
    """Replace the activity's Table 1."""
    plan = open_draft(activity.plan, by)
    _period(plan, activity)
    _save(plan, activity, by)
    _replace_lines(plan, activity, lines, by)


@transaction.atomic
def remove_activity(*, by: User, activity: Activity) -> None:
    contract = open_draft(activity.plan, by).contract
    delete_record(activity, by=by, office=contract.office, part_of=contract)


def _period(plan: WorkPlan, activity: Activity) -> Span:
    if not (activity.first_month and activity.last_month):
        raise ValidationError(_("Give the activity's first and last months."))
    return checked_period(plan.contract, activity.first_month, activity.last_month)


def _save(plan: WorkPlan, activity: Activity, by: User) -> None:
    save_record(activity, by=by, office=plan.contract.office, part_of=plan.contract)


def _replace_lines(plan: WorkPlan, activity: Activity, entries: Sequence[LineEntry], by: User) -> None:
    contract = plan.contract
    (before,) = planned(plan, activity)
    check_lines(contract, before.period, entries)
    store_lines(activity, entries)
    was, now = before.at_boq_rates, summed(entry.values for entry in entries)
    figures = [
        ("items", len(before.lines), len(entries)),
        ("amount (₹)", before.amount, sum(entry.amount for entry in entries)),
        *((show_month(month), was.get(month, ZERO), now.get(month, ZERO)) for month in sorted({*was, *now})),
    ]
    changes = [(name, old, new) for name, old, new in figures if old != new]
    log(activity, "filled in", by=by, office=contract.office, part_of=contract, changes=changes)
