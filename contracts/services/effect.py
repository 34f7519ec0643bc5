"""Holding a change back until whoever makes it has seen what it does to the amounts."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.db import transaction

from contracts.models import Contract
from contracts.selectors.effect import Effect, totals_of
from contracts.services.editing import lock
from contracts.services.set_up_checks import WarningsUnconfirmed


class EffectUnseen(ValidationError):
    """Nothing is saved until the same change is made again with the effect's token."""

    def __init__(self, effect: Effect) -> None:
        super().__init__([])
        self.effect = effect


@contextmanager
def effect_seen(contract: Contract, token: str | None) -> Iterator[None]:
    """Wraps a change. A token of None is for a caller that is no person at a form."""
    if token is None:
        yield
        return
    with transaction.atomic():
        lock(contract)
        before = totals_of(contract)
        try:
            yield
        except WarningsUnconfirmed as unconfirmed:
            unconfirmed.effect = Effect(before=before, after=totals_of(contract))
            raise
        effect = Effect(before=before, after=totals_of(contract))
        if effect.moves_money and token != effect.token:
            raise EffectUnseen(effect)
