"""A file of rates, and the answers given about it, between upload and confirmation."""

from django.core.exceptions import ValidationError

from common.models import HeldUpload
from common.sheets import Review
from common.sheets.preview import review_of
from indices.forms.imports import AnswersForm
from indices.readers import Reading, read_rates

PURPOSE = "rates"


def read_held(held: HeldUpload, review: Review | None = None) -> Reading:
    review = review or review_of(held)
    form = AnswersForm(held.answers.get("said", {}))
    if not form.is_valid():
        raise ValidationError([error for errors in form.errors.as_data().values() for error in errors])
    answers = form.answers()
    answers.layout = held.answers.get("layout")
    return read_rates(review.sheets, held.name, answers, review)
