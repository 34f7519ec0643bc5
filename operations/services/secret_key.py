"""Putting a lost secret key back, or going on with a new one."""

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.audit import log
from accounts.mail import send_email
from accounts.models import APPROVING_ROLES, Posting, Role
from billing.checks.ledger import ledger_faults
from billing.services.new_key import carry_ledger_over
from common.clock import require_right_clock
from config.data_folder import KEY_VARIABLE, key_in_environment, new_key, replace_secret_key
from operations.models import Installation, KeyChange
from operations.secret_key import is_our_key, key_check, key_in_use


def put_key_back(*, key: str) -> None:
    if not is_our_key(key):
        raise ValidationError("That backup does not hold this database's key. Try an earlier or a later one.")
    if key_in_environment() not in ("", key):
        raise ValidationError(f"That backup holds the right key, but {KEY_VARIABLE} hides it. Unset that.")
    replace_secret_key(settings.DATA_DIR, key)
    settings.SECRET_KEY = key


def go_on_with_new_key(*, reason: str) -> KeyChange:
    """The new key is the one in the environment, if there is one. Stop every server and worker first."""
    if is_our_key(key_in_use()):
        raise ValidationError("This installation has its right key, so it needs no new one.")
    if not reason.strip():
        raise ValidationError("Say how the key was lost. It is kept in the audit trail.")
    require_right_clock()
    settings.SECRET_KEY = key = key_in_environment() or new_key()
    with transaction.atomic():
        carry_ledger_over()
        Installation.objects.update(key_check=key_check(key))
        change = KeyChange.objects.create(reason=reason.strip(), faults="\n".join(ledger_faults()))
        said = [("reason", "", change.reason), ("faults in the ledger", "", change.faults or "none")]
        log(change, "secret key replaced", by=None, office=None, changes=said)
        told = Posting.objects.current().filter(role__in=[Role.ADMIN, Role.AUDITOR, *APPROVING_ROLES])
        news = _(
            "The old one was lost: %s\n\nOld bills stay valid. Each officer must make a new signing key."
        )
        send_email(
            [posting.user for posting in told.select_related("user")],
            subject=_("Samayojan has a new secret key"),
            body=news % change.reason,
        )
        if not key_in_environment():  # Before the commit: the file that it replaces is of no use.
            replace_secret_key(settings.DATA_DIR, key)
    return change
