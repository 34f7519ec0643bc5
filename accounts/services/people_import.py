"""Importing people and their postings: all the rows, or none."""

from collections.abc import Sequence
from dataclasses import dataclass

import tablib
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Posting, User
from accounts.resources import PostingResource
from accounts.selectors import require_admin
from common.resources import raise_failures
from common.sheets import Column, Review, Row, RowKind, SheetError, Table

MAX_ROWS = 500
COLUMNS = [
    Column("name", _("Name"), ["full name", "name of*", "officer", "employee name"]),
    Column("username", _("User name"), ["login", "login id", "login name", "user id", "user"]),
    Column("role", _("Role"), ["designation", "post"]),
    Column(
        "office", _("Office"), ["office code", "division", "division code", "name of office"], required=False
    ),
    Column("email", _("E-mail"), ["email*", "mail"], required=False),
    Column("start", _("First day"), ["from", "from date", "start date", "date of joining"], required=False),
    Column("end", _("Last day"), ["until", "to", "to date", "end date", "till"], required=False),
    Column("acting", _("Acting charge"), ["additional charge"], required=False),
]


@dataclass(frozen=True)
class ImportedPosting:
    row_number: int
    posting: Posting
    already_held: bool
    link: str  # For a new account: the path at which its owner chooses a password.


def import_people(
    *, table: Table, by: User, preview: bool, more: Sequence[Table] = (), review: Review | None = None
) -> list[ImportedPosting]:
    """A preview does all that the import does and rolls it back, so the two cannot disagree.

    A row that cannot be saved stops them all, unless the review has the answer to go on without it.
    """
    require_admin(by)
    tables = [table, *more]
    if review is None:
        review = Review([one.sheet for one in tables])
        review.take(review.markings)
    rows = _rows(tables, review)
    while True:  # Without one row, another that leant on it may fail.
        imported, faults = _attempt(rows, by, preview)
        if not faults:
            return imported
        for row, fault in faults:
            marking = review.marking_of(row.table.sheet)
            marking.count -= row.index not in marking.faults
            marking.mark(row.index, RowKind.UNREADABLE)
            marking.add_fault(row.index, fault)
        review.settle()
        rows = [row for row in rows if row.index not in review.marking_of(row.table.sheet).faults]


def _attempt(
    rows: list[Row], by: User, preview: bool
) -> tuple[list[ImportedPosting], list[tuple[Row, SheetError]]]:
    """Saves nothing if there is a fault."""
    keys = [column.key for column in COLUMNS]
    dataset, faults = tablib.Dataset(headers=keys), []
    for row in rows:
        try:
            dataset.append([row.day(key) if key in ("start", "end") else row.text(key) for key in keys])
        except SheetError as fault:
            faults.append((row, fault))
    if faults:
        return [], faults
    resource = PostingResource(by=by)
    result = resource.import_data(
        dataset, dry_run=preview, use_transactions=True, rollback_on_validation_errors=True
    )
    raise_failures(result)
    for invalid in result.invalid_rows:
        row = rows[invalid.number - 1]
        faults += [(row, row.error(key, " ".join(messages))) for key, messages in invalid.error_dict.items()]
    return [
        ImportedPosting(row.index + 1, outcome.instance, outcome.is_skip(), resource.links.get(number, ""))
        for number, (row, outcome) in enumerate(zip(rows, result.rows, strict=True), 1)
    ], faults


def unread_headings(table: Table) -> list[str]:
    """Shown in the preview, so that a misspelt heading is not passed over in silence."""
    used = set(table.positions.values())
    return [str(cell) for position, cell in enumerate(table.headings) if cell and position not in used]


def _rows(tables: Sequence[Table], review: Review) -> list[Row]:
    rows = []
    for table in tables:
        marking, people = review.marking_of(table.sheet), [row for row in table.rows() if not row.is_note]
        for row in table.rows():
            marking.mark(row.index, RowKind.HEADING if row.is_note else RowKind.ITEM)
        marking.count = len(people)
        rows += people
    if not rows:
        raise SheetError(gettext("There are no people below the headings."))
    if len(rows) > MAX_ROWS:
        raise SheetError(gettext("One import takes up to %s rows. Split the file.") % MAX_ROWS)
    return rows
