from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext, gettext_lazy

from accounts.models import Role, User
from accounts.selectors import divisions_served
from accounts.waiting import MOST_READ, HandOff, hand_off
from common.models import HeldUpload
from contracts.models import Amendment, Contract
from contracts.works.drafts import PURPOSE


@hand_off(gettext_lazy("Amendments, to approve or reject"), Role.EE)
def amendments(user: User) -> Iterator[HandOff]:
    pending = Amendment.objects.filter(
        contract__office__in=divisions_served(user, Role.EE), status=Amendment.Status.PENDING
    )
    for one in pending.select_related("contract").order_by("pk")[:MOST_READ]:
        note = f"{one}: {one.get_section_display()} · {one.reason[:150]}"
        yield HandOff(one.contract.name, one.get_absolute_url(), note, one.proposed_at)


@hand_off(gettext_lazy("RA bills that you began, and have not saved"), Role.CLERK)
def unsaved_ra_bills(user: User) -> Iterator[HandOff]:
    held = HeldUpload.objects.filter(owner=user.pk, purpose__startswith=PURPOSE, answers__has_key="draft")
    rows = list(held.order_by("held_at").values_list("pk", "purpose", "answers__draft__heading", "held_at"))
    theirs = Contract.objects.filter(office__in=divisions_served(user, Role.CLERK))
    contracts = theirs.in_bulk([int(row[1].removeprefix(PURPOSE)) for row in rows])
    for token, purpose, heading, began in rows:
        if contract := contracts.get(int(purpose.removeprefix(PURPOSE))):
            url = reverse("contracts:ra_bill_draft", args=[contract.pk, token])
            yield HandOff(
                contract.name, url, gettext("RA bill %s") % (heading or {}).get("number", ""), began
            )
