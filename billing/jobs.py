from datetime import timedelta

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from billing.documents.files import full_statement_of, pdf_of
from billing.documents.whole_file import ZIP, whole_file
from billing.models import Bill, SigningKey
from billing.selectors.bills import visible_bills
from billing.selectors.drafts import as_priced
from billing.selectors.keys import lapse_of
from billing.services.keys import retire_key
from billing.services.submission import submit_bill
from billing.services.watching import bills_to_look_at, look_at
from common.clock import clock_fault
from common.files import PDF
from common.jobs import Done, File, Running, sweep
from indices.selectors.changes import rates_stamp

BILLS_A_TURN = 20


def submit_long_bill(job: Running, *, bill_id: int, checked: str) -> Done:
    bill = _bill(job, bill_id)
    if bill.is_draft:  # Or else an earlier attempt, or a second click, has done it.
        submit_bill(bill=bill, checked=checked, by=job.user)
    return Done(message=_("Submitted as %s.") % bill, url=bill.get_absolute_url())


def print_long_draft(job: Running, *, bill_id: int) -> Done:
    bill = _bill(job, bill_id)
    return Done(file=File(f"{bill.file_name}.pdf", pdf_of(bill), PDF))


def print_long_statement(job: Running, *, bill_id: int) -> Done:
    bill = _bill(job, bill_id)
    content = full_statement_of(bill, as_priced(bill))
    return Done(file=File(f"{bill.file_name}-full-statement.pdf", content, PDF))


def gather_long_file(job: Running, *, bill_id: int) -> Done:
    bill = _bill(job, bill_id)
    return Done(file=File(f"{bill.file_name}.zip", whole_file(bill), ZIP))


@sweep(every=timedelta(minutes=1))
def watch_open_bills() -> bool:
    rates = rates_stamp()
    bills = list(bills_to_look_at(rates)[:BILLS_A_TURN])
    for bill in bills:
        look_at(bill, rates)
    return len(bills) == BILLS_A_TURN


@sweep(every=timedelta(hours=1))
def retire_lapsed_keys() -> None:
    """A lapsed key cannot sign in any case; this erases it and records why."""
    if clock_fault():
        return
    for key in SigningKey.objects.filter(retired_at=None).select_related("user"):
        if why := lapse_of(key):
            retire_key(key=key, why=why, by=None)


def _bill(job: Running, pk: int) -> Bill:
    if bill := visible_bills(job.user).filter(pk=pk).first():
        return bill
    raise ValidationError(_("This draft has been deleted."))
