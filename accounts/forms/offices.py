from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.models import Office, User
from accounts.selectors import administered_offices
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


class EmblemForm(forms.Form):
    picture = UploadField(
        label=_("Picture"), help_text=_("PNG or JPEG. It is printed at the head of each bill.")
    )
