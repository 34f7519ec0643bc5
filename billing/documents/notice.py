"""The notice that tells a contractor of a recovery: why, how much, and by when."""

from base64 import b64encode
from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from billing.models import Bill, Seal, Step
from billing.selectors.bills import entries_in_force, opposite_bills
from common.money import ZERO
from common.pdf import render_pdf
from common.periods import Span

TIME_TO_PAY = timedelta(days=30)  # No order fixes it, so the office can give another day.


def last_day_to_pay() -> date:
    """Counted from the notice's own date, which is the day on which it is printed."""
    return timezone.localdate() + TIME_TO_PAY


def recovery_notice(bill: Bill, pay_by: date | None = None) -> bytes:
    return render_pdf("billing/pdf/notice.html", notice_context(bill, pay_by))


def notice_context(bill: Bill, pay_by: date | None = None) -> dict[str, Any]:
    steps = list(bill.steps.all())
    entries = entries_in_force(steps)
    left, to_set_off = bill.outstanding, []
    for other in opposite_bills(bill):
        if part := min(left, other.outstanding):
            to_set_off.append((other, part))
            left -= part
    return {
        "bill": bill,
        "particulars": bill.seal.particulars,
        "clause": bill.seal.case.rules,
        "approval": [step for step in steps if step.kind == Step.Kind.SIGNED][-1],
        "sanction": entries[0] if entries else None,
        "vouchers": entries[1:],
        "causes": causes_of(bill.seal),
        "to_set_off": to_set_off,
        "net_sum": left,
        "today": timezone.localdate(),
        "pay_by": pay_by or last_day_to_pay(),
        "emblem": b64encode(bill.office.emblem).decode(),
    }


def causes_of(seal: Seal) -> list[tuple[str, Decimal]]:
    """What each cause adds to the recovery, largest first. They add up to it exactly."""
    particulars = seal.particulars
    since = particulars.earlier[-1].through if particulars.earlier else date.min
    found: dict[str, list[tuple[Span, Decimal]]] = defaultdict(list)
    for line in seal.statement.lines:
        if line.period_end > since and line.amount:
            if line.outcome == "rounding":
                cause = _("The multiplier was rounded")
            elif line.basis < 0:
                cause = _("Work or an advance was taken back, and its adjustment with it")
            elif line.outcome == "ceiling":
                cause = _("The adjustment passed the clause's ceiling")
            elif line.amount < 0:
                cause = _("Prices were below their base")
            else:
                cause = _("Prices were above their base")
            found[cause].append((line.span, line.amount))
    for change in particulars.changes:
        found[change.cause].append((change.period, change.amount))
    causes = []
    for cause, parts in found.items():
        whole = Span(min(span.first for span, _sum in parts), max(span.last for span, _sum in parts))
        causes.append((f"{cause} ({whole.label})", ZERO - sum(amount for _span, amount in parts)))
    if particulars.paid_before and not particulars.earlier:
        causes.append((_("Adjustment that was settled before this bill"), particulars.paid_before))
    causes = sorted((one for one in causes if one[1]), key=lambda one: -one[1])
    rounding = -particulars.net - sum(amount for _cause, amount in causes)
    return [*causes, (_("Rounding to the rupee"), rounding)] if rounding else causes
