"""A backup under a passphrase: MAGIC, scrypt's cost, a salt and a nonce; then AES-256-GCM; then its tag."""

import os
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.kdf.scrypt import Scrypt

from operations.backup import BackupError

MAGIC = b"Samayojan locked backup 1\n"
SALT, NONCE, TAG, BLOCK = 16, 12, 16, 2**20
HEAD = len(MAGIC) + 1 + SALT + NONCE
HIGHEST_COST = 20


def is_locked(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(MAGIC)) == MAGIC


def locked(plain: IO[bytes], passphrase: str, cost: int) -> Iterator[bytes]:
    """A block at a time, since a backup may be larger than memory. Closes `plain`."""
    head = MAGIC + bytes([cost]) + os.urandom(SALT + NONCE)
    encryptor = _cipher(head, passphrase).encryptor()
    with plain:
        yield head
        while block := plain.read(BLOCK):
            yield encryptor.update(block)
    yield encryptor.finalize() + encryptor.tag


def unlock(path: Path, passphrase: str, into: IO[bytes]) -> None:
    """If it raises, what it wrote must not be used."""
    refusal = BackupError(f"That is not the passphrase of {path}, or the file is damaged.")
    with path.open("rb") as file:
        head, left = file.read(HEAD), path.stat().st_size - HEAD - TAG
        if left < 0 or not 1 <= head[len(MAGIC)] <= HIGHEST_COST:
            raise refusal
        decryptor = _cipher(head, passphrase).decryptor()
        while block := file.read(min(left, BLOCK)):
            into.write(decryptor.update(block))
            left -= len(block)
        try:
            into.write(decryptor.finalize_with_tag(file.read()))
        except InvalidTag:
            raise refusal from None
    into.flush()


def _cipher(head: bytes, passphrase: str) -> Cipher[modes.GCM]:
    cost, salt, nonce = head[len(MAGIC)], head[-SALT - NONCE : -NONCE], head[-NONCE:]
    typed = unicodedata.normalize("NFKC", passphrase).encode()
    return Cipher(
        algorithms.AES(Scrypt(salt, length=32, n=2**cost, r=8, p=2).derive(typed)), modes.GCM(nonce)
    )
