"""What a proposed change to the rates would do to each contract's adjustment."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django import template
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone

from accounts.models import Proposal, User
from accounts.proposal_kinds import kind_of
from accounts.selectors import visible_offices
from billing.engine import Case, InvalidCase
from billing.engine.latest import price_latest
from billing.selectors.cases import build_cases
from common.money import ZERO
from contracts.models import Contract
from contracts.selectors.links import open_and_following

register = template.Library()
MOST_PRICED = 60  # The reader's own contracts first.


class Effect(NamedTuple):
    contract: Contract
    before: Decimal
    after: Decimal | None  # None: a figure would be missing.

    @property
    def change(self) -> Decimal:
        return ZERO if self.after is None else self.after - self.before


@register.inclusion_tag("oversight/rupee_effect.html")
def rupee_effect(proposal: Proposal, series_ids: Iterable[int], user: User) -> dict[str, Any]:
    """Other offices' contracts are added up, and not named."""
    following = open_and_following(Contract.objects.all(), list(series_ids)).order_by("pk")
    own = list(following.filter(office__in=visible_offices(user)).values_list("pk", flat=True))
    ids = list(dict.fromkeys([*own, *following.values_list("pk", flat=True)]))
    try:
        effects = _effects(proposal, ids[:MOST_PRICED], timezone.localdate())
    except (ValidationError, PermissionDenied):
        return {"unknown": True}
    moved = [one for one in effects if one.after != one.before]
    elsewhere = [one for one in moved if one.contract.pk not in own]
    return {
        "own": [one for one in moved if one.contract.pk in own],
        "elsewhere": len(elsewhere),
        "rise": sum((one.change for one in elsewhere if one.change > 0), ZERO),
        "fall": -sum((one.change for one in elsewhere if one.change < 0), ZERO),
        "stopped": sum(one.after is None for one in elsewhere),
        "unpriced": len(ids) - len(effects),
    }


def _effects(proposal: Proposal, ids: list[int], today: date) -> list[Effect]:
    """The change is made, read and undone, so that this cannot differ from what confirming does."""
    if not ids:
        return []
    before = list(build_cases(ids, today))
    with transaction.atomic():
        kind_of(proposal).apply(proposal)
        after = {contract.pk: case for contract, case in build_cases(ids, today)}
        transaction.set_rollback(True)
    effects = []
    for contract, case in before:
        changed = after.get(contract.pk)
        if isinstance(case, Case) and isinstance(changed, Case):
            with suppress(InvalidCase):
                effects.append(_effect(contract, case, changed))
    return effects


def _effect(contract: Contract, case: Case, changed: Case) -> Effect:
    """On the work that can be priced today: new figures that come with the change are left out."""
    was = price_latest(case).statement
    if not was.lines:
        return Effect(contract, ZERO, ZERO)
    now = price_latest(changed.model_copy(update={"through": was.through})).statement
    return Effect(
        contract, was.up_to_date, now.up_to_date if now.lines and now.through == was.through else None
    )
