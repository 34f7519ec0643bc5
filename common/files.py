"""Files coming in from, and going out to, a browser."""

import hashlib
from pathlib import PurePath
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from common.models import Attachment

MAX_UPLOAD_MB = 25
PDF = "application/pdf"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class UploadField(forms.FileField):
    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and value.size > MAX_UPLOAD_MB * 2**20:
            raise ValidationError(
                _("%(name)s is larger than the limit of %(limit)s MB.")
                % {"name": value.name, "limit": MAX_UPLOAD_MB}
            )


def safe_name(name: str) -> str:
    """A file name with no folder and no control character, short enough to store."""
    path = PurePath("".join(c if c.isprintable() and c not in '\\/:*?"<>|' else "-" for c in name) or "file")
    return path.stem[:180] + path.suffix[:20]


def store_file(name: str, content: bytes) -> Attachment:
    return Attachment.objects.create(
        name=safe_name(name), content=content, size=len(content), sha256=hashlib.sha256(content).hexdigest()
    )


def download(
    name: str, content: bytes | memoryview, content_type: str = "application/octet-stream"
) -> HttpResponse:
    """Always a download: a browser must never run an uploaded file as a page of ours."""
    disposition = content_disposition_header(as_attachment=True, filename=safe_name(name)) or "attachment"
    return HttpResponse(
        bytes(content), content_type=content_type, headers={"Content-Disposition": disposition}
    )
