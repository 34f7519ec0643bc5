from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.models import Office, Role, User
from accounts.selectors import administered_offices
from accounts.services.offices import TITLED_ROLES
from common.files import UploadField


class OfficeForm(forms.ModelForm[Office]):
    class Meta:
        model = Office
        fields = ["name", "code", "kind", "parent", "address", "version"]
        widgets = {"version": forms.HiddenInput}
        help_texts = {"parent": _("Its officers can read this office's contracts and bills.")}

    def __init__(self, *args: Any, admin: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        parent = cast("forms.ModelChoiceField[Office]", self.fields["parent"])
        above = administered_offices(admin).exclude(kind=Office.Kind.DIVISION).defer("emblem")
        parent.queryset, parent.empty_label = above, _("No other office")
        if not self.instance.pk:
            del self.fields["version"]
            return
        del self.fields["kind"]
        if self.instance.parent_id and not above.filter(pk=self.instance.parent_id).exists():
            del self.fields["parent"]


class TitlesForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: Any, *, office: Office) -> None:
        super().__init__(data, initial=office.titles | {"version": office.version})
        for role in TITLED_ROLES:
            if role == Role.SE and office.parent and office.kind == Office.Kind.DIVISION:
                continue  # The circle's to give.
            usual = str(Role(role).label)
            above = office.parent.title_of(role) if office.parent else usual
            hint = _("Left blank, it is “%s”.") % above if above != usual else ""
            self.fields[role] = forms.CharField(label=usual, max_length=60, required=False, help_text=hint)


class EmblemForm(forms.Form):
    picture = UploadField(
        label=_("Picture"), help_text=_("PNG or JPEG. It is printed at the head of each bill.")
    )
