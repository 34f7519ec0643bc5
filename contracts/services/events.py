"""What happens in the course of a contract. It needs no amendment, is audited, and can be corrected."""

from collections.abc import Sequence
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import delete_record, key_of, save_record
from accounts.models import Role, User
from common.files import store_file
from common.money import ZERO, grouped, round_half_up
from common.periods import show_day
from contracts.models import Clearance, Contract, Enclosure, Extension, Notice
from contracts.selectors.clearances import on_record
from contracts.selectors.terms import periods_of
from contracts.services.editing import begin_change

CLEARING_ROLES = (Role.CLERK, Role.EE)
CONDITIONS = ("vouchers", "programme_check", "approval")
MAX_EXTENSIONS = 200  # As in a case.


class Scan(NamedTuple):
    label: str
    name: str
    content: bytes


class Papers(NamedTuple):
    """The attachments that come with, or are taken off, a record."""

    added: Sequence[Scan] = ()
    removed: Sequence[int] = ()  # Enclosures' ids.


NO_PAPERS = Papers()


@transaction.atomic
def record_extension(*, extension: Extension, by: User, papers: Papers = NO_PAPERS) -> None:
    contract = _begin(extension.contract, by)
    others = contract.extensions.exclude(pk=extension.pk)
    if extension.until <= contract.completion:
        said = _("An EOT must end after the original completion date, %s.")
        raise ValidationError({"until": said % show_day(contract.completion)})
    if twin := others.filter(until=extension.until).first():
        raise ValidationError(
            {"until": _("The order “%s” already extends the time to this day.") % twin.order}
        )
    if others.count() >= MAX_EXTENSIONS:
        raise ValidationError(_("A contract has at most %s EOTs.") % MAX_EXTENSIONS)
    _save(extension, contract, by, papers)


@transaction.atomic
def record_ending(*, contract: Contract, by: User, papers: Papers = NO_PAPERS) -> None:
    """Save the contract's completion, termination and penalty. Its version must be the one last read."""
    stored = _begin(contract, by)
    faults = {}
    for name in ("completed", "terminated"):
        if (day := getattr(contract, name)) and not stored.start <= day <= timezone.localdate():
            faults[name] = _("This must be between the start, %s, and today.") % show_day(stored.start)
    if contract.completed and contract.terminated:
        faults["terminated"] = _("A work is either completed or terminated unfinished. Give one date.")
    if contract.terminated and not contract.ending_order:
        faults["ending_order"] = _("Give the order that terminated the contract.")
    if contract.penalty_levied != bool(contract.penalty_order):
        faults["penalty_order"] = _("Give the order if a penalty was levied, and only then.")
    if faults:
        raise ValidationError(faults)
    for name in ("version", "completed", "terminated", "ending_order", "penalty_levied", "penalty_order"):
        setattr(stored, name, getattr(contract, name))
    _save(stored, stored, by, papers)


@transaction.atomic
def record_notice(*, notice: Notice, by: User, papers: Papers = NO_PAPERS) -> None:
    contract = _begin(notice.contract, by)
    if notice.given_on < notice.aware_on:
        raise ValidationError({"given_on": _("Notice cannot be given before the contractor became aware.")})
    if notice.given_on > timezone.localdate():
        raise ValidationError({"given_on": _("This cannot be after today.")})
    same = {"subject__iexact": notice.subject, "aware_on": notice.aware_on, "given_on": notice.given_on}
    if contract.notices.filter(**same).exclude(pk=notice.pk).exists():
        raise ValidationError(_("This notice is recorded already."))
    _save(notice, contract, by, papers)


@transaction.atomic
def record_clearance(*, clearance: Clearance, by: User, papers: Papers = NO_PAPERS) -> None:
    contract = _begin(clearance.component.contract, by, *CLEARING_ROLES)
    kind = clearance.component.rules
    if not kind.held:
        raise ValidationError({"component": _("The clause holds no rise on this component.")})
    cleared = clearance.outcome == Clearance.Outcome.CLEARED
    needed = _("A rise is cleared only with all three conditions met.") if cleared else _("Give the reason.")
    if faults := {
        name: needed for name in (CONDITIONS if cleared else ["reason"]) if not getattr(clearance, name)
    }:
        raise ValidationError(faults)
    grid = contract.rules.grid_of(kind)
    begun = [period.first for period in periods_of(contract, grid) if period.first <= timezone.localdate()]
    if grid != "ra_bill" and clearance.period not in begun:
        raise ValidationError({"period": _("Choose one of this component's periods that has begun.")})
    _check_quantity(clearance, contract, by)
    _save(clearance, contract, by, papers)


def _check_quantity(clearance: Clearance, contract: Contract, by: User) -> None:
    """A decision covers only what is on record when it is given."""
    component = clearance.component
    others = list(component.clearances.filter(period=clearance.period).exclude(pk=clearance.pk))
    used = round_half_up(on_record(contract, component, clearance.period), 6)
    covered = sum((other.covers or ZERO for other in others), ZERO)
    if clearance.quantity is None:
        same = component.clearances.filter(pk=clearance.pk, period=clearance.period, quantity=None).first()
        clearance.on_record = same.on_record if same else max(used - covered, ZERO)
        if not same and (any(other.covers is None for other in others) or 0 < used <= covered):
            raise ValidationError(
                _("The whole of this period is decided already. Correct that decision instead.")
            )
        return
    clearance.on_record = None
    if clearance.quantity <= 0:
        raise ValidationError({"quantity": _("Enter more than nil, or leave it blank for the whole.")})
    compared = ("outcome", "quantity", "vouchers", "reason")
    if any(all(getattr(other, name) == getattr(clearance, name) for name in compared) for other in others):
        raise ValidationError(_("This decision is recorded already."))
    decided = sum((other.quantity or ZERO for other in others), ZERO)
    if clearance.quantity > used - decided:
        said = _(
            "The RA bills show %(used)s used in this period, and %(decided)s of that is decided already."
        )
        raise ValidationError({"quantity": said % {"used": grouped(used), "decided": grouped(decided)}})
    overlap = covered + clearance.quantity - used  # It comes out of a decision on "all the rest".
    for other in reversed(others):
        if overlap > 0 and other.on_record:
            overlap, other.on_record = overlap - other.on_record, max(other.on_record - overlap, ZERO)
            save_record(other, by=by, office=contract.office, part_of=contract)


@transaction.atomic
def remove_event(*, event: Extension | Notice | Clearance, by: User) -> None:
    """For one entered by mistake. The audit trail keeps what it held."""
    if isinstance(event, Clearance):
        contract = _begin(event.component.contract, by, *CLEARING_ROLES)
    else:
        contract = _begin(event.contract, by)
    for record in (*contract.enclosures.filter(record=key_of(event)), event):
        delete_record(record, by=by, office=contract.office, part_of=contract)


def _begin(contract: Contract, by: User, *roles: str) -> Contract:
    """The contract as it stands under the lock."""
    begin_change(contract, by, *roles)
    return Contract.objects.select_related("office", "clause").get(pk=contract.pk)


def _save(record: models.Model, contract: Contract, by: User, papers: Papers) -> None:
    save_record(record, by=by, office=contract.office, part_of=contract)
    for enclosure in contract.enclosures.filter(record=key_of(record), pk__in=papers.removed):
        delete_record(enclosure, by=by, office=contract.office, part_of=contract)
    for scan in papers.added:
        file = store_file(scan.name, scan.content)
        enclosure = Enclosure(contract=contract, record=key_of(record), label=scan.label, file=file)
        save_record(enclosure, by=by, office=contract.office, part_of=contract)
