"""A file of rates, and the answers given about it, between upload and confirmation."""

from django.core.exceptions import ValidationError

from common.models import HeldUpload
from common.sheets.uploads import sheets_of
from indices.forms.imports import AnswersForm
from indices.readers import Reading, read_rates

PURPOSE = "rates"


def read_held(held: HeldUpload) -> Reading:
    form = AnswersForm(held.answers.get("said", {}))
    if not form.is_valid():
        raise ValidationError([error for errors in form.errors.as_data().values() for error in errors])
    answers = form.answers()
    answers.layout = held.answers.get("layout")
    return read_rates(sheets_of(held), held.name, answers)
