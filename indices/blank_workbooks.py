"""The downloadable template of each source: its series, with the figures left blank."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from common.exports import HEADING, Styled, Workbook
from indices.models import Series, Source
from indices.sources import MONTHLY, SOURCE_DEFAULTS

# Headings are in English whatever the language, since the reader looks for them. Each has the series'
# attribute that fills it.
NAMING = {
    Source.WPI: {"Base": "base", "Code": "code", "Name": "name"},
    Source.CPI_IW: {"Publisher": "publisher", "Base": "base", "Centre": "place"},
    Source.BITUMEN: {"Depot": "place", "Grade": "grade"},
    Source.DIESEL: {"Place": "place", "Kind": "grade"},
    Source.WAGE: {"State": "place", "Category": "grade"},
}
INDEX = ["Month", "Index", "Status"]
FIGURES = {
    Source.WPI: INDEX,
    Source.CPI_IW: INDEX,
    Source.BOCE: ["Month", "Rate", "From", "Fixed until", "Order no", "Order date"],
}
BY_MONTH = ["Month", "Rate"]
PRICE = ["With effect from", "Price", "Order no", "Order date"]


def blank_workbook(source: Source, series: Sequence[Series]) -> bytes:
    naming = NAMING.get(source, {"Item": "name"})
    if source not in (Source.WPI, Source.CPI_IW):
        naming = naming | {"Unit": "unit"}
    monthly = SOURCE_DEFAULTS[source].frequency == MONTHLY
    headings = [*naming, *FIGURES.get(source, BY_MONTH if monthly else PRICE)]
    book = Workbook()
    sheet = book.add_sheet("Rates", [40 if h in ("Name", "Item") else 17 for h in headings])
    book.write(sheet, 0, 0, Styled(f"{source.label} [{source.value}]", {"bold": True}))
    book.write(sheet, 1, 0, _("One figure a row: copy a row for more. Rows without a figure are ignored."))
    book.write(sheet, 2, 0, _hint(source))
    book.write_row(sheet, 4, [Styled(heading, HEADING) for heading in headings])
    for row, one in enumerate(series, 5):
        book.write_row(sheet, row, [getattr(one, attribute) for attribute in naming.values()])
    sheet.freeze_panes(5, 0)
    return book.content()


def _hint(source: Source) -> str:
    if source == Source.BOCE:
        return _(
            "Write months as Apr 2026. For a rate fixed for a period, fill in From and Fixed until instead."
        )
    if source in (Source.WPI, Source.CPI_IW):
        return _("Write months as Apr 2026. Under Status write provisional, or leave it empty for final.")
    if SOURCE_DEFAULTS[source].frequency == MONTHLY:
        return _("Write months as Apr 2026.")
    return _("Write dates with the day first, as 16-04-2026.")
