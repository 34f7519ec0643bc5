"""A publisher's file in, issues out. Nothing here writes."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from common.sheets import Sheet, SheetError
from indices.models import Source
from indices.readers.reading import Answers, Question, Reading
from indices.readers.tables import read_tables
from indices.readers.wpi import find_wpi_tables, read_wpi

__all__ = ["Answers", "Question", "Reading", "read_rates"]


def read_rates(sheets: Sequence[Sheet], name: str, answers: Answers) -> Reading:
    """Raises Question for what the file does not say, TableNotFound for unknown columns, or SheetError."""
    reading = Reading(name, answers)
    shown = [sheet for sheet in sheets if not sheet.hidden] or sheets
    wpi_tables = [] if answers.layout else find_wpi_tables(shown, expected=answers.source == Source.WPI)
    if wpi_tables:
        read_wpi(wpi_tables, reading)
    else:
        read_tables(sheets if answers.layout else shown, reading)
    if not reading.issues:
        raise SheetError(_("The table has no figures in it."))
    return reading
