"""A PA bill as an A4 PDF, with a place kept for each signature."""

from base64 import b64encode
from typing import Any, NamedTuple

import segno
from django.template.loader import render_to_string

from billing.documents import annexures
from billing.documents.abstract import abstract_of
from billing.documents.brought_forward import brought_forward, in_full, printed_part
from billing.documents.particulars import Particulars
from billing.documents.sheets import Sheet, class_totals, sheets_of
from billing.engine import Case, Statement
from billing.engine.pricing import progress_of
from common.money import ZERO
from common.pdf import Box, html_to_pdf_with_boxes, render_pdf
from common.periods import show_day
from contracts.clauses.vocabulary import DATE_NAMES

BOXES_ACROSS = 5
STEPS_BESIDE_BOOKS = 4  # With more steps to R, the MB goes under its RA bill's row.


class BillPdf(NamedTuple):
    content: bytes
    boxes: dict[str, Box]  # By signature field.


def bill_pdf(particulars: Particulars, case: Case, statement: Statement, emblem: bytes = b"") -> BillPdf:
    attachments = {"case.json": case.as_json().encode(), "bill.json": particulars.model_dump_json().encode()}
    content, boxes = html_to_pdf_with_boxes(bill_html(particulars, case, statement, emblem), attachments)
    return BillPdf(content, {signer.field: boxes[f"sign-{signer.field}"] for signer in particulars.signers})


def qr_code(particulars: Particulars) -> str:
    return particulars.verify_url and segno.make(particulars.verify_url).png_data_uri(scale=4, border=2)


def bill_html(particulars: Particulars, case: Case, statement: Statement, emblem: bytes = b"") -> str:
    signers = [
        (signer, [n for n, one in enumerate(particulars.certificates, 1) if signer.field in one.fields])
        for signer in particulars.signers
    ]
    terms, sheets = case.contract, sheets_of(case, statement)
    context = _working(particulars, case, statement, sheets, emblem) | {
        "qr_code": qr_code(particulars),
        "dates": [(name, show_day(day)) for key, name in DATE_NAMES.items() if (day := getattr(terms, key))],
        "abstract": abstract_of(particulars, sheets),
        "warnings": particulars.notes_with(statement.warnings),
        "signers": annexures.chunks(signers, BOXES_ACROSS),
    }
    if case.rules.work_plan_forms:
        context |= annexures.plan_tables(particulars, case)
    return render_to_string("billing/pdf/bill.html", context)


def full_statement_pdf(
    particulars: Particulars, case: Case, statement: Statement, emblem: bytes = b"", watermark: str = ""
) -> bytes:
    """Every period's working. It is no bill, and nobody signs it."""
    context = _working(in_full(particulars), case, statement, sheets_of(case, statement), emblem)
    return render_pdf("billing/pdf/full_statement.html", context | {"watermark": watermark, "unsigned": True})


def _working(
    particulars: Particulars, case: Case, statement: Statement, sheets: list[Sheet], emblem: bytes
) -> dict[str, Any]:
    """For the sheets, the value of work and the figures."""
    clause, printed = case.rules, printed_part(particulars, statement)
    forward = brought_forward(particulars, statement)
    new_lines = {sheet.name: sheet.lines for sheet in sheets_of(case, printed)}
    carried = set(particulars.ra_bills_brought_forward)
    headings, ra_bills = annexures.ra_bill_table(case)
    books = particulars.measurement_books
    context = {
        "particulars": particulars,
        "case": case,
        "clause": clause,
        "terms": case.contract,
        "statement": statement,
        "printed": printed,
        "emblem": b64encode(emblem).decode(),
        "sheets": [(one, new_lines.get(one.name, []), forward.components.get(one.name)) for one in sheets],
        "forward": forward,
        "has_opening": any(row.bill.opening and row.bill.number not in carried for row in ra_bills),
        "with_cpoh": 100 + case.contract.cpoh_percent,
        "ra_bill_headings": headings,
        "books_beside": books and len(headings) <= STEPS_BESIDE_BOOKS,
        "ra_bill_columns": len(headings) + 2 + (clause.r.dated_by == "payment"),
        "ra_bills": [
            row._replace(books=books.get(row.bill.number, ""))
            for row in ra_bills
            if row.bill.number not in carried
        ],
        "r_brought_forward": sum(
            (row.cells[-1] or ZERO for row in ra_bills if row.bill.number in carried), ZERO
        ),
        "stated": [one for one in annexures.stated_figures(case) if one[0].number not in carried],
        "figures": annexures.figures_used(case, printed),
        "progress": progress_of(case),
    }
    if not clause.work_plan_forms:
        context |= {"values": annexures.values_by_period(printed), "by_class": class_totals(case, statement)}
    return context
