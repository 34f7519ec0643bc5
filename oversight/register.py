"""A division's register of PA bills for one financial year: a row for every number given out."""

from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.db.models import Prefetch
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Office
from billing.models import Bill, State, Step
from billing.selectors.bills import standing_entries
from common.exports import HEADING, MONEY_FORMAT, Styled, Workbook
from common.money import ZERO
from common.pdf import render_pdf
from common.periods import show_day

MOST_ROWS_IN_A_REQUEST = 100  # Of a PDF.


class Sums(NamedTuple):
    pay: Decimal
    recover: Decimal
    gst: Decimal
    outstanding: Decimal


class Entry(NamedTuple):
    bill: Bill
    sums: Sums
    references: str  # The sanction and the vouchers, or why it is void.


class Register:
    def __init__(self, office: Office, year: str) -> None:
        self.office, self.year = office, year
        self.name = f"register-{office.code}-{year}"
        self.title = _("Register of PA bills, %s") % year

    @cached_property
    def entries(self) -> list[Entry]:
        bills = (
            Bill.objects.filter(office=self.office, year=self.year)
            .exclude(state__in=[State.DRAFT, State.REPLACED])
            .select_related("contract")
            .prefetch_related(Prefetch("steps", Step.objects.exclude(kind=Step.Kind.SIGNED)))
        )
        return [_entry(bill) for bill in bills.order_by("serial", "revision")]

    @property
    def approved(self) -> Sums:
        rows = [entry.sums for entry in self.entries if entry.bill.is_approved]
        return Sums(*(sum((row[n] for row in rows), ZERO) for n in range(len(Sums._fields))))

    def pdf(self) -> bytes:
        return render_pdf("oversight/register_pdf.html", {"register": self, "title": self.title})

    def workbook(self) -> bytes:
        book, money = Workbook(), {"num_format": MONEY_FORMAT}
        sheet = book.add_sheet(self.year, [26, 12, 18, 44, 30, 12, 16, 16, 14, 16, 14, 50])
        book.write(sheet, 0, 0, Styled(f"{self.office.name}: {self.title}", {"bold": True}))
        headings = [
            *(_("Bill"), _("Submitted"), _("Agreement"), _("Name of work"), _("Contractor"), _("Work up to")),
            *(_("Pay (₹)"), _("Recover (₹)"), _("GST (₹)"), _("Outstanding (₹)")),
            *(_("State"), _("Sanction and vouchers")),
        ]
        book.write_row(sheet, 2, [Styled(heading, HEADING) for heading in headings])
        for number, (bill, sums, references) in enumerate(self.entries, 3):
            contract = bill.contract
            names = [str(bill), bill.dated, contract.agreement_number, contract.name, contract.contractor]
            amounts = [Styled(amount, money) for amount in sums]
            book.write_row(
                sheet, number, [*names, bill.through, *amounts, bill.get_state_display(), references]
            )
        total = [_("Approved bills only"), *[None] * 5, *self.approved]
        book.write_row(
            sheet, len(self.entries) + 3, [Styled(c, money | {"bold": True, "top": 1}) for c in total]
        )
        sheet.freeze_panes(3, 1)
        sheet.set_landscape()
        return book.content()


def _entry(bill: Bill) -> Entry:
    references = [
        f"{step.get_kind_display()}: {step.reference}, {show_day(step.dated)}."
        for step in standing_entries(bill.steps.all())
        if step.dated
    ]
    references += [
        _("Voided on %(day)s by %(name)s: %(reason)s")
        % {"day": show_day(timezone.localdate(step.at)), "name": step.name, "reason": step.remarks}
        for step in bill.steps.all()
        if step.kind == Step.Kind.VOIDED
    ]
    sums = Sums(max(bill.net, ZERO), max(ZERO - bill.net, ZERO), bill.gst, bill.outstanding)
    return Entry(bill, sums, " ".join(references))
