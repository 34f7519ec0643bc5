"""The preview that the importers share: the page's context, and the choices that are made on it."""

import hashlib
import re
from dataclasses import asdict
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from common.models import HeldUpload
from common.sheets.account import LeftOut, account_for
from common.sheets.choices import GO_ON, LEFT_OUT, Choices
from common.sheets.grid import ROWS_A_PAGE, Importer, filled_rows, grid_of
from common.sheets.memory import row_names
from common.sheets.review import Review
from common.sheets.uploads import remember, sheets_of

ROWS_NAMED, REASONS_SHOWN, MOST_ANSWERS = 8, 40, 50
_MARK = re.compile(r"row:(\d{1,3}:\d{1,6})|column:(\d{1,3}:\d{1,4}:\d{1,4})", re.ASCII)


def review_of(held: HeldUpload) -> Review:
    return Review(sheets_of(held), Choices(**held.answers.get("choices", {})))


def take_choices(request: HttpRequest, held: HeldUpload, importer: Importer) -> HttpResponse | None:
    """Deals with a POST of the preview's own forms. Any other goes on, unless its marks are stale."""
    data, here = request.POST, request.get_full_path()
    if data.get("choices_seen", _fingerprint(held)) != _fingerprint(held):
        messages.warning(
            request, _("The marks were changed on another page, so nothing was done. Check them.")
        )
        return redirect(here)
    if "choose" not in data:
        return None
    review = review_of(held)
    choices, numbers = review.choices, {str(marking.number) for marking in review.markings}
    ticked = sorted(map(int, numbers.intersection(data.getlist("sheet"))))
    if data["choose"] == "forget":
        choices = Choices()
        remember(held, layout=None, recalled=False)
    elif data["choose"] == "answers":
        given = [data[name] for name in data if name.startswith("answer_")]
        choices.answers = [str(answer).replace("\0", "")[:400] for answer in given[:MOST_ANSWERS]]
    else:
        _set_marks(choices, data, importer)
    if "taken" in data and data["taken"] != ",".join(map(str, ticked)):
        if not ticked:
            messages.warning(request, _("Tick at least one sheet."))
        choices.sheets = ticked or choices.sheets
    if data["choose"] != "answers":  # Other rows may now be the ones that cannot be read.
        choices.answers = [answer for answer in choices.answers if answer != GO_ON]
    names = row_names(review.sheets) if choices.rows else {}
    kept = {place: names[place] for place in choices.rows if place in names}
    remember(held, choices=asdict(choices), row_names=kept)
    return redirect(here if data["choose"] == "marks" else request.path)


def _set_marks(choices: Choices, data: QueryDict, importer: Importer) -> None:
    roles = {LEFT_OUT, *(column.key for column in importer.columns)}
    for name, mark in data.dict().items():
        if not (found := _MARK.fullmatch(name)):
            continue
        marks, allowed = (choices.rows, importer.row_kinds) if found[1] else (choices.columns, list(roles))
        if mark in allowed:
            marks[found[1] or found[2]] = str(mark)
        else:
            marks.pop(found[1] or found[2], None)


def _fingerprint(held: HeldUpload) -> str:
    decided = [held.answers.get(name) for name in ("choices", "layout", "typed")]
    return hashlib.sha256(repr(decided).encode()).hexdigest()[:16]


def sheet_context(
    request: HttpRequest, held: HeldUpload, review: Review, importer: Importer
) -> dict[str, Any]:
    """For `common/sheet_preview.html`, once the reader has filled in the review."""
    numbers = {str(marking.number): marking for marking in review.markings}
    shown = numbers.get(request.GET.get("sheet", ""), (review.taken or review.markings)[0])
    account, pending = account_for(review), review.pending
    undecided = bool(pending and pending.answer == "sheet")
    ticked = [] if undecided else review.taken
    questions = [one for one in review.questions if one.answer == "answer" and (one.given or one is pending)]
    return {
        "held": held,
        "review": review,
        "shown": shown,
        "ticked": ticked,
        "taken": ",".join(str(marking.number) for marking in ticked),
        "pending": pending,
        "sheet_choices": [
            m for m in review.markings if pending and undecided and m.sheet.name in pending.choices
        ],
        "sheet_questions": questions,
        "agreements": [words for marking in ticked for words in marking.agreements],
        "account": account,
        "left_out": [(one, _places(one)) for one in account.left_out[:REASONS_SHOWN]],
        "grid": grid_of(shown, importer, request.GET.get("rows", ""), request.GET.get("columns", "")),
        "choices_seen": _fingerprint(held),
        "has_choices": bool(review.choices or held.answers.get("layout")),
    }


def _places(left_out: LeftOut) -> list[tuple[int, str]]:
    """The first few rows, each with the address of its page."""
    filled, sheet = filled_rows(left_out.marking), left_out.marking.number
    return [
        (row + 1, f"?sheet={sheet}&rows={filled.index(row) // ROWS_A_PAGE + 1}#row-{row + 1}")
        for row in left_out.rows[:ROWS_NAMED]
    ]
