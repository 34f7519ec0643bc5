"""Stating a figure over a derived one, and confirming or dropping one that has gone stale."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from accounts.audit import StaleEdit, log
from accounts.models import User
from common.money import grouped
from contracts.models import Contract, RunningBill, StatedFigure
from contracts.record.priced import Comparison
from contracts.selectors.stated_figures import stale_figures
from contracts.services.editing import begin_change
from contracts.services.working_out import work_out
from contracts.works.changes import differences, figures_described


class Decision(NamedTuple):
    bill: RunningBill
    seen: Comparison  # As the clerk saw it.
    keep: bool
    reason: str = ""


def state_against(
    figures: Iterable[StatedFigure], compared: Sequence[Comparison], needs_reasons: bool
) -> None:
    """Give each figure that is not saved yet the one that the lines give now."""
    faults = {}
    for figure in (figure for figure in figures if not figure.pk):
        one = next((one for one in compared if _is_of(figure, one)), None)
        figure.derived, figure.confirmed = one.derived if one else None, True
        if one and needs_reasons and one.is_far and not one.reason:
            faults[f"reason_{figure.key}"] = _reason_needed(one)
    if faults:
        raise ValidationError(faults)


@transaction.atomic
def settle_stale_figures(*, by: User, contract: Contract, decisions: Sequence[Decision]) -> None:
    begin_change(contract, by)
    stale = stale_figures(contract)
    for bill, seen, keep, reason in decisions:
        if (bill, seen) not in stale:
            raise StaleEdit
        if keep and seen.is_far and not (reason or seen.reason):
            raise ValidationError(f"{bill}, {seen.name}. {_reason_needed(seen)}")
        figures = [figure for figure in bill.stated.select_related("component") if _is_of(figure, seen)]
        before = figures_described(figures)
        for figure in figures:
            figure.derived, figure.confirmed, figure.reason = seen.derived, True, reason or figure.reason
            figure.save() if keep else figure.delete()
        changes = differences(before, figures_described(figures) if keep else {})
        action = "stated figure confirmed" if keep else "stated figure dropped"
        log(bill, action, by=by, office=contract.office, part_of=contract, changes=changes)
        RunningBill.objects.filter(pk=bill.pk).update(version=F("version") + 1)
    work_out(contract, by=by)


def _is_of(figure: StatedFigure, one: Comparison) -> bool:
    return (figure.what, figure.component.name if figure.component else None) == (one.what, one.component)


def _reason_needed(one: Comparison) -> str:
    words = {"stated": grouped(one.stated), "derived": grouped(one.derived or 0)}
    return _("Say why %(stated)s is right. The lines give %(derived)s, which is more than 1%% away.") % words
