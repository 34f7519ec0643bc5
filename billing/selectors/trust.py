from collections.abc import Iterable

from cryptography import x509
from django.utils import timezone
from django.utils.translation import gettext as _

from billing.models import RevocationList, TimestampServer, TrustedAuthority
from billing.signing.certificates import common_name, fingerprint
from billing.signing.trust import path_to_trust, read_revocations, revoked_on
from common.periods import show_day


def why_distrusted(certificate: x509.Certificate, others: Iterable[x509.Certificate] = ()) -> str:
    """Why a token's certificate cannot sign today, if so. Until a root is loaded, any issuer will do."""
    loaded = list(TrustedAuthority.objects.all())
    if not loaded:
        return ""
    roots, under = ([one.certificate for one in loaded if one.is_root == root] for root in (True, False))
    path = path_to_trust(certificate, roots, [*under, *others], timezone.now())
    if not path:
        return _(
            "This certificate is from “%s”, which is not an authority that this installation trusts today. "
            "If it is a licensed one, ask the admin to load its certificate."
        ) % common_name(certificate.issuer)
    for stored in RevocationList.objects.filter(authority__fingerprint__in=[fingerprint(c) for c in path]):
        revocations = read_revocations(bytes(stored.content))
        for one in path:
            if when := revoked_on(one, revocations):
                return _("The certificate of “%(name)s” was revoked on %(day)s.") % {
                    "name": common_name(one.subject),
                    "day": show_day(timezone.localdate(when)),
                }
    return ""


def timestamp_url() -> str:
    return TimestampServer.objects.values_list("url", flat=True).first() or ""
