"""Whether a bill can still be stopped, and if not, why."""

from django.utils.translation import gettext as _

from billing.models import Bill, State, Step
from billing.selectors.bills import entries_in_force, later_bills


def why_not_recall(bill: Bill) -> str:
    if bill.state != State.SUBMITTED:
        return _("Only a bill in approval can be recalled. Its state is: %s.") % bill.get_state_display()
    if signed := bill.steps.filter(kind=Step.Kind.SIGNED).first():
        return _("%s has signed this bill, so it cannot be recalled. Ask an officer to return it.") % (
            signed.name
        )
    return ""


def why_not_void(bill: Bill) -> str:
    if not bill.is_approved:
        return _("Only an approved bill can be voided. Its state is: %s.") % bill.get_state_display()
    if any(entry.amount for entry in entries_in_force(bill.steps.all())):
        return _(
            "Money has been paid, recovered or set off on this bill, so it cannot be voided. "
            "The next bill settles any difference."
        )
    if later := later_bills(bill).last():
        if later.state == State.SUBMITTED:
            return _("Bill %s, which is in approval, deducts this one. Return that bill first.") % later
        return (
            _("Bill %s was approved later, and deducts this one. Void that bill first, or settle both.")
            % later
        )
    return ""
