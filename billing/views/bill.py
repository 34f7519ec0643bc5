"""The one page on which a bill is checked, signed and followed."""

from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from accounts.models import Role, User
from accounts.selectors import roles_in, user_of
from billing.answer_form import AnswerForm
from billing.documents.abstract import abstract_of
from billing.documents.grid import chart_of, grid_of
from billing.documents.sheets import class_totals, sheets_of
from billing.forms import SignForm
from billing.models import Bill, SigningKey, State, Step
from billing.selectors.bills import bill_or_404, entries_in_force, revisions_of
from billing.selectors.chains import holders, turns_of, vacant_posts
from billing.selectors.cut_offs import ra_bills_left_out
from billing.selectors.deductions import memoranda_of
from billing.selectors.drafts import Priced, as_sealed, price_draft
from billing.selectors.drift import drift_of, revision_of
from billing.selectors.keys import usable_key
from billing.services.settlement import role_to_reverse
from contracts.selectors.readiness import obstacles


@require_safe
def bill_page(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    bill = bill_or_404(user, pk)
    roles, steps = roles_in(user, bill.office), list(bill.steps.select_related("key"))
    revisions = list(revisions_of(bill))
    context: dict[str, Any] = {
        "bill": bill,
        "contract": bill.contract,
        "steps": steps,
        "revisions": [other for other in revisions if other != bill],
        "next_revision": next((other for other in revisions if other.revision == bill.revision + 1), None),
        "sanction": next(iter(entries_in_force(steps)), None),
        "is_clerk": Role.CLERK in roles,
        "is_their_turn": bool(roles.intersection(bill.waiting.split())),
        "reversible": [step for step in entries_in_force(steps) if role_to_reverse(step) in roles],
    }
    try:
        priced = price_draft(bill) if bill.is_draft else as_sealed(bill) if bill.dated else None
    except ValidationError as refusal:
        priced, context["unpriced"] = None, refusal.messages
    if priced:
        context |= _statement(bill, priced)
        if returned := next((other for other in revisions if other.revision == bill.revision - 1), None):
            context["revision"] = revision_of(bill, returned, priced)
            context["return_step"] = returned.steps.filter(state=State.RETURNED).first()
        if bill.state in (State.DRAFT, State.SUBMITTED):
            context |= _still_to_sign(bill, priced, steps)
            if (memorandum := priced.particulars.memorandum) and memorandum.deductions:
                context["memoranda"] = [(None, memorandum)]
        elif bill.is_approved:
            context["memoranda"] = memoranda_of(bill, steps)
    if bill.is_draft:
        context["obstacles"] = obstacles(bill.contract)
    if bill.state == State.SUBMITTED:
        context |= _approval(bill, user, roles)
    elif bill.is_unsettled:
        context["drift"] = drift_of(bill)
    return render(request, "billing/bill.html", context)


def _statement(bill: Bill, priced: Priced) -> dict[str, Any]:
    particulars, statement = priced.particulars, priced.statement
    ra_bills = dict(bill.contract.running_bills.values_list("number", "pk"))
    sheets = [sheet for sheet in sheets_of(priced.case, statement) if sheet.component or sheet.lines]
    return {
        "priced": priced,
        "particulars": particulars,
        "statement": statement,
        "sheets": sheets,
        "abstract": abstract_of(particulars, sheets) if particulars.previous_parts else None,
        "grid": grid_of(priced.case, statement, sheets, ra_bills),
        "by_class": class_totals(priced.case, statement),
        "charts": [chart for sheet in sheets if (chart := chart_of(sheet))],
        "answer_form": AnswerForm(queries=particulars.queries),
        "warnings": particulars.notes_with(statement.warnings),
        "left_out": ra_bills_left_out(priced.case) if bill.is_draft else [],
        "over_claim": None if particulars.claimed is None else particulars.claimed - particulars.net,
    }


def _still_to_sign(bill: Bill, priced: Priced, steps: list[Step]) -> dict[str, Any]:
    chain = priced.chain
    # Whoever submitted it is there under no post, and so is not free to sign.
    signed = {s.post: s.by_id for s in steps if s.kind in (Step.Kind.SUBMITTED, Step.Kind.SIGNED)}
    free = [
        posting for posting in holders(bill.office, chain.roles) if posting.user_id not in signed.values()
    ]
    due = [] if bill.is_draft else chain.due(signed)
    return {
        "vacant": vacant_posts(bill.office, chain, signed),
        "to_come": [
            (post, post in due, [posting.user for posting in free if posting.role in post.roles])
            for post in chain.posts
            if post not in signed
        ],
    }


def _approval(bill: Bill, user: User, roles: set[str]) -> dict[str, Any]:
    drift, in_chain = drift_of(bill), bool(roles.intersection(bill.chain.roles))
    context: dict[str, Any] = {"drift": drift, "in_chain": in_chain}
    if in_chain:
        try:
            turns = turns_of(bill, user)
        except (PermissionDenied, ValidationError) as refusal:
            return context | {"not_now": refusal.args[0]}
        context |= {
            "turns": turns,
            "sign_form": SignForm(turns=turns, drift=drift) if usable_key(user) else None,
            "has_token": bool(usable_key(user, SigningKey.Kind.TOKEN)),
        }
    return context
