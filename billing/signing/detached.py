"""Signing a step's hash, apart from any PDF: ECDSA with SHA-256, over the hash's hexadecimal digits."""

from cryptography import x509
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec

from billing.signing.certificates import Identity


def sign_hash(digest: str, officer: Identity) -> bytes:
    return officer.key.sign(digest.encode(), ec.ECDSA(hashes.SHA256()))


def hash_is_signed(digest: str, signature: bytes, certificate: x509.Certificate) -> bool:
    key = certificate.public_key()
    if not isinstance(key, ec.EllipticCurvePublicKey):
        return False
    try:
        key.verify(signature, digest.encode(), ec.ECDSA(hashes.SHA256()))
    except InvalidSignature:
        return False
    return True
