"""A work plan's life: started, filled in, agreed, and revised as a new version."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import StaleEdit, delete_record, log, save_record
from accounts.models import Role, User
from accounts.selectors import require_role
from common.money import ZERO, rupees
from common.periods import Span, month_end, show_day
from contracts.models import Activity, Contract, PlanLine, PlannedValue, WorkPlan
from contracts.selectors.plan_differences import differences
from contracts.selectors.plans import agreed_plan, percent_in_r, plannable_items, planned
from contracts.services.editing import begin_change
from contracts.services.plan_lines import (
    MAX_FAULTS,
    LineEntry,
    check_lines,
    checked_period,
    spread_evenly,
    store_lines,
)

MAX_ACTIVITIES = 500


@dataclass(frozen=True)
class ActivityEntry:
    name: str
    period: Span
    lines: Sequence[LineEntry] = ()
    parameters: str = ""


def activities_by_part(contract: Contract, *, as_one: bool = False) -> list[ActivityEntry]:
    """An activity for each part of the BOQ, with every item spread evenly over the contract's period."""
    period = Span(contract.start.replace(day=1), month_end(contract.completion))
    parts = defaultdict(list)
    for item in plannable_items(contract).exclude(amount=0):
        parts["" if as_one else item.part].append(spread_evenly(item, period))
    unnamed = _("Other items") if len(parts) > 1 else _("The whole work")
    return [ActivityEntry(part or unnamed, period, lines) for part, lines in parts.items()]


@transaction.atomic
def start_plan(*, by: User, contract: Contract, activities: Sequence[ActivityEntry] = ()) -> WorkPlan:
    begin_change(contract, by)
    if contract.plans.exists():
        raise ValidationError(_("This contract has a work plan already."))
    plan = WorkPlan(contract=contract)
    save_record(plan, by=by, office=contract.office, part_of=contract)
    _fill(plan, activities, by)
    return plan


@transaction.atomic
def replace_activities(
    *, by: User, plan: WorkPlan, activities: Sequence[ActivityEntry], version: int | None = None
) -> None:
    open_draft(plan, by, version=version)
    plan.activities.all().delete()
    _fill(plan, activities, by)


@transaction.atomic
def revise_plan(*, by: User, contract: Contract, reason: str) -> WorkPlan:
    """A draft copied from the agreed plan, which stays in force until the draft is agreed."""
    begin_change(contract, by)
    agreed = agreed_plan(contract)
    if agreed is None or contract.plans.filter(agreed_on=None).exists():
        raise ValidationError(_("Only an agreed plan can be revised, and only one draft can be open."))
    if not reason.strip():
        raise ValidationError({"reason": _("Say why the plan is being revised.")})
    plan = WorkPlan(contract=contract, number=agreed.number + 1, reason=reason)
    save_record(plan, by=by, office=contract.office, part_of=contract)
    # A BOQ that was imported afresh has the same items under new ids.
    again = {(item.part, item.number, item.description): item.pk for item in plannable_items(contract)}
    for one in planned(agreed):
        copy = _create(plan, one.activity.number, one.activity.name, one.activity.parameters, one.period)
        for line in one.lines:
            line.pk, line.activity = None, copy
            line.item_id = line.item_id or again.get((line.part, line.number, line.description))
        PlanLine.objects.bulk_create(one.lines, batch_size=500)
    return plan


@transaction.atomic
def discard_plan(*, by: User, plan: WorkPlan, version: int | None = None) -> None:
    stored = open_draft(plan, by, version=version)
    delete_record(stored, by=by, office=plan.contract.office, part_of=plan.contract)


def agreeing_roles(contract: Contract) -> list[Role]:
    """Once a PA bill rests on the plan, another plan moves money, as an amendment of terms does."""
    billed = Contract.objects.filter(pk=contract.pk, state__billed=True).exists()
    return [Role.EE] if billed else [Role.CLERK, Role.EE]


@transaction.atomic
def agree_plan(
    *, by: User, plan: WorkPlan, agreed_on: date, reference: str = "", version: int | None = None
) -> None:
    stored = open_draft(plan, by, Role.CLERK, Role.EE, version=version)
    contract = stored.contract
    require_role(by, contract.office, *agreeing_roles(contract))
    _check_date(contract, agreed_on)
    activities = planned(stored)
    if found := differences(contract, activities):
        heading = _("The plan cannot be agreed until it reconciles with the BOQ.")
        raise ValidationError([heading, *(difference.text for difference in found[:MAX_FAULTS])])
    for one in activities:
        store_lines(
            one.activity,
            [LineEntry(line.item, line.quantity, line.values) for line in one.lines if line.item],
        )
    PlannedValue.objects.bulk_create(
        PlannedValue(activity=one.activity, month=month, value=value)
        for one in activities
        for month, value in one.values.items()
    )
    stored.agreed_on, stored.reference, stored.tender_percent = agreed_on, reference, percent_in_r(contract)
    save_record(stored, by=by, office=contract.office, part_of=contract, action="agreed")
    plan.refresh_from_db()


def open_draft(plan: WorkPlan, by: User, *roles: str, version: int | None = None) -> WorkPlan:
    """What each change to a draft begins with. `version` is the plan's when the person looked at it."""
    begin_change(plan.contract, by, *roles)
    stored = WorkPlan.objects.select_related("contract__office").filter(pk=plan.pk).first()
    if stored is None:
        raise StaleEdit
    if stored.agreed_on:
        raise ValidationError(_("This plan is agreed, so it cannot be changed. Revise it as a new version."))
    if version not in (None, stored.version):
        raise StaleEdit
    stored.version += 1
    stored.save(update_fields=["version"])
    return stored


def check_activities(contract: Contract, entries: Sequence[ActivityEntry]) -> None:
    check_count(len(entries))
    for entry in entries:
        try:
            check_lines(contract, checked_period(contract, *entry.period), entry.lines)
        except ValidationError as refusal:
            raise ValidationError([f"{entry.name}: {message}" for message in refusal.messages]) from None


def check_count(activities: int) -> None:
    if activities > MAX_ACTIVITIES:
        raise ValidationError(_("A plan can have at most %s activities.") % MAX_ACTIVITIES)


def _check_date(contract: Contract, agreed_on: date) -> None:
    earlier = agreed_plan(contract)
    if agreed_on > timezone.localdate():
        raise ValidationError({"agreed_on": _("This date is after today.")})
    if earlier and earlier.agreed_on and agreed_on < earlier.agreed_on:
        text = _("The version before was agreed later, on %s.") % show_day(earlier.agreed_on)
        raise ValidationError({"agreed_on": text})


def _fill(plan: WorkPlan, entries: Sequence[ActivityEntry], by: User) -> None:
    contract = plan.contract
    check_activities(contract, entries)
    for number, entry in enumerate(entries, 1):
        store_lines(_create(plan, number, entry.name, entry.parameters, entry.period), entry.lines)
    if entries:
        changes = [(e.name, "", rupees(sum((line.amount for line in e.lines), ZERO))) for e in entries]
        log(plan, "filled in", by=by, office=contract.office, part_of=contract, changes=changes)


def _create(plan: WorkPlan, number: int, name: str, parameters: str, period: Span) -> Activity:
    first, last = period.first.replace(day=1), period.last.replace(day=1)
    return Activity.objects.create(
        plan=plan, number=number, name=name, parameters=parameters, first_month=first, last_month=last
    )
