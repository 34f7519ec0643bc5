"""A bill as today's records would make it."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from billing.chain import Chain
from billing.changes import Difference, difference, renamed_components
from billing.documents.annexures import bills_to_date
from billing.documents.brought_forward import mark_brought_forward, printed_part
from billing.documents.memorandum import Memorandum
from billing.documents.particulars import (
    Change,
    EarlierBill,
    Particulars,
    PlannedActivity,
    Signer,
    WorkBilled,
)
from billing.documents.sheets import sheets_of
from billing.engine import Case, InvalidCase, Statement, price
from billing.engine.missing import gaps
from billing.executed_earlier import executed_earlier
from billing.hashing import sha256
from billing.models import Bill, Seal
from billing.queries import Subject
from billing.queries.amounts import value_of_work
from billing.selectors.cases import build_case
from billing.selectors.certificates import certificates_for
from billing.selectors.chains import chain_for
from billing.selectors.corrected_rules import around_upgrade, corrected_rule_notes
from billing.selectors.cut_offs import ra_bills_left_out
from billing.selectors.deductions import rates_on
from billing.selectors.queries import checks_on
from billing.selectors.references import files_behind, measurement_books, settlement_of, table_subjects
from common.address import public_url
from common.money import ZERO, rupees
from common.periods import Span, show_day
from contracts.models import Contract
from contracts.selectors.opening import paid_through
from contracts.selectors.plans import agreed_activities
from contracts.selectors.set_up import FOR_ACCOUNTS

MOST_LINES_IN_A_REQUEST = 200


class NotReady(ValidationError):
    """The contract's set-up is incomplete, or its clause does not apply."""


class MissingFigures(ValidationError):
    def __init__(self, case: Case, statement: Statement) -> None:
        self.case, self.gaps = case, gaps(case, statement)
        super().__init__([str(gap) for gap in self.gaps])


@dataclass(frozen=True)
class Priced:
    particulars: Particulars
    case: Case
    statement: Statement
    chain: Chain

    @property
    def paper(self) -> Particulars:  # As release 0.1.0 named it.
        return self.particulars

    @property
    def is_long(self) -> bool:
        """Too slow to render while a page waits."""
        lines = printed_part(self.particulars, self.statement).lines
        return len(lines) > MOST_LINES_IN_A_REQUEST or bool(self.particulars.annexed)

    @property
    def is_long_in_full(self) -> bool:
        return len(self.statement.lines) > MOST_LINES_IN_A_REQUEST

    @property
    def fingerprint(self) -> str:
        """Of all that the clerk checks: the same for as long as that is."""
        particulars = self.particulars.model_dump_json(
            exclude={"dated": True, "number": True, "verify_url": True, "memorandum": {"as_on"}}
        )
        return sha256(f"{particulars}{self.statement.as_json()}{self.chain}")


def statement_for(contract: Contract, through: date) -> tuple[Case, Statement]:
    """Raises NotReady or MissingFigures."""
    try:
        case = build_case(contract, through)
    except InvalidCase as refusal:
        raise NotReady(refusal.faults) from None
    statement = price(case)
    if statement.status == "not_eligible":
        raise NotReady([_("The clause does not apply. %s") % reason for reason in statement.reasons])
    if statement.status == "missing_figures":
        raise MissingFigures(case, statement)
    return case, statement


def as_sealed(bill: Bill) -> Priced:
    particulars, case, statement = bill.seal.particulars, bill.seal.case, bill.seal.statement
    if not particulars.work_billed:  # Sealed before bills carried it; it follows from what was sealed.
        previous = None
        if particulars.earlier:
            before = Seal.objects.filter(
                bill__contract=bill.contract_id, bill__number=particulars.earlier[-1].number
            )
            previous = before.order_by("bill__revision").last()
        work = _work_billed(case, statement, previous, particulars.paid_before)
        particulars = particulars.model_copy(update={"work_billed": work})
    return Priced(particulars, case, statement, bill.chain)


def as_priced(bill: Bill) -> Priced:
    return price_draft(bill) if bill.is_draft else as_sealed(bill)


def price_draft(bill: Bill) -> Priced:
    """Raises a ValidationError that says why this bill cannot be made."""
    contract = Contract.objects.select_related("office", "clause").get(pk=bill.contract_id)
    earlier = list(Bill.objects.filter(contract=contract).approved().order_by("pk").prefetch_related("steps"))
    _check_cut_off(bill.through, contract, earlier)
    case, statement = statement_for(contract, bill.through)
    previous = earlier[-1].seal if earlier else None
    new_work, changes = difference_from(previous, contract.paid_before, case, statement)
    chain = chain_for(contract)
    closing = _closing_warnings(statement) if bill.final else []
    certificates, acceptance = certificates_for(contract.office_id, chain, statement)
    ra_bills = [one.number for one in bills_to_date(case)]
    annexing = bill.annex_tables and case.rules.work_plan_forms
    particulars = Particulars(
        revision=bill.revision,
        dated=timezone.localdate(),
        final=bill.final,
        **particulars_of(contract),
        up_to_date=statement.up_to_date,
        earlier=[
            EarlierBill(
                number=b.number, through=b.through, net=b.net, settlement=settlement_of(b, b.steps.all())
            )
            for b in earlier
        ],
        gst_percent=bill.gst_percent,
        claimed=bill.claimed,
        new_work=new_work,
        changes=changes,
        remarks=bill.remarks,
        warnings=corrected_rule_notes(contract.pk, case, previous) + closing,
        work_billed=_work_billed(case, statement, previous, contract.paid_before),
        previous_parts=_parts_of(previous, case) if previous else {},
        extension_orders=dict(contract.extensions.values_list("until", "order")),
        measurement_books=measurement_books(contract, ra_bills),
        enclosed=files_behind(contract, statement, ra_bills),
        annexed=list(table_subjects(contract, ra_bills)) if annexing else [],
        certificates=certificates,
        acceptance=acceptance,
        plan=_plan(contract) if case.rules.work_plan_forms else [],
        signers=[Signer(field=post, title=post.title_in(bill.contract.office)) for post in chain.posts],
        verify_url=public_url(reverse("billing:verify", args=[bill.token])),
    )
    if bill.final:
        _check_nothing_waits(case)
    elif not particulars.net and not changes and not _new_periods(statement, previous):
        raise ValidationError(_nothing_new(statement, earlier), code="nothing_new")
    if previous:
        now = particulars, case, statement
        mark_brought_forward(now, (previous.particulars, previous.case, previous.statement))
    particulars.warnings += executed_earlier(case, particulars.ra_bills_brought_forward)
    billed_to = previous.case.through if previous else case.from_record.paid_through
    checked = case.model_copy(update={"final": bill.final})
    particulars.checks = checks_on(
        contract, Subject(checked, statement, billed_to, particulars.previous, particulars.gst_percent)
    )
    particulars.memorandum = Memorandum(
        as_on=particulars.dated,
        adjustment=particulars.net,
        gst_percent=particulars.gst_percent,
        gst=particulars.gst,
    ).at_rates(rates_on(particulars.dated, contract.office_id, contract.pk))
    return Priced(particulars, case, statement, chain)


def _parts_of(previous: Seal, case: Case) -> dict[str, Decimal]:
    """Each component's total in the previous bill, under the name that it has today."""
    names = renamed_components(previous.case, case)
    sheets = sheets_of(previous.case, previous.statement)
    return {names.get(sheet.name, sheet.name): sheet.total for sheet in sheets if sheet.lines}


def _work_billed(case: Case, statement: Statement, previous: Seal | None, paid_before: Decimal) -> WorkBilled:
    before, changed = None if paid_before else ZERO, ZERO
    if previous:
        before = value_of_work(previous.case, previous.statement)
        changed = value_of_work(case, statement, until=previous.case.through) - before
    elif paid_through := case.from_record.paid_through:
        before = value_of_work(case, statement, until=paid_through)
    return WorkBilled(up_to_date=value_of_work(case, statement), previous=before, changed=changed)


def particulars_of(contract: Contract) -> dict[str, Any]:
    """What a bill copies from the contract."""
    return {
        "office": contract.office.name,
        "office_address": contract.office.address,
        "work": contract.name,
        "contractor": contract.contractor,
        **{name: getattr(contract, name) for name in (*FOR_ACCOUNTS, "provision")},
        "package_number": contract.package_number,
        "agreement_number": contract.agreement_number,
        "tender_percent": contract.tender_percent,
        "settings_reason": contract.settings_reason,
        "paid_before": contract.paid_before,
        "paid_before_reference": contract.paid_before_reference,
    }


def difference_from(seal: Seal | None, paid_before: Decimal, case: Case, statement: Statement) -> Difference:
    if seal is None:
        return Difference(statement.total or ZERO, [])
    was = seal.case  # An old seal has the tender percentage only among its particulars.
    was = was.model_copy(
        update={
            "contract": was.contract.model_copy(update={"tender_percent": seal.particulars.tender_percent})
        }
    )
    found = difference(
        was, seal.statement, case, statement, around_upgrade(seal.bill.contract_id, case, seal)
    )
    if corrected := seal.particulars.paid_before - paid_before:
        opening = Change(
            component="Opening position",
            period=Span(case.contract.start, seal.case.through),
            cause="The amount paid outside Samayojan was corrected",
            amount=corrected,
        )
        found.changes.append(opening)
    return found


def _check_cut_off(through: date, contract: Contract, earlier: list[Bill]) -> None:
    if through > timezone.localdate():
        fault = _("The cut-off cannot be in the future.")
    elif through < contract.start:
        fault = _("The cut-off cannot be before the contract's start, %s.") % show_day(contract.start)
    elif (paid := paid_through(contract)) and through < paid:
        fault = _("The cut-off cannot be before %s, up to which adjustment was paid outside Samayojan.")
        fault %= show_day(paid)
    elif earlier and through < earlier[-1].through:
        fault = _("The cut-off cannot be before that of bill %(bill)s, %(day)s.") % {
            "bill": earlier[-1].number,
            "day": show_day(earlier[-1].through),
        }
    else:
        return
    raise ValidationError({"through": fault})


def _new_periods(statement: Statement, previous: Seal | None) -> bool:
    """A period in which prices stayed within the band still makes a bill, for the record."""
    return any(not previous or line.period_end > previous.case.through for line in statement.lines)


def _nothing_new(statement: Statement, earlier: list[Bill]) -> str:
    through, reasons = statement.through, dict.fromkeys(row.reason for row in statement.left_out)
    if reasons and not earlier:
        return " ".join([_("There is nothing to bill up to %s.") % show_day(through), *reasons])
    if earlier:
        return _(
            "There is nothing new to bill up to %(day)s: no further period with work has ended, "
            "and nothing has changed since bill %(bill)s."
        ) % {"day": show_day(through), "bill": earlier[-1].number}
    return _(
        "There is nothing to bill up to %s: no period with work had ended. "
        "Enter the RA bills, or choose a later cut-off."
    ) % show_day(through)


def _check_nothing_waits(case: Case) -> None:
    if waiting := ra_bills_left_out(case):
        fault = _(
            "A final bill must include all the work, and this cut-off leaves out some of RA bill %s. "
            "Choose a cut-off by which its period has ended (and, where the clause asks, it was paid)."
        )
        raise ValidationError({"final": fault % ", ".join(waiting)})


def _closing_warnings(statement: Statement) -> list[str]:
    remains = [
        statement.provisional and "on provisional figures",
        statement.held and f"with {rupees(statement.held)} still held",
    ]
    return [
        f"This final bill closes the account {what}. A later change can be billed only if the "
        "Executive Engineer reopens it."
        for what in remains
        if what
    ]


def _plan(contract: Contract) -> list[PlannedActivity]:
    return [PlannedActivity(number=a.number, name=a.name, values=v) for a, v in agreed_activities(contract)]
