from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from common.jobs import Done, Running
from common.models import HeldUpload
from common.sheets.uploads import release
from indices.services.imports import import_issues
from indices.uploads import read_held


def import_upload(job: Running, *, token: str, seen: str) -> Done:
    job.progress(0, 2, _("Reading the file"))
    held = HeldUpload.objects.filter(pk=token).first()
    issues = read_held(held).issues if held else []

    def write() -> list[str]:
        if held is None:
            raise ValidationError(_("This upload has been imported already."))
        release(held)
        outcome = import_issues(
            by=job.user, issues=issues, name=held.name, content=bytes(held.content), seen=seen
        )
        return [outcome.summary, outcome.url]

    job.progress(1, 2, _("Saving the figures"))
    message, url = job.once("import", write)
    return Done(message, url)
