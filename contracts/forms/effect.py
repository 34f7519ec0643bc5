"""A form that comes back, with nothing saved, to show what its change does to the amounts."""

from collections.abc import Iterator
from contextlib import contextmanager

from django import forms

from common.forms import refusals_shown_on
from contracts.models import Contract
from contracts.selectors.effect import Effect
from contracts.services.effect import EffectUnseen, effect_seen


def token_of(form: forms.BaseForm) -> str:
    return str(form.data.get("effect_seen", ""))


def show(form: forms.BaseForm, effect: Effect | None) -> None:
    if effect and effect.moves_money:
        vars(form).update(effect=effect, preface="contracts/effect_to_see.html")


@contextmanager
def showing_effect(form: forms.BaseForm, contract: Contract) -> Iterator[None]:
    """Wraps a change, as `refusals_shown_on` does. Afterwards, `was_saved` tells whether it was made."""
    with refusals_shown_on(form):
        try:
            with effect_seen(contract, token_of(form)):
                yield
        except EffectUnseen as unseen:
            show(form, unseen.effect)


def was_saved(form: forms.BaseForm) -> bool:
    return form.is_valid() and not hasattr(form, "effect")
