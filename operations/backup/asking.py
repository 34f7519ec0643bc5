"""Opening a backup at the command line, whether or not it is under a passphrase."""

import getpass
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings

from operations.backup import BackupError, locking

VARIABLE = "SAMAYOJAN_BACKUP_PASSPHRASE"


@contextmanager
def unlocked(path: Path) -> Iterator[Path]:
    if not locking.is_locked(path):
        yield path
        return
    if not (os.environ.get(VARIABLE) or sys.stdin.isatty()):
        raise BackupError(f"{path} is under a passphrase. Run this in a terminal, or give it in {VARIABLE}.")
    passphrase = os.environ.get(VARIABLE) or getpass.getpass("The backup's passphrase: ")
    with tempfile.NamedTemporaryFile(dir=settings.DATA_DIR, prefix=".unfinished-") as plain:
        locking.unlock(path, passphrase, plain)
        yield Path(plain.name)
