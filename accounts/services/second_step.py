"""The second step of signing in: a code from an authenticator app (TOTP), or a recovery code."""

import hashlib
import re

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _
from django_otp.oath import TOTP
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts.audit import log
from accounts.directory import require_manages_account
from accounts.models import RecoveryCode, User

RECOVERY_CODES = 10
UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"


def has_second_step(user: User) -> bool:
    return bool(TOTPDevice.objects.filter(user=user).exists())


@transaction.atomic
def set_up_second_step(*, user: User, key: str, code: str) -> list[str]:
    """Takes the app's key (in hex) once its code proves that the app holds it. Gives the recovery codes."""
    totp, digits = TOTP(bytes.fromhex(key)), _bare(code)
    if not (digits.isdecimal() and totp.verify(int(digits), tolerance=1)):
        raise ValidationError(
            {"code": _("That is not the app's code. Check that the phone's clock is right.")}
        )
    User.objects.select_for_update().get(pk=user.pk)
    TOTPDevice.objects.filter(user=user).delete()
    TOTPDevice.objects.create(user=user, name="app", key=key, last_t=totp.t())
    log(user, "authenticator app set up", by=user, office=None)
    return _new_recovery_codes(user)


@transaction.atomic
def renew_recovery_codes(*, user: User) -> list[str]:
    log(user, "recovery codes renewed", by=user, office=None)
    return _new_recovery_codes(user)


@transaction.atomic
def spend_code(*, user: User, code: str) -> str:
    """What the code was ("app code", "recovery code"), or "" if it is wrong. No code works twice."""
    device = TOTPDevice.objects.select_for_update().filter(user=user).first()
    if device and device.verify_token(_bare(code)):
        return "app code"
    spent, _by_model = user.recovery_codes.filter(digest=_digest(code)).delete()
    return "recovery code" if spent else ""


@transaction.atomic
def remove_second_step(*, person: User, by: User | None) -> None:
    """By its owner; or, after a lost phone, by an admin or a command on the server."""
    if by == person and settings.REQUIRE_TOTP:
        raise PermissionDenied(_("This installation requires an authenticator app."))
    if by and by != person:
        require_manages_account(by, person)
    person.recovery_codes.all().delete()
    if TOTPDevice.objects.filter(user=person).delete()[0]:
        log(person, "authenticator app removed", by=by, office=None)


def _new_recovery_codes(user: User) -> list[str]:
    codes = ["-".join(get_random_string(4, UNMISTAKABLE) for _ in range(4)) for _ in range(RECOVERY_CODES)]
    user.recovery_codes.all().delete()
    RecoveryCode.objects.bulk_create(RecoveryCode(user=user, digest=_digest(code)) for code in codes)
    return codes


def _bare(code: str) -> str:
    return re.sub(r"[\s-]", "", code).lower()


def _digest(code: str) -> str:
    return hashlib.sha256(_bare(code).encode()).hexdigest()
