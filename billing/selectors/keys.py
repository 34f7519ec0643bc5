from cryptography import x509
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Posting, User
from billing.models import Authority, SigningKey
from billing.signing.certificates import Identity, valid_at
from billing.signing.vault import WrongSecret, unlock_key


def usable_key(user: User, kind: str = SigningKey.Kind.KEY) -> SigningKey | None:
    key = user.signing_keys.filter(kind=kind, retired_at=None).first()
    return key if key and not lapse_of(key) else None


def lapse_of(key: SigningKey) -> str:
    """Why a key that is not yet retired can no longer sign, if so."""
    if not valid_at(key.certificate, timezone.now()):
        return _("The certificate is out of date")
    if (
        key.kind == SigningKey.Kind.KEY
        and not Posting.objects.unfinished().filter(pk__in=key.postings).exists()
    ):
        return _("Transferred, or the posting ended")
    return ""


def our_certificates() -> list[x509.Certificate]:
    """Of the authority that signs now, which is last, and of any whose secret key was lost."""
    return [authority.certificate for authority in Authority.objects.order_by("pk")]


def unlocked(authority: Authority) -> Identity:
    try:
        key = unlock_key(bytes(authority.locked_key), settings.SECRET_KEY)
    except WrongSecret:
        raise ValidationError(
            _(
                "The signing authority does not open with this installation's secret key. "
                "Put back the data folder's own secret_key file, or restore a backup."
            )
        ) from None
    return Identity(key, authority.certificate, authority.certificate)


def can_sign(user: User) -> bool:
    return any(not lapse_of(key) for key in user.signing_keys.filter(retired_at=None))
