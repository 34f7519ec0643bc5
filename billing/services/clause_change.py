"""Changing the clause of a contract on which no PA bill stands."""

from collections.abc import Mapping
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.audit import StaleEdit, delete_record, log, save_record
from accounts.models import Role, User
from accounts.selectors import require_role
from billing.models import State
from contracts.clauses.vocabulary import Clause
from contracts.models import Amendment, Contract, ContractState
from contracts.models.amendments import Section
from contracts.selectors.components import components_of
from contracts.selectors.links import followed_series
from contracts.selectors.set_up import CONTRACT_FIELDS, Values, assign, fingerprint, stored_values
from contracts.selectors.warnings import warnings_about
from contracts.services.amendments import Edit
from contracts.services.clause_change import follow_new_clause
from contracts.services.clauses import stored_version
from contracts.services.editing import begin_change
from contracts.services.effect import effect_seen
from contracts.services.set_up_checks import check_terms, require_confirmed

OVER = (State.CANCELLED, State.REPLACED, State.VOID)


def roles_to_change_clause(contract: Contract) -> tuple[Role, ...]:
    """Once a bill has been submitted, terms change only with the EE's approval."""
    return (Role.EE,) if contract.state.billed else (Role.CLERK, Role.EE)


def why_clause_stays(contract: Contract) -> str:
    if bill := contract.bills.exclude(state__in=OVER).first():
        if bill.is_draft:
            return _("The contract has a draft PA bill. The clerk must delete it first.")
        return _(
            "The clause can change only when every PA bill is cancelled or void. Bill %(bill)s is: %(state)s."
        ) % {"bill": bill, "state": bill.get_state_display()}
    if amendment := contract.amendments.filter(status=Amendment.Status.PENDING).first():
        return _("%s is waiting for the EE. It must be decided or withdrawn first.") % amendment
    return ""


@transaction.atomic
def change_clause(
    *,
    contract: Contract,
    clause: Clause,
    terms: Values,
    by: User,
    edit: Edit,
    opening: Mapping[int, Decimal] | None = None,
) -> None:
    """`terms` has what the new clause needs besides, and `opening` the R of each of `rows_to_restate`, by id.

    Raises WarningsUnconfirmed, with all that would be removed, until that is confirmed.
    """
    begin_change(contract, by, Role.CLERK, Role.EE)
    contract = Contract.objects.select_related("office", "clause", "state").get(pk=contract.pk)
    require_role(by, contract.office, *roles_to_change_clause(contract))
    if refusal := why_clause_stays(contract):
        raise ValidationError(refusal)
    if edit.seen is not None and edit.seen != fingerprint(stored_values(contract, Section.TERMS)):
        raise StaleEdit
    if not edit.reason.strip():
        raise ValidationError({"reason": _("Say why the clause is changed.")})
    with effect_seen(contract, edit.effect):
        _write(contract, clause, terms, opening or {}, by, edit)
    # So that the clerk can finish the set-up. No bill rests on it.
    ContractState.objects.filter(contract=contract).update(billed=False)


def _write(
    contract: Contract, clause: Clause, terms: Values, opening: Mapping[int, Decimal], by: User, edit: Edit
) -> None:
    was = contract.clause
    contract.clause = stored_version(clause)
    if contract.clause == was:
        raise ValidationError(_("The contract is under this clause already."))
    said = []
    contract.by_class = bool(clause.class_shares)
    contract.base_month = contract.base_month if clause.uses_base_month else None
    same_order = (clause.key, contract.clause.built_in) == (was.key, was.built_in)
    if not same_order:
        if contract.settings:
            said.append(
                _("The contract's own interpretations, such as its rounding, go back to the usual ones.")
            )
        contract.category = contract.settings_reason = contract.shares_authority = ""
        contract.settings, contract.opening_materials_out = {}, None
        said.append(_("The shares start again from the new clause. Check them under Components and shares."))
    assign(contract, {name: terms[name] for name in CONTRACT_FIELDS[Section.TERMS] if name in terms})
    check_terms(contract)
    save_record(contract, by=by, office=contract.office)
    said += follow_new_clause(contract, was.rules, opening, by, same_order)
    followed = [one.series.pk for one in followed_series(contract)]
    for proposal in contract.link_proposals.exclude(series__in=followed):
        delete_record(proposal, by=by, office=contract.office, part_of=contract)
    require_confirmed([*said, *warnings_about(contract, components_of(contract))], edit.confirmed)
    changes = [
        ("clause", was, contract.clause),
        ("reason", "", edit.reason),
        *(("note", "", s) for s in said),
    ]
    log(contract, "changed the clause", by=by, office=contract.office, changes=changes)
