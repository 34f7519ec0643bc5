from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from cryptography import x509


class Timestamp(NamedTuple):
    at: datetime
    certificate: x509.Certificate  # The server's.


@dataclass(frozen=True)
class Signature:
    field: str
    name: str
    at: datetime
    certificate: x509.Certificate
    others: list[x509.Certificate]  # Such as its issuer's.
    length: int  # Of the file that it signed.
    timestamp: Timestamp | None = None  # Its own, or the next one on the whole document.


class BadSignature(Exception):
    """Its message says what is wrong, in a sentence."""


class NoTimestamp(Exception):
    """Its message says why, in a sentence."""
