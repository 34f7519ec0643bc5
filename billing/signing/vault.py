"""Private keys at rest: AES-GCM, under a key that scrypt draws from a passphrase or the secret key."""

import os
import unicodedata

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ec import EllipticCurvePrivateKey
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.kdf.scrypt import Scrypt

RANDOM_SECRET_COST = 1  # The installation's secret key is too long to guess, so it needs no slowing.


class WrongSecret(Exception):
    pass


def key_bytes(key: EllipticCurvePrivateKey) -> bytes:
    return key.private_bytes(
        serialization.Encoding.DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )


def lock_key(key: EllipticCurvePrivateKey, secret: str, cost: int) -> bytes:
    """`cost` is the base-2 logarithm of scrypt's N. It is kept with the key, so that it can be raised."""
    salt, nonce = os.urandom(16), os.urandom(12)
    return bytes([cost]) + salt + nonce + _cipher(secret, salt, cost).encrypt(nonce, key_bytes(key), None)


def unlock_key(locked: bytes, secret: str) -> EllipticCurvePrivateKey:
    try:
        plain = _cipher(secret, locked[1:17], locked[0]).decrypt(locked[17:29], locked[29:], None)
    except (InvalidTag, IndexError, ValueError):
        raise WrongSecret from None
    key = serialization.load_der_private_key(plain, password=None)
    assert isinstance(key, EllipticCurvePrivateKey)
    return key


def _cipher(secret: str, salt: bytes, cost: int) -> AESGCM:
    # Two keyboards can spell one Indian word with different code points.
    typed = unicodedata.normalize("NFKC", secret).encode()
    return AESGCM(Scrypt(salt, length=32, n=2**cost, r=8, p=2).derive(typed))
