"""Officers' keys and token certificates, and the authority that issues the keys."""

from datetime import timedelta

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import log
from accounts.mail import send_email
from accounts.models import APPROVING_ROLES, Posting, User
from accounts.selectors import require_vouched
from accounts.services.locking import lock_people
from billing.models import Authority, SigningKey
from billing.selectors.keys import lapse_of, unlocked, usable_key
from billing.selectors.trust import why_distrusted
from billing.signing import certificates
from billing.signing.certificates import Identity
from billing.signing.vault import RANDOM_SECRET_COST, WrongSecret, lock_key, unlock_key
from common.clock import require_right_clock
from common.periods import show_day

SHORTEST_PASSPHRASE = 10
MOST_TRIES, PAUSE = 5, timedelta(minutes=15)


def open_authority() -> Identity:
    if not Authority.objects.exists():
        new_authority(number=1)
    return unlocked(Authority.objects.latest("pk"))


def new_authority(*, number: int) -> None:
    require_right_clock()
    new = certificates.new_authority(timezone.now())
    values = {
        "certificate_der": certificates.der(new.certificate),
        "locked_key": lock_key(new.key, settings.SECRET_KEY, RANDOM_SECRET_COST),
    }
    Authority.objects.get_or_create(values, pk=number)


def signing_postings(user: User) -> list[Posting]:
    """Raises PermissionDenied for one who approves nothing."""
    if postings := list(Posting.objects.current().filter(user=user, role__in=APPROVING_ROLES).order_by("pk")):
        return postings
    raise PermissionDenied(_("Only an officer who approves bills has a signature."))


def create_key(*, passphrase: str, by: User) -> SigningKey:
    """Any earlier key is retired."""
    postings = signing_postings(by)
    require_vouched(by)
    if len(passphrase) < SHORTEST_PASSPHRASE:
        raise ValidationError({"passphrase": _("Use at least %s characters.") % SHORTEST_PASSPHRASE})
    if by.check_password(passphrase):
        raise ValidationError({"passphrase": _("Choose something other than your password.")})
    new = certificates.issue(open_authority(), str(by), certificates.OFFICER_UNIT, timezone.now())
    substantive = [posting for posting in postings if not posting.acting]
    key = SigningKey(
        user=by,
        kind=SigningKey.Kind.KEY,
        certificate_der=certificates.der(new.certificate),
        locked_key=lock_key(new.key, passphrase, settings.PASSPHRASE_COST),
        postings=[posting.pk for posting in substantive or postings],
    )
    return _put_in_use(key)


def register_token(*, certificate: bytes, by: User) -> SigningKey:
    signing_postings(by)
    require_vouched(by)
    if fault := _unfit(certificate):
        raise ValidationError({"certificate": fault})
    read = certificates.read_certificate(certificate)
    return _put_in_use(
        SigningKey(user=by, kind=SigningKey.Kind.TOKEN, certificate_der=certificates.der(read))
    )


@transaction.atomic
def retire_key(*, key: SigningKey, why: str, by: User | None) -> None:
    """By its owner, or by the worker when it has lapsed."""
    if by and by.pk != key.user_id:
        raise PermissionDenied(_("Only its owner can retire a key."))
    require_right_clock()
    in_use = SigningKey.objects.filter(pk=key.pk, retired_at=None)
    if in_use.update(retired_at=timezone.now(), retired_why=why, locked_key=b""):
        _log(key, "retired", by, why)


def unlock(user: User, passphrase: str) -> tuple[SigningKey, Identity]:
    """Call this outside the signature's transaction, so that a wrong try stays counted."""
    require_right_clock()
    key = usable_key(user)
    if key is None:
        raise ValidationError(_("You have no signing key in use. Make one first."), code="no_key")
    _count_try(key)
    try:
        private = unlock_key(bytes(key.locked_key), passphrase)
    except WrongSecret:
        _log(key, "wrong passphrase", user)
        raise ValidationError({"passphrase": _("That is not your signing passphrase.")}) from None
    SigningKey.objects.filter(pk=key.pk).update(tries=0)
    return key, Identity(private, key.certificate, Authority.objects.latest("pk").certificate)


@transaction.atomic
def _count_try(key: SigningKey) -> None:
    """Before the try, so that many at once cannot pass the limit."""
    stored, now = SigningKey.objects.select_for_update().get(pk=key.pk), timezone.now()
    tries = stored.tries if stored.last_try and now - stored.last_try < PAUSE else 0
    if tries >= MOST_TRIES:
        raise ValidationError(_("The passphrase was wrong too often. Try again in 15 minutes."))
    SigningKey.objects.filter(pk=key.pk).update(tries=tries + 1, last_try=now)


def _unfit(content: bytes) -> str:
    if b"PRIVATE KEY" in content:
        return _("This file holds a private key. Export the certificate alone, as a .cer or .pem file.")
    try:
        certificate = certificates.read_certificate(content)
    except ValueError:
        return _("This is not a certificate. Export it from your token's program as a .cer or .pem file.")
    if not certificates.valid_at(certificate, timezone.now()):
        return _("This certificate is valid only from %(start)s to %(end)s.") % {
            "start": show_day(timezone.localdate(certificate.not_valid_before_utc)),
            "end": show_day(certificate.not_valid_after_utc.date()),
        }
    if not certificates.can_sign(certificate):
        return _("This certificate is not for signing. Export your token's signing certificate.")
    if any(certificates.issued_by(certificate, ours.certificate) for ours in Authority.objects.all()):
        return _("This certificate is one of Samayojan's own, not a token's.")
    return why_distrusted(certificate)


@transaction.atomic
def _put_in_use(key: SigningKey) -> SigningKey:
    require_right_clock()
    lock_people()
    key.fingerprint, key.made_at = certificates.fingerprint(key.certificate), timezone.now()
    if SigningKey.objects.filter(fingerprint=key.fingerprint).exclude(user=key.user).exists():
        raise ValidationError({"certificate": _("This certificate is registered to someone else.")})
    for old in key.user.signing_keys.filter(kind=key.kind, retired_at=None):
        retire_key(key=old, why=lapse_of(old) or _("Replaced by a new one"), by=key.user)
    key.save()
    _log(key, "put in use", key.user)
    send_email(
        [key.user],
        subject=_("A new signature was set up in your name"),
        body=_("If it was not you, retire it, change your password and tell the Executive Engineer."),
        path=reverse("billing:signing_key"),
    )
    return key


def _log(key: SigningKey, action: str, by: User | None, why: str = "") -> None:
    posting = Posting.objects.current().filter(user=key.user).last() or key.user.postings.last()
    changes = [("certificate (SHA-256)", "", key.fingerprint), *([("reason", "", why)] if why else [])]
    log(key, action, by=by, office=posting.office if posting else None, part_of=key.user, changes=changes)
