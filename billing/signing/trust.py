"""Whether a certificate comes from a trusted authority, and whether it is revoked. Nothing is fetched."""

from collections.abc import Iterable
from datetime import datetime

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives.serialization import pkcs7

from billing.signing.certificates import der, read_certificate


def read_certificates(content: bytes) -> list[x509.Certificate]:
    """One certificate, several in PEM, or a .p7b chain. Raises ValueError."""
    try:
        if b"-----BEGIN PKCS7" in content:
            found = pkcs7.load_pem_pkcs7_certificates(content)
        elif b"-----BEGIN" in content:
            found = x509.load_pem_x509_certificates(content)
        else:
            try:
                return [read_certificate(content)]
            except ValueError:
                found = pkcs7.load_der_pkcs7_certificates(content)
    except (x509.InvalidVersion, UnsupportedAlgorithm) as fault:
        raise ValueError(fault) from None
    return [read_certificate(der(certificate)) for certificate in found]


def read_revocations(content: bytes) -> x509.CertificateRevocationList:
    """PEM or DER. Raises ValueError."""
    try:
        found = (x509.load_pem_x509_crl if b"-----BEGIN" in content[:200] else x509.load_der_x509_crl)(
            content
        )
        _ = found.issuer, found.extensions  # These are parsed only when first asked for.
    except (x509.InvalidVersion, x509.DuplicateExtension, TypeError) as fault:
        raise ValueError(fault) from None
    return found


def is_authority(certificate: x509.Certificate) -> bool:
    try:
        return certificate.extensions.get_extension_for_class(x509.BasicConstraints).value.ca
    except x509.ExtensionNotFound:
        return False


def published_by(revocations: x509.CertificateRevocationList, authority: x509.Certificate) -> bool:
    try:
        return revocations.issuer == authority.subject and revocations.is_signature_valid(
            authority.public_key()  # type: ignore[arg-type]
        )
    except (TypeError, UnsupportedAlgorithm):
        return False


def path_to_trust(
    certificate: x509.Certificate,
    trusted: Iterable[x509.Certificate],
    others: Iterable[x509.Certificate],
    at: datetime,
) -> list[x509.Certificate]:
    """From a trusted certificate down to this one, all valid at that time. Empty if there is no such path."""
    from asn1crypto.x509 import Certificate
    from pyhanko_certvalidator import CertificateValidator, ValidationContext
    from pyhanko_certvalidator.errors import PathError, ValidationError

    from billing.signing.pades import run_apart

    trusted, others = list(trusted), list(others)
    if certificate in trusted:
        return [certificate]
    roots = [Certificate.load(der(one)) for one in trusted if is_authority(one)]
    context = ValidationContext(trust_roots=roots, moment=at, allow_fetching=False)
    between = [Certificate.load(der(one)) for one in others]
    try:
        validator = CertificateValidator(Certificate.load(der(certificate)), between, context)
        path = run_apart(validator.async_validate_path())
    except (PathError, ValidationError, InvalidSignature, ValueError):
        return []
    return [read_certificate(one.dump()) for one in path.iter_certs(include_root=True)]


def revoked_on(certificate: x509.Certificate, revocations: x509.CertificateRevocationList) -> datetime | None:
    """A list that is out of date still counts: what it revokes stays revoked."""
    if revocations.issuer != certificate.issuer:
        return None
    entry = revocations.get_revoked_certificate_by_serial_number(certificate.serial_number)
    released = x509.CRLReason(x509.ReasonFlags.remove_from_crl)
    if entry is None or any(extension.value == released for extension in entry.extensions):
        return None
    return entry.revocation_date_utc
