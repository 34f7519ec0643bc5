from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.audit import StaleEdit, save_record
from accounts.models import Office, User
from billing.hashing import sha256
from billing.models import CertificateWording
from billing.selectors.certificates import ACCEPTANCE, GIVERS, USUAL_WORDINGS, wordings_of
from billing.services.deductions import require_rule_maker

LONGEST_WORDING = 500


def wordings_fingerprint(office: Office) -> str:
    return sha256(repr([(one.text, str(one.post)) for one in wordings_of(office.pk).values()]))


@transaction.atomic
def word_certificates(
    *, office: Office, wordings: Mapping[str, tuple[str, str]], by: User, seen: str | None = None
) -> None:
    """By key: the words, and the post that gives them. No words bring back the usual ones."""
    require_rule_maker(by, office)
    Office.objects.select_for_update().get(pk=office.pk)
    if seen not in (None, wordings_fingerprint(office)):
        raise StaleEdit
    present = wordings_of(office.pk)
    for key, (typed, post) in wordings.items():
        text, post = " ".join(typed.split()) or USUAL_WORDINGS[key].text, "" if key == ACCEPTANCE else post
        if len(text) > LONGEST_WORDING:
            raise ValidationError({key: _("Use at most %s letters.") % LONGEST_WORDING})
        if key != ACCEPTANCE and post not in GIVERS:
            raise ValidationError({key: _("Choose who gives this certificate.")})
        if (text, post) != (present[key].text, present[key].post):
            own = CertificateWording.objects.filter(office=office, key=key).first()
            own = own or CertificateWording(office=office, key=key)
            own.text, own.post = text, post
            save_record(own, by=by, office=office, part_of=office)
