"""The order by which the EE sanctions an approved bill."""

from base64 import b64encode
from datetime import date
from typing import Any

from django.template.loader import render_to_string

from billing.documents.pdf import qr_code
from billing.models import Bill, Step
from billing.selectors.bills import opposite_bills
from billing.selectors.deductions import memorandum_due
from common.pdf import Box, html_to_pdf_with_boxes, render_pdf

FIELD = "ee"


def order_context(bill: Bill, reference: str, dated: date, designation: str) -> dict[str, Any]:
    particulars = bill.seal.particulars
    return {
        "bill": bill,
        "particulars": particulars,
        "clause": bill.seal.case.rules,
        "reference": reference,
        "dated": dated,
        "designation": designation,
        "approval": bill.steps.filter(kind=Step.Kind.SIGNED).latest("position"),
        "emblem": b64encode(bill.office.emblem).decode(),
        "qr_code": qr_code(particulars),
    }


def order_to_sign(
    bill: Bill, reference: str, dated: date, designation: str, remarks: str
) -> tuple[bytes, dict[str, Box]]:
    """With the box for the EE's signature."""
    context = order_context(bill, reference, dated, designation) | {
        "remarks": remarks,
        "memorandum": memorandum_due(bill, dated),
        "opposite": opposite_bills(bill) if bill.net else [],
    }
    content, boxes = html_to_pdf_with_boxes(render_to_string("billing/pdf/sanction_order.html", context))
    return content, {FIELD: boxes["sign-order"]}


def order_pdf(sanction: Step) -> bytes:
    """The signed order. A sanction that was recorded with no signature gives an order to sign in ink."""
    if sanction.order_sha256:
        return bytes(sanction.order.content)
    assert sanction.dated
    context = order_context(sanction.bill, sanction.reference, sanction.dated, sanction.designation)
    context |= {"remarks": sanction.remarks, "in_ink": True}
    return render_pdf("billing/pdf/sanction_order.html", context)
