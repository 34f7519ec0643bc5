from collections.abc import Iterator

from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from accounts.models import Role, User
from accounts.selectors import divisions_served, visible_offices
from accounts.waiting import MOST_READ, HandOff, hand_off
from billing.models import Bill, State
from common.models import HeldUpload
from common.money import rupees
from common.periods import show_day
from common.templatetags.show import pay_or_recover
from contracts.models import Contract, RunningBill
from indices.views import entry
from oversight.models import Accrual
from oversight.selectors.due import entries_unsaved, figures_due
from oversight.services.accruals import refresh_if_few


def accruals_for(user: User, *roles: str) -> QuerySet[Accrual]:
    """Of the divisions in which the user holds one of the roles, brought up to date if that is quick."""
    contracts = Contract.objects.filter(office__in=divisions_served(user, *roles))
    refresh_if_few(contracts)
    return Accrual.objects.filter(contract__in=contracts).select_related("contract")


@hand_off(gettext_lazy("Rises held, to clear or refuse"), Role.CLERK, Role.EE)
def clearances(user: User) -> Iterator[HandOff]:
    for one in accruals_for(user, Role.CLERK, Role.EE).filter(held__gt=0).order_by("pk")[:MOST_READ]:
        url = reverse("contracts:time", args=[one.pk], fragment="held")
        yield HandOff(one.contract.name, url, _("%s is held.") % rupees(one.held))


@hand_off(gettext_lazy("Rates that bills wait on"), Role.ADMIN)
def rates(user: User) -> Iterator[HandOff]:
    offices = list(visible_offices(user).values_list("pk", flat=True))
    refresh_if_few(Contract.objects.filter(office__in=offices))
    for one in figures_due(offices)[0]:
        if spans := one.to_enter:
            when = ", ".join(span.label for span in spans[:4]) + ", …" * (len(spans) > 4)
            waiting = ngettext("%s contract waits", "%s contracts wait", one.waiting) % one.waiting
            yield HandOff(str(one.series), reverse("oversight:due"), f"{when} · {waiting}")


@hand_off(gettext_lazy("Rates that you typed, and have not saved"), Role.ADMIN)
def unsaved_rates(user: User) -> Iterator[HandOff]:
    for token, began in entries_unsaved(user).order_by("held_at").values_list("pk", "held_at")[:MOST_READ]:
        yield HandOff(_("Rates due"), reverse("oversight:check_due", query={"entry": token}), since=began)
    by_source = HeldUpload.objects.filter(owner=user.pk, purpose=entry.PURPOSE).order_by("held_at")
    for token, began in by_source.values_list("pk", "held_at")[:MOST_READ]:
        yield HandOff(_("Typed figures"), reverse("indices:check", args=[token]), since=began)


@hand_off(gettext_lazy("PA bills that are due, to prepare"), Role.CLERK)
def bills_due(user: User) -> Iterator[HandOff]:
    in_hand = Bill.objects.filter(
        contract=OuterRef("contract"), state__in=[State.DRAFT, State.SUBMITTED, State.RETURNED]
    )
    due = (
        accruals_for(user, Role.CLERK)
        .filter(~Exists(in_hand), status=Accrual.Status.PRICED)
        .exclude(amount=0)
    )
    for one in due.order_by("since", "pk")[:MOST_READ]:
        words = {"amount": pay_or_recover(one.amount), "day": show_day(one.through) if one.through else ""}
        note = _("%(amount)s without GST, for work up to %(day)s") % words
        yield HandOff(one.contract.name, reverse("billing:prepare", args=[one.pk]), note, one.since)


@hand_off(gettext_lazy("Contracts whose work cannot be priced"), Role.CLERK)
def unpriced(user: User) -> Iterator[HandOff]:
    has_work = Exists(RunningBill.objects.filter(contract=OuterRef("contract")))
    found = accruals_for(user, Role.CLERK).filter(has_work, status=Accrual.Status.UNPRICED)
    for one in found.order_by("pk")[:MOST_READ]:
        yield HandOff(one.contract.name, one.contract.get_absolute_url(), one.reason[:200])
