from collections.abc import Iterable, Mapping
from datetime import date

from django.db.models import Exists, OuterRef, Q
from django.shortcuts import get_object_or_404

from accounts.models import Posting, Role, User
from accounts.selectors import visible_offices
from billing.models import APPROVED_STATES, UNSETTLED_STATES, Bill, FigureUse, PdfPart, State, Step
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
    theirs += [
        Q(office__parent=office, waiting__contains=" se ") for office, role in postings if role == Role.SE
    ]
    signed = Step.objects.filter(
        bill=OuterRef("pk"), by=user, kind__in=[Step.Kind.SUBMITTED, Step.Kind.SIGNED]
    )
    revised = Bill.objects.filter(contract=OuterRef("contract"), state=State.DRAFT)
    return (
        Bill.objects.filter(_any_of(theirs))
        .exclude(Exists(signed), state=State.SUBMITTED)
        .exclude(Exists(revised), state=State.RETURNED)
        .order_by("since", "pk")
    )


def next_waiting(user: User, after: Bill) -> Bill | None:
    """The oldest to sign, or else to sanction or pay. None while `after` itself still waits for the user."""
    waiting = waiting_for(user).exclude(state__in=[State.DRAFT, State.RETURNED])
    if waiting.filter(pk=after.pk).exists():
        return None
    return waiting.filter(state=State.SUBMITTED).first() or waiting.first()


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


def entries_in_force(steps: Iterable[Step]) -> list[Step]:
    """The sanction, then the vouchers and set-offs, without those that were reversed or made void."""
    entries = {}
    for step in steps:
        if step.kind in (Step.Kind.SANCTIONED, Step.Kind.PAID, Step.Kind.RECOVERED, Step.Kind.SET_OFF):
            entries[step.position] = step
        elif step.reverses:
            entries.pop(step.reverses, None)
        elif step.kind == Step.Kind.VOIDED:
            entries.clear()
    return list(entries.values())


def later_bills(bill: Bill) -> BillQuerySet:
    """Those, in approval or approved, that deduct this one. Oldest first."""
    later = Bill.objects.filter(contract=bill.contract_id, pk__gt=bill.pk)
    return later.filter(state__in=[State.SUBMITTED, *APPROVED_STATES]).order_by("pk")


def opposite_bills(bill: Bill) -> BillQuerySet:
    """The contract's unpaid bills, for a recovery; its recoveries still to be made, for a payment."""
    unsettled = Bill.objects.filter(contract=bill.contract_id, state__in=UNSETTLED_STATES, outstanding__gt=0)
    return (unsettled.filter(net__gt=0) if bill.is_recovery else unsettled.filter(net__lt=0)).order_by("pk")


def set_offs_against(bill: Bill, number: str) -> list[Step]:
    """Those that stand. The other bill has the same ones, in the same order."""
    in_force = entries_in_force(bill.steps.all())
    return [step for step in in_force if step.kind == Step.Kind.SET_OFF and step.reference == number]


def void_step(bill: Bill) -> Step | None:
    return bill.steps.filter(kind=Step.Kind.VOIDED).first() if bill.is_void else None


def _any_of(conditions: list[Q]) -> Q:
    return Q(*conditions, _connector=Q.OR) if conditions else Q(pk__in=[])


# As release 0.1.0 named it.
standing_entries = entries_in_force
