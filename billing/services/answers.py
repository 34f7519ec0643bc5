"""Answering a draft's queries."""

from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.audit import log
from accounts.models import Role, User
from billing.models import Answer, Bill
from billing.selectors.drafts import price_draft
from billing.services.steps import lock_bill, posting_of

LONGEST_ANSWER = 500


def answer_queries(*, bill: Bill, answers: Mapping[str, str], by: User) -> None:
    """`answers` is by each query's `facts`, so that none is taken for a query that its writer did not see."""
    posting_of(by, bill, Role.CLERK)
    _require_draft(bill)
    queries = {
        query.facts: query for query in price_draft(bill).particulars.queries
    }  # Slow, so before the lock.
    if answers.keys() - queries.keys():
        raise ValidationError(_("The bill changed while you were answering. Read its queries again."))
    texts = {facts: " ".join(text.split()) for facts, text in answers.items()}
    if faults := {facts: fault for facts, text in texts.items() if (fault := _fault(text))}:
        raise ValidationError(faults)
    with transaction.atomic():
        lock_bill(bill)
        _require_draft(bill)
        for facts, text in texts.items():
            query = queries[facts]
            if text != query.answer:
                Answer.objects.create(
                    contract=bill.contract, facts=facts, query=query.text, text=text, by=by, name=str(by)
                )
                changes = [(query.text, query.answer, text)]
                log(bill, "query answered", by=by, office=bill.office, part_of=bill.contract, changes=changes)


def _require_draft(bill: Bill) -> None:
    if not bill.is_draft:
        raise ValidationError(_("This bill has been submitted, and its answers are sealed with it."))


def _fault(text: str) -> str:
    if not any(letter.isalpha() for letter in text):
        return _("Say in words what you checked, or why it is right.")
    if len(text) > LONGEST_ANSWER:
        return _("Keep the answer to %s characters.") % LONGEST_ANSWER
    return ""
