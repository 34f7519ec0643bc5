from dataclasses import dataclass
from datetime import datetime

from cryptography import x509


@dataclass(frozen=True)
class Signature:
    field: str
    name: str
    at: datetime
    certificate: x509.Certificate
    others: list[x509.Certificate]  # Such as its issuer's.
    length: int  # Of the file that it signed.


class BadSignature(Exception):
    """Its message says what is wrong, in a sentence."""
