"""Making and reading certificates. No Django."""

import secrets
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import NameOID

SEAL_UNIT = "Office seal"
OFFICER_UNIT = "Officer"
# Some readers judge a certificate by today's date, so it must outlast the record. Retiring stops its use.
LIFE = timedelta(days=36_525)


class Identity(NamedTuple):
    key: ec.EllipticCurvePrivateKey
    certificate: x509.Certificate
    issuer: x509.Certificate


def new_authority(now: datetime) -> Identity:
    key = ec.generate_private_key(ec.SECP256R1())
    name = _name(f"Samayojan authority {secrets.token_hex(4)}", "Not a licensed certifying authority")
    builder = _builder(name, key, datetime(2000, 1, 1, tzinfo=UTC), now + 2 * LIFE, authority=True)
    certificate = builder.issuer_name(name).sign(key, hashes.SHA256())
    return Identity(key, certificate, certificate)


def issue(authority: Identity, name: str, unit: str, now: datetime) -> Identity:
    key = ec.generate_private_key(ec.SECP256R1())
    signed_by = x509.AuthorityKeyIdentifier.from_issuer_public_key(authority.key.public_key())
    builder = _builder(_name(name, unit), key, now - timedelta(days=1), now + LIFE, authority=False)
    builder = builder.issuer_name(authority.certificate.subject).add_extension(signed_by, critical=False)
    return Identity(key, builder.sign(authority.key, hashes.SHA256()), authority.certificate)


def read_certificate(content: bytes) -> x509.Certificate:
    """PEM or DER. Raises ValueError."""
    load = x509.load_pem_x509_certificate if b"-----BEGIN" in content else x509.load_der_x509_certificate
    try:
        certificate = load(content)
        # These are parsed only when first asked for.
        _ = certificate.subject, certificate.issuer, certificate.extensions, certificate.public_key()
    except (x509.InvalidVersion, x509.DuplicateExtension, UnsupportedAlgorithm, TypeError) as fault:
        raise ValueError(fault) from None
    return certificate


def der(certificate: x509.Certificate) -> bytes:
    return certificate.public_bytes(serialization.Encoding.DER)


def fingerprint(certificate: x509.Certificate) -> str:
    return certificate.fingerprint(hashes.SHA256()).hex()


def common_name(name: x509.Name) -> str:
    found = name.get_attributes_for_oid(NameOID.COMMON_NAME)
    return str(found[0].value) if found else name.rfc4514_string()


def is_seal(certificate: x509.Certificate) -> bool:
    units = certificate.subject.get_attributes_for_oid(NameOID.ORGANIZATIONAL_UNIT_NAME)
    return [unit.value for unit in units] == [SEAL_UNIT]


def issued_by(certificate: x509.Certificate, issuer: x509.Certificate) -> bool:
    try:
        certificate.verify_directly_issued_by(issuer)
    except (ValueError, TypeError, InvalidSignature, UnsupportedAlgorithm):
        return False
    return True


def issued_by_any(certificate: x509.Certificate, issuers: Iterable[x509.Certificate]) -> bool:
    return any(issued_by(certificate, issuer) for issuer in issuers)


def valid_at(certificate: x509.Certificate, moment: datetime) -> bool:
    return certificate.not_valid_before_utc <= moment <= certificate.not_valid_after_utc


def can_sign(certificate: x509.Certificate) -> bool:
    """A token often holds a second certificate, which is for encryption only."""
    try:
        usage = certificate.extensions.get_extension_for_class(x509.KeyUsage).value
    except x509.ExtensionNotFound:
        return True
    return usage.digital_signature or usage.content_commitment


def _name(common: str, unit: str) -> x509.Name:
    short = common.encode()[:64].decode(errors="ignore")  # X.509's limit; the signature has the whole name.
    return x509.Name(
        [
            x509.NameAttribute(NameOID.COUNTRY_NAME, "IN"),
            x509.NameAttribute(NameOID.ORGANIZATIONAL_UNIT_NAME, unit),
            x509.NameAttribute(NameOID.COMMON_NAME, short),
        ]
    )


def _builder(
    subject: x509.Name, key: ec.EllipticCurvePrivateKey, start: datetime, end: datetime, *, authority: bool
) -> x509.CertificateBuilder:
    usage = x509.KeyUsage(
        digital_signature=not authority,
        content_commitment=not authority,
        key_cert_sign=authority,
        crl_sign=authority,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        encipher_only=False,
        decipher_only=False,
    )
    return (
        x509.CertificateBuilder()
        .subject_name(subject)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(start)
        .not_valid_after(end)
        .add_extension(x509.BasicConstraints(authority, 0 if authority else None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
    )
