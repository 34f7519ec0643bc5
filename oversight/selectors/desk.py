"""What needs an officer's attention, as conditions on contracts and on bills."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Case, Count, F, Max, Min, OuterRef, Q, QuerySet, Subquery, Sum, Value, When
from django.db.models.expressions import Combinable, ExpressionWrapper
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from billing.models import Bill, State
from common.fields import MoneyField
from contracts.models import Contract, Extension
from oversight.models import Accrual

STUCK_DAYS = 7
NEAR = 2  # A recovery is nearing the work still to be paid once it is half of it.
LIVE = Q(state__closed=False)
UNSETTLED = (State.SUBMITTED, State.APPROVED, State.SANCTIONED)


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
        _("Prices have fallen, or too much has been paid, and no bill says so yet."),
        ("unbilled", "since", "through"),
        "accrual__since",
        amount="accrual__amount",
        since="accrual__since",
        urgent=True,
    ),
    Concern(
        "at-risk",
        _("Recoveries at risk"),
        _("The recovery due is half or more of the work still to be paid, from which it must come."),
        ("owed", "work_to_pay"),
        "-owed",
        amount="owed",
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
        _("The contractor has earned this, and no bill claims it yet."),
        ("unbilled", "since", "through"),
        "accrual__since",
        amount="accrual__amount",
        since="accrual__since",
    ),
    Concern(
        "stuck",
        _("Bills stuck"),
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
        _("Past completion, with no extension"),
        _("The work went on past the last day allowed. It is priced as late until an extension is recorded."),
        ("allowed", "completed"),
        "allowed",
        since="allowed",
    ),
    Concern(
        "provision",
        _("Beyond the estimate's provision"),
        _("The adjustment is paid all the same. The excess goes into the Revised Estimate."),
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


def rows_of(concern: Concern, offices: Sequence[int]) -> QuerySet[Any]:
    today = timezone.localdate()
    bills = Bill.objects.filter(office__in=offices)
    contracts = Contract.objects.filter(office__in=offices)
    match concern.key:
        case "recoveries":
            return contracts.filter(accrual__amount__lt=0)
        case "at-risk":
            return _at_risk(contracts, bills)
        case "unrecovered":
            return bills.filter(state__in=[State.APPROVED, State.SANCTIONED], net__lt=0)
        case "payments":
            return contracts.filter(accrual__amount__gt=0)
        case "stuck":
            moving = [State.DRAFT, State.RETURNED, *UNSETTLED]
            return bills.filter(state__in=moving, since__lt=timezone.now() - timedelta(days=STUCK_DAYS))
        case "rates":
            return contracts.filter(accrual__waiting_periods__gt=0)
        case "overdue":
            spells = Extension.objects.filter(contract=OuterRef("pk")).values("contract")
            allowed = Coalesce(Subquery(spells.annotate(last=Max("until")).values("last")), "completion")
            ended = Coalesce("completed", "terminated", Value(today))
            past = contracts.filter(LIVE, completion__lt=ended)
            return past.annotate(allowed=allowed).filter(allowed__lt=ended)
        case "provision":
            excess = _money(F("accrual__up_to_date") - F("provision"))
            return contracts.filter(accrual__up_to_date__gt=F("provision")).annotate(excess=excess)
        case "held":
            return contracts.filter(accrual__held__gt=0)
    return contracts.filter(accrual__status=Accrual.Status.UNPRICED)


def tile_of(concern: Concern, offices: Sequence[int]) -> Tile:
    wanted: dict[str, Any] = {"number": Count("pk")}
    if concern.amount:
        wanted["sum"] = Sum(concern.amount)
    if concern.since:
        wanted["oldest"] = Min(concern.since)
    found = rows_of(concern, offices).aggregate(**wanted)
    amount, oldest = found.get("sum"), found.get("oldest")
    days = (timezone.localdate() - oldest).days if oldest else None
    return Tile(concern, found["number"], amount and abs(amount), days)


def _at_risk(contracts: QuerySet[Contract], bills: QuerySet[Bill]) -> QuerySet[Any]:
    """Circular 40, para 2. What is owed is net of any payment that is due and not yet made."""
    unsettled = Case(
        When(state=State.SUBMITTED, then=F("net")),
        When(net__lt=0, then=-F("outstanding")),
        default=F("outstanding"),
        output_field=MoneyField(),
    )
    own = Bill.objects.filter(contract=OuterRef("pk"), state__in=UNSETTLED).order_by().values("contract")
    billed = Coalesce(Subquery(own.annotate(sum=Sum(unsettled)).values("sum")), 0, output_field=MoneyField())
    recovering = bills.filter(state__in=UNSETTLED, net__lt=0).values("contract")
    return (
        contracts.filter(Q(accrual__amount__lt=0) | Q(pk__in=recovering))
        .annotate(
            owed=_money(-F("accrual__amount") - billed),
            cover=Coalesce("accrual__work_to_pay", 0, output_field=MoneyField()),
        )
        .filter(owed__gt=0, cover__lte=_money(F("owed") * NEAR))
        .exclude(accrual__status=Accrual.Status.UNPRICED, accrual__work_to_pay=None)
    )


def _money(expression: Combinable) -> Any:
    return ExpressionWrapper(expression, output_field=MoneyField())
