"""Circular 40's Tables 1 and 3, which a bill may carry after its own pages."""

from io import BytesIO

from django.core.exceptions import ValidationError
from django.http import Http404
from django.utils.translation import gettext as _
from pypdf import PdfWriter

from billing.documents.particulars import Particulars
from contracts.models import Contract
from contracts.tabulations.pdf import subject_pdf
from contracts.tabulations.subjects import Subject, subject_or_404


def with_annexed_tables(pdf: bytes, particulars: Particulars, contract: Contract) -> bytes:
    """They come last, so that the boxes for signatures stay on their page."""
    if not particulars.annexed:
        return pdf
    try:
        subjects = [
            subject_or_404(contract, key.split(":")[0], int(key.split(":")[1])) for key in particulars.annexed
        ]
    except Http404:
        raise ValidationError(_("An RA bill was deleted just now. Check the draft again.")) from None
    title = _("Annexed to price-adjustment bill %s") % (particulars.number or _("(draft)"))
    tables = [table for subject in subjects for table in subject.tables]
    writer, whole = PdfWriter(clone_from=BytesIO(pdf)), BytesIO()
    writer.append(BytesIO(subject_pdf(Subject(contract, "annexure", 0, title, tables, in_a_bill=True))))
    writer.write(whole)
    return whole.getvalue()
