from collections.abc import Sequence

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from common.models import HeldUpload
from common.sheets.cells import to_text
from common.sheets.forms import ColumnsForm
from common.sheets.sheet import column_letter
from common.sheets.table import Column, Layout
from common.sheets.uploads import remember, sheets_of

SHOWN_ROWS, SHOWN_COLUMNS = 10, 40


def choose_columns(
    request: HttpRequest, held: HeldUpload, columns: Sequence[Column], *, next_url: str, cancel_url: str
) -> HttpResponse:
    """The "which column is which" page. The answer is kept as `held.answers["layout"]`, for `find_table`."""
    if held.answers.get("scan") and not held.answers.get("typed"):
        return redirect(next_url)
    sheets = sheets_of(held)
    earlier: Layout | None = held.answers.get("layout")
    numbers = {str(number): number for number in range(len(sheets))}
    number = numbers.get(request.GET.get("sheet", ""), earlier["sheet"] if earlier else 0)
    sheet = sheets[number]
    form = ColumnsForm(request.POST if request.method == "POST" else None, sheet, columns)
    if earlier and earlier["sheet"] == number:
        form.initial = {f"column_{key}": position for key, position in earlier["positions"].items()}
        form.initial["first_row"] = earlier["first_row"] + 1
    if form.is_valid():
        first_row = form.cleaned_data["first_row"] - 1
        layout = Layout(sheet=number, first_row=first_row, positions=form.positions)
        remember(held, layout=layout, choices={}, recalled=False)
        return redirect(next_url)
    top = max(form.heading_row - 2, 0)
    context = {
        "title": _("Which column is which?"),
        "form": form,
        "button": _("Read these columns"),
        "cancel_url": cancel_url,
        "file_name": held.name,
        "sheets": sheets,
        "sheet_number": number,
        "letters": [column_letter(n) for n in range(min(sheet.width, SHOWN_COLUMNS))],
        "sample": [
            (index, [to_text(cell) for cell in cells[:SHOWN_COLUMNS]])
            for index, cells in enumerate(sheet.rows[top : top + SHOWN_ROWS], top + 1)
        ],
    }
    return render(request, "common/columns.html", context)
