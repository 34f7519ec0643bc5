"""The scrutiny note, on paper."""

from django.utils.translation import gettext as _

from common.pdf import render_pdf
from oversight.models import Scrutiny

MOST_FINDINGS_IN_A_REQUEST = 100


def note_of(scrutiny: Scrutiny) -> tuple[str, bytes]:
    """The file's name and content."""
    context = {"title": _("Scrutiny note"), "scrutiny": scrutiny, "contract": scrutiny.contract}
    return f"scrutiny-note-{scrutiny.pk}.pdf", render_pdf("oversight/scrutiny/note_pdf.html", context)
