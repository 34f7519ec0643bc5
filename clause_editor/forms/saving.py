from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from clause_editor.drafts import Draft
from clause_editor.files import read_clause
from common.files import UploadField
from contracts.clauses.inherited import Path
from contracts.clauses.vocabulary import Clause
from contracts.services.clauses import refuse_built_in_key


class ImportForm(forms.Form):
    file = UploadField(
        label=_("File"),
        help_text=_("An exported clause (.json), a case file that embeds one, or a .toml file."),
    )

    def clean_file(self) -> Clause:
        upload = self.cleaned_data["file"]
        clause = read_clause(upload.name, upload.read())
        refuse_built_in_key(clause.key)
        return clause


class SaveForm(forms.Form):
    seen = forms.CharField(widget=forms.HiddenInput)
    reason = forms.CharField(label=_("Authority or reason"), max_length=500)

    def __init__(self, data: Any, draft: Draft) -> None:
        super().__init__(data, initial={"seen": draft.digest})
        self.draft = draft
        self.fields["reason"].required = bool(draft.follows)
        self._points = {f"checked-{n}": point for n, point in enumerate(draft.to_check)}
        unticked = {"required": _("Check this against the agreement, and tick it.")}
        for name, point in self._points.items():
            self.fields[name] = forms.BooleanField(label=point, error_messages=unticked)
        self.warnings = {"keep-" + "-".join(warning.path): warning for warning in draft.warnings}
        for name, warning in self.warnings.items():
            self.fields[name] = forms.BooleanField(
                label=f"{warning.label}: “{warning.text}”",
                help_text=_("A rule that this may describe has changed.") if warning.rule_changed else "",
                initial=draft.imported and not warning.rule_changed,
                required=False,
            )

    @property
    def point_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self._points]

    @property
    def warning_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.warnings]

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("seen") != self.draft.digest:
            self.add_error(None, _("The draft has changed since this page was opened. Open it again."))
        return self.cleaned_data

    @property
    def dropped(self) -> list[Path]:
        return [warning.path for name, warning in self.warnings.items() if not self.cleaned_data[name]]
