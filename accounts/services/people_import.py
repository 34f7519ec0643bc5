"""Importing people and their postings: all the rows, or none."""

from dataclasses import dataclass

import tablib
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Posting, User
from accounts.resources import PostingResource
from accounts.selectors import require_admin
from common.sheets import Column, Problems, Row, SheetError, Table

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


def import_people(*, table: Table, by: User, preview: bool) -> list[ImportedPosting]:
    """A preview does all that the import does and rolls it back, so the two cannot disagree."""
    require_admin(by)
    rows = _rows(table)
    resource = PostingResource(by=by)
    result = resource.import_data(
        _dataset(rows), dry_run=preview, use_transactions=True, rollback_on_validation_errors=True
    )
    for failure in [*result.base_errors, *(error for row in result.error_rows for error in row.errors)]:
        raise failure.error  # The library keeps every exception to itself, a full disk included.
    problems = Problems()
    for invalid in result.invalid_rows:
        for key, messages in invalid.error_dict.items():
            with problems:
                raise rows[invalid.number - 1].error(key, " ".join(messages))
    problems.raise_any()
    return [
        ImportedPosting(row.index + 1, outcome.instance, outcome.is_skip(), resource.links.get(number, ""))
        for number, (row, outcome) in enumerate(zip(rows, result.rows, strict=True), 1)
    ]


def unread_headings(table: Table) -> list[str]:
    """Shown in the preview, so that a misspelt heading is not passed over in silence."""
    used = set(table.positions.values())
    return [str(cell) for position, cell in enumerate(table.headings) if cell and position not in used]


def _rows(table: Table) -> list[Row]:
    rows = [row for row in table.rows() if not row.is_note]
    if not rows:
        raise SheetError(gettext("There are no people below the headings."))
    if len(rows) > MAX_ROWS:
        raise SheetError(gettext("One import takes up to %s rows. Split the file.") % MAX_ROWS)
    return rows


def _dataset(rows: list[Row]) -> tablib.Dataset:
    keys = [column.key for column in COLUMNS]
    dataset, problems = tablib.Dataset(headers=keys), Problems()
    for row in rows:
        with problems:
            dataset.append([row.day(key) if key in ("start", "end") else row.text(key) for key in keys])
    problems.raise_any()
    return dataset
