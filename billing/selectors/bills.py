from collections.abc import Iterable, Mapping
from datetime import date

from django.db.models import Exists, OuterRef, Q
from django.shortcuts import get_object_or_404

from accounts.models import Posting, User
from accounts.selectors import visible_offices
from billing.models import APPROVED_STATES, Bill, FigureUse, PdfPart, State, Step
from billing.models.bills import BillQuerySet
from contracts.models import Contract


def visible_bills(user: User) -> BillQuerySet:
    return Bill.objects.filter(office__in=visible_offices(user))


def bill_or_404(user: User, pk: int) -> Bill:
    related = ("office", "contract__office", "contract__clause", "contract__state")
    return get_object_or_404(visible_bills(user).select_related(*related), pk=pk)


def unfinished_bill(contract: Contract) -> Bill | None:
    """The draft, or else the bill that is in approval or was returned."""
    return contract.bills.filter(state__in=[State.DRAFT, State.SUBMITTED, State.RETURNED]).first()


def last_approved(contract: Contract) -> Bill | None:
    return Bill.objects.filter(contract=contract).approved().first()


def revisions_of(bill: Bill) -> BillQuerySet:
    """With itself, latest first."""
    if bill.serial is None:
        return Bill.objects.filter(pk=bill.pk)
    return Bill.objects.filter(office=bill.office_id, year=bill.year, serial=bill.serial)


def waiting_for(user: User) -> BillQuerySet:
    """What the user can act on today, oldest first."""
    postings = Posting.objects.current().filter(user=user).values_list("office", "role")
    theirs = [Q(office=office, waiting__contains=f" {role} ") for office, role in postings]
    signed = Step.objects.filter(bill=OuterRef("pk"), by=user, kind=Step.Kind.SIGNED)
    revised = Bill.objects.filter(contract=OuterRef("contract"), state=State.DRAFT)
    return (
        Bill.objects.filter(_any_of(theirs))
        .exclude(Exists(signed), state=State.SUBMITTED)
        .exclude(Exists(revised), state=State.RETURNED)
        .order_by("since", "pk")
    )


def bills_using(figures: Mapping[int, Iterable[date]]) -> BillQuerySet:
    """Bills, in approval or approved, that used any of these months or days of each series."""
    wanted = {(series, at) for series, days in figures.items() for at in days}
    # A WPI issue revises hundreds of series: too many for one OR, and few of them are in any bill.
    near = FigureUse.objects.filter(series__in=list(figures), at__in={at for _, at in wanted})
    days: dict[int, list[date]] = {}
    for series, at in wanted.intersection(near.values_list("series", "at").distinct()):
        days.setdefault(series, []).append(at)
    exact = [Q(series=series, at__in=ats) for series, ats in days.items()]
    uses = FigureUse.objects.filter(_any_of(exact))
    return Bill.objects.filter(pk__in=uses.values("bill"), state__in=[State.SUBMITTED, *APPROVED_STATES])


def sealed_pdf(bill: Bill) -> bytes:
    """With every signature so far."""
    parts = PdfPart.objects.filter(step__bill=bill).order_by("step__position")
    return b"".join(parts.values_list("content", flat=True))


def standing_entries(steps: Iterable[Step]) -> list[Step]:
    """The sanction and the vouchers, without those that were reversed."""
    entries = {}
    for step in steps:
        if step.kind in (Step.Kind.SANCTIONED, Step.Kind.PAID, Step.Kind.RECOVERED):
            entries[step.position] = step
        elif step.reverses:
            entries.pop(step.reverses, None)
    return list(entries.values())


def _any_of(conditions: list[Q]) -> Q:
    return Q(*conditions, _connector=Q.OR) if conditions else Q(pk__in=[])
