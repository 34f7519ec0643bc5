"""Trusted authorities, their revocation lists, and the timestamp server. They bind new signatures only."""

from contextlib import suppress
from urllib.parse import urlsplit

from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.audit import delete_record, save_record
from accounts.directory import is_senior_admin
from accounts.models import User
from accounts.services.locking import lock_people
from billing.hashing import sha256
from billing.models import RevocationList, TimestampServer, TrustedAuthority
from billing.signing.certificates import common_name, der, fingerprint, issued_by
from billing.signing.signature import NoTimestamp
from billing.signing.trust import is_authority, published_by, read_certificates, read_revocations

MOST_AUTHORITIES = 200


def require_trust_keeper(user: User) -> None:
    if not is_senior_admin(user):
        raise PermissionDenied(
            _("This applies to every office, so only an admin of the highest office can do it.")
        )


@transaction.atomic
def load_trust_file(*, content: bytes, by: User) -> str:
    """Authorities' certificates, or a revocation list. Says what was loaded."""
    require_trust_keeper(by)
    lock_people()
    if b"PRIVATE KEY" in content:
        raise _refused(_("This file holds a private key. Load the authority's certificate alone."))
    with suppress(ValueError):
        return _load_revocations(read_revocations(content), by)
    try:
        certificates = read_certificates(content)
    except ValueError:
        raise _refused(
            _("This is neither a certificate (.cer, .pem, .p7b) nor a revocation list (.crl).")
        ) from None
    return _load_authorities(certificates, by)


@transaction.atomic
def remove_authority(*, authority: TrustedAuthority, by: User) -> None:
    require_trust_keeper(by)
    lock_people()
    for other in TrustedAuthority.objects.filter(is_root=False):
        if issued_by(other.certificate, authority.certificate):
            raise ValidationError(_("“%s” comes under it. Remove that one first.") % other.name)
    delete_record(authority, by=by, office=None)


def name_timestamp_server(*, url: str, by: User) -> None:
    """It must give a valid timestamp now. A blank address means none."""
    from billing.signing.pades import run_apart
    from billing.signing.timestamps import Server

    require_trust_keeper(by)
    if url:
        if not _is_web_address(url):
            raise ValidationError(
                {"url": _("Give an address that begins http:// or https://, with no password.")}
            )
        try:
            run_apart(Server(url).try_out())
        except NoTimestamp as fault:
            raise ValidationError({"url": str(fault)}) from None
    server = TimestampServer.objects.first() or TimestampServer()
    server.url, server.fault = url, ""
    save_record(server, by=by, office=None)


def _is_web_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        plain = url.isascii() and url.isprintable() and " " not in url and "@" not in parts.netloc
        return bool(plain and parts.scheme in ("http", "https") and parts.hostname and parts.port != 0)
    except ValueError:
        return False


def _load_authorities(certificates: list[x509.Certificate], by: User) -> str:
    known = [one.certificate for one in TrustedAuthority.objects.all()]
    new = [one for one in dict.fromkeys(certificates) if one not in known]
    if len(known) + len(new) > MOST_AUTHORITIES:
        raise _refused(_("Up to %s authorities can be loaded.") % MOST_AUTHORITIES)
    if person := next((one for one in new if not is_authority(one)), None):
        raise _refused(
            _("The certificate of “%s” is not a certifying authority's.") % common_name(person.subject)
        )
    count = len(new)
    while new:  # Each after its issuer, whatever their order in the file.
        one = next((one for one in new if any(issued_by(one, issuer) for issuer in [one, *known])), None)
        if one is None:
            raise _refused(
                _("“%(name)s” comes under “%(issuer)s”. Load that authority's certificate first.")
                % {"name": common_name(new[0].subject), "issuer": common_name(new[0].issuer)}
            )
        authority = TrustedAuthority(
            name=common_name(one.subject)[:300],
            fingerprint=fingerprint(one),
            is_root=issued_by(one, one),
            certificate_der=der(one),
        )
        save_record(authority, by=by, office=None)
        known.append(one)
        new.remove(one)
    return _("Authorities added: %s.") % count


def _load_revocations(revocations: x509.CertificateRevocationList, by: User) -> str:
    name = common_name(revocations.issuer)
    # A renewed authority can have two certificates for one key.
    authorities = [
        one for one in TrustedAuthority.objects.all() if published_by(revocations, one.certificate)
    ]
    if not authorities:
        raise _refused(
            _("This list is not signed by a loaded authority. Load the certificate of “%s” first.") % name
        )
    scope = b"".join(
        b"delta" if isinstance(one.value, x509.DeltaCRLIndicator) else one.value.public_bytes()
        for one in revocations.extensions
        if isinstance(one.value, x509.DeltaCRLIndicator | x509.IssuingDistributionPoint)
    )
    for authority in authorities:
        place = {"authority": authority, "part": sha256(scope) if scope else ""}
        stored = RevocationList.objects.filter(**place).first() or RevocationList(**place)
        if stored.pk and stored.issued_at > revocations.last_update_utc:
            raise _refused(_("A later list of “%s” is loaded already.") % name)
        stored.issued_at, stored.next_due = revocations.last_update_utc, revocations.next_update_utc
        stored.count, stored.content = len(revocations), revocations.public_bytes(Encoding.DER)
        save_record(stored, by=by, office=None)
    return _("The list of “%(name)s” is loaded. Certificates revoked: %(count)s.") % {
        "name": name,
        "count": len(revocations),
    }


def _refused(why: str) -> ValidationError:
    return ValidationError({"file": why})
