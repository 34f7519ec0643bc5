"""The one way in which a set-up changes: at once, or after the first bill by an approved amendment."""

from dataclasses import dataclass

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import StaleEdit, log
from accounts.mail import notify_by_email
from accounts.models import Posting, Role, User
from accounts.selectors import require_role
from contracts.models import Amendment, Contract
from contracts.selectors.amendments import is_stale
from contracts.selectors.components import components_of, share_departures
from contracts.selectors.effect import Effect, totals_of
from contracts.selectors.readiness import obstacles
from contracts.selectors.set_up import Values, as_json, fingerprint, stored_values
from contracts.selectors.set_up_words import differences, set_up_in_words
from contracts.selectors.warnings import warnings_about
from contracts.services.editing import begin_change, lock
from contracts.services.effect import EffectUnseen, effect_seen
from contracts.services.set_up_checks import require_confirmed
from contracts.services.set_up_writing import write_values


@dataclass(frozen=True)
class Edit:
    """What a form says about a change, besides the values."""

    seen: str | None = None  # The fingerprint of the values that the editor began from.
    reason: str = ""  # Needed once the contract has been billed.
    confirmed: str | bool = False  # See `WarningsUnconfirmed`.
    effect: str | None = None  # See `effect_seen`.


@transaction.atomic
def change_set_up(
    *, contract: Contract, by: User, section: str, values: Values, edit: Edit
) -> Amendment | None:
    """Returns the amendment, if the change must wait for one."""
    require_role(by, contract.office, Role.CLERK)
    state = lock(contract)
    contract = _afresh(contract)
    stored = stored_values(contract, section)
    if edit.seen is not None and edit.seen != fingerprint(stored):
        raise StaleEdit
    changes = {key: value for key, value in as_json(values).items() if value != stored.get(key)}
    if not state.billed:
        _write_confirmed(contract, section, changes, by, edit)
        return None
    if not changes:
        raise ValidationError(_("Nothing has been changed, so there is nothing to amend."))
    if not edit.reason.strip():
        raise ValidationError({"reason": _("Give the reason for the amendment.")})
    if contract.amendments.filter(status=Amendment.Status.PENDING, after=changes).exists():
        raise ValidationError(_("This same amendment is already waiting for the EE."))
    amendment = Amendment(
        contract_id=contract.pk,
        number=contract.amendments.count() + 1,
        section=section,
        reason=edit.reason.strip(),
        before={key: stored.get(key) for key in changes},
        after=changes,
        proposed_by=by,
    )
    with transaction.atomic():  # A trial, so that the EE is shown what would really happen.
        before, totals = set_up_in_words(contract), totals_of(contract)
        warnings = _write_confirmed(contract, section, changes, by, edit)
        amendment.differences = differences(before, set_up_in_words(contract))
        amendment.warnings = [*warnings, *obstacles(contract)]
        amendment.effect = Effect(before=totals, after=totals_of(contract)).model_dump(mode="json")
        transaction.set_rollback(True)
    amendment.save()
    _log(amendment, "proposed", by, amendment.reason)
    engineers = Posting.objects.current().filter(office=contract.office, role=Role.EE).select_related("user")
    _notify(amendment, [posting.user for posting in engineers])
    return amendment


@transaction.atomic
def approve_amendment(
    *, amendment: Amendment, by: User, remarks: str = "", effect: str | None = None
) -> None:
    """`effect` is the token of the one that the EE was shown. Raises EffectUnseen if it is now another."""
    begin_change(amendment.contract, by, Role.EE)
    if by == amendment.proposed_by:
        raise PermissionDenied(
            _("You proposed this amendment, so another Executive Engineer must approve it.")
        )
    _decide(amendment, Amendment.Status.APPROVED, by, remarks)
    contract = _afresh(amendment.contract)
    if is_stale(amendment, contract):
        raise ValidationError(
            _("The terms have changed since this was proposed. Reject it, and ask for a new one.")
        )
    before, totals = set_up_in_words(contract), totals_of(contract)
    write_values(contract, amendment.section, amendment.after, by=by)
    done = Effect(before=totals, after=totals_of(contract))
    Amendment.objects.filter(pk=amendment.pk).update(effect=done.model_dump(mode="json"))
    if sorted(differences(before, set_up_in_words(contract))) != sorted(amendment.differences):
        raise ValidationError(
            _("This amendment would no longer do just what it shows. Reject it, and ask for a new one.")
        )
    if done.moves_money and effect not in (None, done.token):
        raise EffectUnseen(done)


@transaction.atomic
def reject_amendment(*, amendment: Amendment, by: User, remarks: str = "") -> None:
    require_role(by, amendment.contract.office, Role.EE)
    if not remarks.strip():
        raise ValidationError({"remarks": _("Say why the amendment is rejected.")})
    _decide(amendment, Amendment.Status.REJECTED, by, remarks)


@transaction.atomic
def withdraw_amendment(*, amendment: Amendment, by: User, remarks: str = "") -> None:
    require_role(by, amendment.contract.office, Role.CLERK)
    _decide(amendment, Amendment.Status.WITHDRAWN, by, remarks)


def _afresh(contract: Contract) -> Contract:
    return Contract.objects.select_related("office", "clause", "state").get(pk=contract.pk)


def _write_confirmed(contract: Contract, section: str, changes: Values, by: User, edit: Edit) -> list[str]:
    """Returns the warnings that the change brought."""
    begin_change(contract, by)
    earlier = _warnings(contract)
    with effect_seen(contract, edit.effect):
        write_values(contract, section, changes, by=by)
        warnings = [
            warning
            for warning in _warnings(contract, "shares_authority" in changes)
            if warning not in earlier
        ]
        require_confirmed(warnings, edit.confirmed)
    return warnings


def _warnings(contract: Contract, authority_is_new: bool = False) -> list[str]:
    components = components_of(contract)
    warnings = warnings_about(contract, components)
    if contract.shares_authority and not authority_is_new:
        question = _("Does the authority that was recorded earlier cover this too?")
        warnings += [f"{departure} {question}" for departure in share_departures(contract, components)]
    return warnings


def _decide(amendment: Amendment, status: str, by: User, remarks: str) -> None:
    lock(amendment.contract)
    pending = Amendment.objects.filter(pk=amendment.pk, status=Amendment.Status.PENDING)
    if not pending.update(status=status, decided_by=by, decided_at=timezone.now(), remarks=remarks.strip()):
        raise ValidationError(_("This amendment has been decided already."))
    decided = Amendment.objects.get(pk=amendment.pk)
    _log(decided, status, by, decided.remarks)
    if by != amendment.proposed_by:
        _notify(decided, [amendment.proposed_by])


def _log(amendment: Amendment, action: str, by: User, why: str) -> None:
    contract = amendment.contract
    changes = [*amendment.differences, *([[_("reason"), "", why]] if why else [])]
    log(amendment, action, by=by, office=contract.office, part_of=contract, changes=changes)


def _notify(amendment: Amendment, users: list[User]) -> None:
    subject = f"{amendment}, {amendment.contract.agreement_number}: {amendment.get_status_display()}"
    body = f"{amendment.contract}\n\n{amendment.remarks or amendment.reason}"
    notify_by_email(users, subject=subject, body=body, path=amendment.get_absolute_url())
