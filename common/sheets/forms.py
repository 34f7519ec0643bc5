from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from common.files import UploadField
from common.models import HeldUpload
from common.money import grouped
from common.sheets import limits, memory, uploads
from common.sheets.cells import to_text
from common.sheets.errors import ScanError, SheetError
from common.sheets.reader import is_pdf, read_sheets
from common.sheets.sheet import Sheet, column_letter
from common.sheets.table import Column, likely_headings, match_headings

PASTED_NAME = "pasted cells.txt"


class UploadOrPasteForm(forms.Form):
    """Once valid, it has the `name`, `content` and `sheets` of whichever was given."""

    takes_scans = False

    file = UploadField(
        label=_("File"),
        required=False,
        help_text=_("Excel (.xls, .xlsx), OpenDocument (.ods), CSV or PDF, up to %s MB.")
        % limits.MAX_FILE_MB,
    )
    pasted = forms.CharField(
        label=_("Or paste the cells"),
        required=False,
        strip=False,  # A leading tab is an empty first cell.
        help_text=_("Copy the table in Excel, with its headings, and paste it here."),
        widget=forms.Textarea(attrs={"rows": 5, "wrap": "off", "spellcheck": "false"}),
    )

    def clean(self) -> dict[str, Any]:
        upload, pasted = self.cleaned_data.get("file"), self.cleaned_data.get("pasted", "")
        if self.has_error("file") or self.has_error("pasted"):
            return self.cleaned_data
        if bool(upload) == bool(pasted.strip()):
            both = _("Give a file or pasted cells, not both.")
            raise ValidationError({"file": both if upload else _("Choose a file, or paste the cells below.")})
        if len(pasted) > limits.MAX_PASTE_CHARACTERS:
            message = _("That is past the limit of %s characters. Upload the file instead.")
            raise ValidationError({"pasted": message % grouped(limits.MAX_PASTE_CHARACTERS)})
        self.name: str = upload.name if upload else PASTED_NAME
        self.content: bytes = upload.read() if upload else pasted.encode("utf-8-sig", "replace")
        self.sheets: list[Sheet] = []
        try:
            self.sheets = read_sheets(self.content)
        except SheetError as refusal:
            if not (self.takes_scans and isinstance(refusal, ScanError)):
                self.add_error("file" if upload else "pasted", refusal)
        return self.cleaned_data

    def hold(self, request: HttpRequest, purpose: str, **answers: Any) -> HeldUpload:
        if self.sheets and is_pdf(
            self.content
        ):  # It takes seconds to read, and each step would read it again.
            rows = [[to_text(cell) for cell in row] for row in self.sheets[0].rows]
            answers |= {"pdf_rows": rows, "cautions": self.sheets[0].cautions}
        return uploads.hold(request, purpose, self.name, self.content, **answers)


class PreviewedUploadForm(UploadOrPasteForm):
    """For an importer that shows the shared preview. A scan is held too, with no sheets, to be typed."""

    takes_scans = True

    def hold_for(self, office: int, request: HttpRequest, purpose: str, **answers: Any) -> HeldUpload:
        if not self.sheets:
            return self.hold(request, purpose, scan=True, **answers)
        recalled = memory.recall(office, purpose.partition(":")[0], self.sheets)
        return self.hold(request, purpose, **recalled, **answers)


class ColumnsForm(forms.Form):
    """Which column of a sheet is which."""

    first_row = forms.IntegerField(
        label=_("The first row below the headings"),
        min_value=1,
        widget=forms.TextInput(attrs={"inputmode": "numeric", "class": "number"}),
    )

    def __init__(self, data: Any, sheet: Sheet, columns: Sequence[Column]) -> None:
        super().__init__(data)
        self.sheet, self.columns = sheet, columns
        self.heading_row = likely_headings(sheet, columns)
        headings = sheet.rows[self.heading_row]
        matched = match_headings(headings, columns)
        has_headings = matched or not any(str(cell)[:1].isdigit() for cell in headings)
        self.initial = {f"column_{key}": position for key, position in matched.items()}
        self.initial["first_row"] = self.heading_row + (2 if has_headings else 1)
        choices = [
            (n, f"{column_letter(n)}: {sheet.text(self.heading_row, n)[:40]}".removesuffix(": "))
            for n in range(sheet.width)
        ]
        for column in columns:
            self.fields[f"column_{column.key}"] = forms.TypedChoiceField(
                label=column.label,
                choices=[("", _("Choose a column") if column.required else _("Not in this sheet")), *choices],
                coerce=int,
                empty_value=None,
                required=column.required,
            )

    def clean_first_row(self) -> int:
        if self.cleaned_data["first_row"] > len(self.sheet.rows):
            raise ValidationError(_("The sheet ends at row %s.") % len(self.sheet.rows))
        return int(self.cleaned_data["first_row"])

    def clean(self) -> dict[str, Any]:
        self.positions: dict[str, int] = {}
        for column in self.columns:
            position = self.cleaned_data.get(f"column_{column.key}")
            if position in self.positions.values():
                self.add_error(f"column_{column.key}", _("This column is chosen twice."))
            elif position is not None:
                self.positions[column.key] = position
        return self.cleaned_data
