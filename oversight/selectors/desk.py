"""What needs an officer's attention, as conditions on contracts and on bills."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Count, F, Min, OuterRef, Q, QuerySet, Subquery, Sum, Value
from django.db.models.expressions import ExpressionWrapper
from django.db.models.functions import Coalesce
from django.db.models.lookups import LessThan
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from billing.models import UNSETTLED_STATES, Bill, State
from common.fields import MoneyField
from contracts.models import Contract, Extension
from oversight.models import Accrual

STUCK_DAYS = 7
NEAR = 2  # A recovery is nearing the work still to be paid once it is half of it.
IN_HAND = (State.DRAFT, State.SUBMITTED, State.RETURNED, State.APPROVED, State.SANCTIONED)
_EXTENDED = Extension.objects.filter(contract=OuterRef("pk")).order_by("-until").values("until")[:1]
DERIVED: dict[str, Any] = {
    "allowed": Coalesce(Subquery(_EXTENDED), "completion"),
    "excess": ExpressionWrapper(F("accrual__up_to_date") - F("provision"), output_field=MoneyField()),
}


class Concern(NamedTuple):
    key: str
    title: StrOrPromise
    meaning: StrOrPromise
    columns: tuple[str, ...]
    order: str
    amount: str = ""  # The field that its tile adds up.
    since: str = ""  # The field that gives its age.
    urgent: bool = False
    of_bills: bool = False


CONCERNS = [
    Concern(
        "recoveries",
        _("Recoveries not yet billed"),
        _("Prices have fallen, or too much has been paid. No bill has been made for the recovery yet."),
        ("unbilled", "since", "through"),
        "accrual__since",
        amount="accrual__amount",
        since="accrual__since",
        urgent=True,
    ),
    Concern(
        "at-risk",
        _("Recoveries at risk"),
        _(
            "The recovery must come out of the work that is still to be paid. "
            "It is now half of that work, or more."
        ),
        ("owed", "work_to_pay"),
        "-accrual__owed",
        amount="accrual__owed",
        urgent=True,
    ),
    Concern(
        "unrecovered",
        _("Recoveries approved, not yet made"),
        _("These bills are approved, and money is still to be recovered on them."),
        ("net", "outstanding", "state"),
        "dated",
        amount="outstanding",
        since="dated",
        urgent=True,
        of_bills=True,
    ),
    Concern(
        "payments",
        _("Payments not yet billed"),
        _("This is due to the contractor. No bill has been made for it yet."),
        ("unbilled", "since", "through"),
        "accrual__since",
        amount="accrual__amount",
        since="accrual__since",
    ),
    Concern(
        "stuck",
        _("Bills pending for over a week"),
        _("These bills have not moved for more than a week."),
        ("net", "state"),
        "since",
        since="since__date",
        of_bills=True,
    ),
    Concern(
        "rates",
        _("Contracts waiting on rates"),
        _("A period has ended, and a figure that it needs is missing."),
        ("waiting_periods", "waiting_since"),
        "accrual__waiting_since",
        since="accrual__waiting_since",
    ),
    Concern(
        "overdue",
        _("Past completion, with no EOT"),
        _("The work went on past the last day allowed. It is priced as delayed until an EOT is recorded."),
        ("allowed", "completed"),
        "allowed",
        since="allowed",
    ),
    Concern(
        "provision",
        _("Beyond the estimate's provision"),
        _("The adjustment is still paid. The excess goes into the Revised Estimate."),
        ("up_to_date", "provision", "excess"),
        "-excess",
        amount="excess",
    ),
    Concern(
        "held",
        _("Rises held"),
        _("These wait for vouchers, the programme check and prior approval."),
        ("held",),
        "-accrual__held",
        amount="accrual__held",
    ),
    Concern(
        "unpriced",
        _("Contracts that cannot be priced"),
        _("These are in none of the amounts on the desk."),
        ("reason",),
        "pk",
    ),
]


class Tile(NamedTuple):
    concern: Concern
    number: int
    amount: Decimal | None  # Its size, whichever way it goes.
    days: int | None  # The age of the oldest.


def within(offices: Sequence[int] | None) -> Q:
    """None stands for every office."""
    return Q() if offices is None else Q(office__in=offices)


def rows_of(concern: Concern, offices: Sequence[int] | None) -> QuerySet[Any]:
    if concern.of_bills:
        return Bill.objects.filter(_conditions()[concern.key], within(offices))
    rows = Contract.objects.filter(_conditions()[concern.key], within(offices))
    return rows.annotate(**{name: value for name, value in DERIVED.items() if name in concern.columns})


def desk_tiles(offices: Sequence[int] | None) -> list[Tile]:
    """In one pass over the contracts, and one over the bills in hand."""
    conditions = _conditions()
    wanted: dict[bool, dict[str, Any]] = {False: {}, True: {}}
    for concern in CONCERNS:
        for total, field in ((Count, "pk"), (Sum, concern.amount), (Min, concern.since)):
            if field:
                summed = total(DERIVED.get(field, field), filter=conditions[concern.key])
                wanted[concern.of_bills][f"{total.__name__}_{concern.key}"] = summed
    found = Contract.objects.filter(within(offices)).aggregate(**wanted[False])
    found |= Bill.objects.filter(within(offices), state__in=IN_HAND).aggregate(**wanted[True])
    tiles = []
    for concern in CONCERNS:
        amount, oldest = found.get(f"Sum_{concern.key}"), found.get(f"Min_{concern.key}")
        days = (timezone.localdate() - oldest).days if oldest else None
        tiles.append(Tile(concern, found[f"Count_{concern.key}"], amount and abs(amount), days))
    return tiles


def _conditions() -> dict[str, Q]:
    ended = Coalesce("completed", "terminated", Value(timezone.localdate()))
    week_ago = timezone.now() - timedelta(days=STUCK_DAYS)
    return {
        "recoveries": Q(accrual__amount__lt=0),
        # Circular 40, para 2.
        "at-risk": Q(accrual__owed__gt=0, accrual__work_to_pay__lte=F("accrual__owed") * NEAR),
        "unrecovered": Q(state__in=UNSETTLED_STATES, net__lt=0),
        "payments": Q(accrual__amount__gt=0),
        "stuck": Q(state__in=IN_HAND, since__lt=week_ago),
        "rates": Q(accrual__waiting_periods__gt=0),
        "overdue": Q(completion__lt=ended, state__closed=False) & Q(LessThan(DERIVED["allowed"], ended)),
        "provision": Q(accrual__up_to_date__gt=F("provision")),
        "held": Q(accrual__held__gt=0),
        "unpriced": Q(accrual__status=Accrual.Status.UNPRICED),
    }
