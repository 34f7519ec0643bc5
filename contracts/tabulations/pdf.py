"""The tables on paper. WeasyPrint holds a whole document in memory, so a long one is made in parts."""

import gc
import io
from collections.abc import Callable, Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404
from django.utils.translation import gettext as _
from pypdf import PdfWriter

from common.files import PDF
from common.jobs import Done, File, Running
from common.pdf import render_pdf
from contracts.models import Contract, RunningBill
from contracts.selectors.contracts import contract_or_404
from contracts.tabulations.html import drawn
from contracts.tabulations.layout import signatories_of
from contracts.tabulations.subjects import Subject, subject_or_404

CELLS_A_PART = 3_000
Part = list[dict[str, Any]]


def subject_pdf(subject: Subject, progress: Callable[[int, int], None] = lambda done, total: None) -> bytes:
    parts = list(_parts(subject))
    if len(parts) == 1:
        return _rendered(subject, parts[0], "")
    whole = PdfWriter()
    for number, part in enumerate(parts, 1):
        label = _("Part %(number)s of %(parts)s") % {"number": number, "parts": len(parts)}
        whole.append(io.BytesIO(_rendered(subject, part, label)), import_outline=False)
        gc.collect()  # A part's boxes refer to one another, and would pile up.
        progress(number, len(parts))
    whole.add_metadata({"/Title": subject.title})
    content = io.BytesIO()
    whole.write(content)
    return content.getvalue()


def table_3_pdf(contract: Contract, bill: RunningBill) -> bytes:
    """From the database to the PDF, as the job does it."""
    return subject_pdf(subject_or_404(contract, "table-3", bill.pk))


def make_pdf(job: Running, *, contract_id: int, kind: str, record: int) -> Done:
    try:
        subject = subject_or_404(contract_or_404(job.user, contract_id), kind, record)
    except Http404:
        raise ValidationError(_("This table is no longer there.")) from None
    file = File(f"{subject.file_stem}.pdf", subject_pdf(subject, job.progress), PDF)
    return Done(message=_("The PDF is ready."), file=file)


def _parts(subject: Subject) -> Iterator[Part]:
    part: Part = []
    room = CELLS_A_PART
    for table in subject.tables:
        for sheet in table.sheets():
            width = len(sheet.headings) + 1 + len(sheet.periods)
            step = CELLS_A_PART // width
            for start in range(0, len(sheet.rows) or 1, step):
                rows, last = sheet.rows[start : start + step], start + step >= len(sheet.rows)
                if part and (len(rows) + len(sheet.totals)) * width > room:
                    yield part
                    part, room = [], CELLS_A_PART
                part.append(drawn(sheet, rows, with_totals=last) | {"continued": start > 0, "last": last})
                room -= (len(rows) + len(sheet.totals)) * width
    yield part


def _rendered(subject: Subject, part: Part, label: str) -> bytes:
    context = {"title": subject.title, "contract": subject.contract, "sheets": part, "part": label}
    context |= {"signatories": signatories_of(subject.contract), "in_a_bill": subject.in_a_bill}
    return render_pdf("contracts/plans/pdf.html", context)
