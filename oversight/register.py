"""A division's register of PA bills for one financial year: a row for every number given out."""

from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.db.models import Prefetch
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Office
from billing.documents.memorandum import USUAL_DEDUCTIONS
from billing.models import Bill, State, Step
from billing.selectors.bills import entries_in_force
from billing.selectors.deductions import payments_in
from common.exports import HEADING, MONEY_FORMAT, Styled, Workbook
from common.money import ZERO, rupees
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


class Payment(NamedTuple):
    bill: Bill
    voucher: Step
    amounts: list[Decimal | None]  # Gross, each of the register's deductions, and net. None: not recorded.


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

    @cached_property
    def _vouchers(self) -> list[tuple[Bill, Step]]:
        return [(one.bill, step) for one in self.entries for step in payments_in(one.bill.steps.all())]

    @cached_property
    def deductions(self) -> list[str]:
        memoranda = (step.memorandum for _bill, step in self._vouchers if step.memorandum)
        return list(
            dict.fromkeys([*USUAL_DEDUCTIONS, *(one.name for m in memoranda for one in m.deductions)])
        )

    @cached_property
    def payments(self) -> list[Payment]:
        found = []
        for bill, step in self._vouchers:
            amounts: list[Decimal | None] = [None] * (len(self.deductions) + 1)
            if memorandum := step.memorandum:
                made = {one.name: one.amount for one in memorandum.deductions}
                amounts = [*(made.get(name, ZERO) for name in self.deductions), memorandum.net]
            found.append(Payment(bill, step, [step.amount, *amounts]))
        return found

    @property
    def paid(self) -> list[Decimal]:
        """The total of each column, as far as it was recorded."""
        columns = zip(*(payment.amounts for payment in self.payments), strict=True)
        return [sum(filter(None, column), ZERO) for column in columns]

    @property
    def unrecorded(self) -> str:
        """Why the totals do not add up across, if they do not."""
        if not any(payment.amounts[-1] is None for payment in self.payments):
            return ""
        gross, *accounted = self.paid
        said = _("Some vouchers lack a deduction, and so a net. %s of the gross total is in no other column.")
        return said % rupees(gross - sum(accounted))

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
        if self.payments:
            self._add_payments(book)
        return book.content()

    def _add_payments(self, book: Workbook) -> None:
        money = {"num_format": MONEY_FORMAT}
        amounts = [f"{name} (₹)" for name in (_("Gross"), *self.deductions, _("Net paid"))]
        rows: list[list[object]] = [
            [
                *(str(bill), bill.contract.contractor, bill.contract.pan, bill.contract.gstin),
                *(voucher.reference, voucher.dated),
                *(_("Not recorded") if one is None else Styled(one, money) for one in figures),
            ]
            for bill, voucher, figures in self.payments
        ]
        total = [_("Total"), *[None] * 5, *self.paid]
        rows += [[Styled(cell, money | {"bold": True, "top": 1}) for cell in total], [self.unrecorded]]
        headings = [_("Bill"), _("Contractor"), "PAN", "GSTIN", _("Voucher"), _("Date"), *amounts]
        sheet = book.add_sheet(_("Payments and deductions"), [26, 30, 13, 18, 20, 12, *[16] * len(amounts)])
        book.write_row(sheet, 0, [Styled(heading, HEADING) for heading in headings])
        for number, row in enumerate(rows, 1):
            book.write_row(sheet, number, row)
        sheet.freeze_panes(1, 1)
        sheet.set_landscape()


def _entry(bill: Bill) -> Entry:
    references = [
        f"{step.get_kind_display()}: {step.reference}, {show_day(step.dated)}."
        for step in entries_in_force(bill.steps.all())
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
