"""A scan has no cells. It is shown beside a grid, and what is typed there is read as its sheet."""

from collections.abc import Sequence
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from common.models import HeldUpload
from common.sheets.child import in_child
from common.sheets.limits import MAX_PDF_PAGES
from common.sheets.uploads import remember

MORE_ROWS, MOST_CELLS, LONGEST = 15, 6_000, 2_000


def typing_page(
    request: HttpRequest, held: HeldUpload, headings: Sequence[StrOrPromise], cancel_url: str
) -> HttpResponse | None:
    """In place of the preview, until the scan has been typed, or when `?type` asks to change the typing."""
    if not held.answers.get("scan") or (held.answers.get("typed") and "type" not in request.GET):
        return None
    width, rows = len(headings), held.answers.get("typed", [[]])[1:]
    if "typing" in request.POST:
        cells = [cell.replace("\0", "")[:LONGEST] for cell in request.POST.getlist("cell")[:MOST_CELLS]]
        rows = [cells[start : start + width] for start in range(0, len(cells) - width + 1, width)]
        if request.POST["typing"] == "done" and any(map(str.strip, cells)):
            while not any(map(str.strip, rows[-1])):
                rows.pop()
            used = [str(name) * any(row[n].strip() for row in rows) for n, name in enumerate(headings)]
            remember(held, typed=[used, *rows], choices={})
            return redirect(request.path)
        if request.POST["typing"] == "done":
            messages.warning(request, _("Type at least one row."))
    spare = min(MORE_ROWS, MOST_CELLS // width - len(rows))
    context = {
        "title": _("Type the figures from the scan"),
        "held": held,
        "headings": headings,
        "rows": [list(zip(headings, row, strict=False)) for row in [*rows, *[[""] * width] * spare]],
        "can_add": spare == MORE_ROWS,
        "pages": range(1, min(_picture(held, 0)[0], MAX_PDF_PAGES) + 1),
        "cancel_url": cancel_url,
    }
    return render(request, "common/scan.html", context)


def scan_page(request: HttpRequest, token: UUID, page: int) -> HttpResponse:
    """A picture of our own making, so that the upload itself never reaches a browser as a page."""
    held = get_object_or_404(HeldUpload, pk=token, owner=request.user.pk or 0)
    if not held.answers.get("scan") or page > MAX_PDF_PAGES or not (picture := _picture(held, page)[1]):
        raise Http404
    return HttpResponse(
        picture, content_type="image/jpeg", headers={"Cache-Control": "private, max-age=3600"}
    )


def _picture(held: HeldUpload, page: int) -> tuple[int, bytes]:
    answer = in_child("pdf.pictures", bytes(held.content), page)
    return (0, b"") if isinstance(answer, str) else answer
