"""How today's records differ from a sealed bill."""

from dataclasses import dataclass, field
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from billing.documents.particulars import Change
from billing.engine import Statement
from billing.hashing import sha256
from billing.models import Bill, Seal
from billing.selectors.cut_offs import ra_bills_left_out
from billing.selectors.drafts import Priced, difference_from, particulars_of, statement_for
from common.money import ZERO
from common.periods import show_day
from common.templatetags.show import pay_or_recover


@dataclass(frozen=True)
class Drift:
    net: Decimal | None  # What the bill would come to today; None if it could not be priced.
    by: Decimal
    changes: list[Change]
    notes: list[str]
    gst: Decimal = field(default=ZERO, repr=False)  # On `net`.

    @property
    def fingerprint(self) -> str:
        return sha256(repr(self))

    @property
    def summary(self) -> str:
        if self.net is None:
            return _("Today it could not be priced.")
        if not self.by:
            return _("Its amount would be the same today.")
        words = _("Made today, it would be: %s, with GST.") if self.gst else _("Made today, it would be: %s.")
        return words % pay_or_recover(self.net + self.gst)


@dataclass(frozen=True)
class Revision:
    """How a bill differs from the one that was returned."""

    returned: Bill
    new_work: Decimal
    changes: list[Change]
    notes: list[str]


def drift_of(bill: Bill) -> Drift | None:
    seal, contract = bill.seal, bill.contract
    try:
        case, statement = statement_for(contract, bill.through)
    except ValidationError as refusal:
        return Drift(None, ZERO, [], refusal.messages)
    changes = difference_from(seal, contract.paid_before, case, statement).changes
    notes = _particular_changes(seal, particulars_of(contract))
    if not changes and _inputs(statement) != _inputs(seal.statement):
        notes.append(_("A value, figure or clearance has changed, without changing any amount."))
    if bill.final and (waiting := ra_bills_left_out(case)):
        notes.append(_("This final bill leaves out work entered since, in RA bill %s.") % ", ".join(waiting))
    by = statement.up_to_date - contract.paid_before - (bill.up_to_date - seal.particulars.paid_before)
    gst = seal.particulars.model_copy(update={"up_to_date": bill.up_to_date + by}).gst
    return Drift(bill.net + by, by, changes, notes, gst) if changes or notes else None


def revision_of(bill: Bill, returned: Bill, priced: Priced) -> Revision:
    particulars = priced.particulars
    new_work, changes = difference_from(returned.seal, particulars.paid_before, priced.case, priced.statement)
    notes = _particular_changes(returned.seal, dict(particulars))
    if bill.through != returned.through:
        notes.append(_("The cut-off was %s.") % show_day(returned.through))
    choices = {
        "final": _("Whether this is the final bill has changed."),
        "gst_percent": _("The rate of GST has changed."),
        "claimed": _("The contractor's claim has changed."),
        "remarks": _("The clerk's remarks have changed."),
    }
    notes += [note for name, note in choices.items() if getattr(bill, name) != getattr(returned, name)]
    return Revision(returned, new_work, changes, notes)


def _particular_changes(seal: Seal, now: dict[str, object]) -> list[str]:
    labels = {
        "work": _("The name of the work"),
        "contractor": _("The contractor"),
        "agreement_number": _("The agreement's number"),
        "package_number": _("The package's number"),
        "tender_percent": _("The tender percentage"),
    }
    given = {"pan": _("The PAN"), "gstin": _("The GSTIN"), "head_of_account": _("The head of account")}
    labels |= {name: label for name, label in given.items() if getattr(seal.particulars, name)}
    return [
        _("%(what)s was “%(was)s”, and is now “%(now)s”.") % {"what": label, "was": was, "now": now[name]}
        for name, label in labels.items()
        if (was := getattr(seal.particulars, name)) != now[name]
    ]


def _inputs(statement: Statement) -> list[object]:
    return [
        (line.span, line.standing, line.outcome, line.basis, [figure.value for figure in line.figures])
        for line in statement.lines
    ]
