"""A publisher's file in, issues out. Nothing here writes."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from common.sheets import Review, Sheet, SheetError
from common.sheets.cells import is_figure
from indices.models import Source, Unit
from indices.readers.reading import Answers, Question, Reading
from indices.readers.workbook import read_tables
from indices.readers.wpi import find_wpi_tables, read_wpi
from indices.sources import CPI_BASES, CPI_PUBLISHERS, WPI_BASES

__all__ = ["Answers", "Question", "Reading", "read_rates"]

_CHOICES = {
    "source": Source.values,
    "base": [*WPI_BASES, *CPI_BASES],
    "unit": [unit for unit in Unit.values if unit != Unit.UNSTATED],
    "publisher": CPI_PUBLISHERS,
}


def read_rates(sheets: Sequence[Sheet], name: str, answers: Answers, review: Review | None = None) -> Reading:
    """Raises Question for what the file does not say, TableNotFound for unknown columns, or SheetError."""
    reading, review = Reading(name, answers), review or Review(sheets)
    shown = review.ticked or [one for one in review.markings if not one.sheet.hidden] or review.markings
    wpi_tables = (
        []
        if answers.layout
        else find_wpi_tables([one.sheet for one in shown], expected=answers.source == Source.WPI)
    )
    try:
        if wpi_tables:
            read_wpi(wpi_tables, review, reading)
        else:
            read_tables(review, reading)
    except Question as question:
        question.choices = question.choices or {
            choice: choice for choice in _CHOICES.get(question.answer, ())
        }
        raise
    review.settle()
    if not reading.issues:
        raise SheetError(_("The table has no figures in it."))
    if answers.confirmed_until and review.faults:
        raise SheetError(
            _("A price is left out, so this file cannot confirm that there was no other change.")
        )
    for one in review.markings:
        if not one.taken and any(is_figure(cell) for row in one.sheet.rows for cell in row):
            reading.note(f"{_('Sheet “%s” was left out.') % one.name} {one.reason}".strip())
    reading.notes += [_("Left out: %s") % fault for fault in review.faults[:20]]
    return reading
