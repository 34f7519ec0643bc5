"""A PA bill as an A4 PDF, with a place kept for each signature."""

from base64 import b64encode
from typing import NamedTuple

import segno
from django.template.loader import render_to_string

from billing.documents import annexures
from billing.documents.paper import Paper
from billing.documents.sheets import sheets_of
from billing.engine import Case, Statement
from billing.engine.pricing import progress_of
from common.pdf import Box, html_to_pdf_with_boxes
from common.periods import show_day
from contracts.clauses.vocabulary import DATE_NAMES

BLOCKS_ACROSS = 3


class BillPdf(NamedTuple):
    content: bytes
    boxes: dict[str, Box]  # By signature field.


def bill_pdf(paper: Paper, case: Case, statement: Statement, emblem: bytes = b"") -> BillPdf:
    attachments = {"case.json": case.as_json().encode(), "bill.json": paper.model_dump_json().encode()}
    content, boxes = html_to_pdf_with_boxes(bill_html(paper, case, statement, emblem), attachments)
    return BillPdf(content, {signer.field: boxes[f"sign-{signer.field}"] for signer in paper.signers})


def bill_html(paper: Paper, case: Case, statement: Statement, emblem: bytes = b"") -> str:
    clause, terms = case.rules, case.contract
    sheets = sheets_of(case, statement)
    headings, ra_bills = annexures.ra_bill_table(case)
    context = {
        "paper": paper,
        "case": case,
        "clause": clause,
        "terms": terms,
        "statement": statement,
        "emblem": b64encode(emblem).decode(),
        "qr_code": paper.verify_url and segno.make(paper.verify_url).png_data_uri(scale=4, border=2),
        "dates": [(name, show_day(day)) for key, name in DATE_NAMES.items() if (day := getattr(terms, key))],
        "extensions": sorted(terms.extensions, key=lambda spell: spell.until),
        "sheets": sheets,
        "held": statement.held,
        "warnings": paper.notes_with(statement.warnings),
        # The contractor's block, for ink, comes first.
        "blocks": annexures.chunks([None, *paper.signers], BLOCKS_ACROSS),
        "ra_bill_headings": headings,
        "ra_bills": ra_bills if statement.values else [],
        "stated": annexures.stated_figures(case),
        "figures": annexures.figures_used(case, statement),
        "progress": progress_of(case),
    }
    if clause.work_plan_forms:
        context |= annexures.plan_tables(paper, case)
    else:
        context["values"] = annexures.values_by_period(statement)
    return render_to_string("billing/pdf/bill.html", context)
