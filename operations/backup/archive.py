"""The backup file: a ZIP of `manifest.json` and, for each table, one JSON array a row.

Its last 64 bytes, which ZIP tools show as a comment, are the SHA-256 of all that comes before them.
"""

import base64
import hashlib
import json
import os
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import IO, Any
from uuid import UUID

from pydantic import BaseModel, ValidationError

from config.data_folder import whole_file
from operations.backup import BackupError

FORMAT = 1
DIGEST_LENGTH = 64
MANIFEST = "manifest.json"


class Table(BaseModel):
    columns: list[str]
    rows: int
    last_id: int | None  # The highest ever given out: a deleted row's id lives on in the audit trail.


class Manifest(BaseModel):
    format: int = FORMAT
    version: str
    taken_at: datetime
    secret_key: str
    migrations: list[tuple[str, str]]
    tables: dict[str, Table]


class Archive:
    def __init__(self, contents: zipfile.ZipFile) -> None:
        self._contents = contents

    def write_rows(self, table: str, rows: Iterable[Sequence[object]]) -> int:
        count = 0
        with self._contents.open(f"tables/{table}.jsonl", "w", force_zip64=True) as member:
            for row in rows:
                member.write(json.dumps(row, default=_as_text).encode() + b"\n")
                count += 1
        return count

    def read_rows(self, table: str) -> Iterator[list[Any]]:
        with self._contents.open(f"tables/{table}.jsonl") as member:
            yield from map(json.loads, member)

    def write_manifest(self, manifest: Manifest) -> None:
        self._contents.writestr(MANIFEST, manifest.model_dump_json(indent=1))

    def read_manifest(self) -> Manifest:
        try:
            manifest = Manifest.model_validate_json(self._contents.read(MANIFEST))
            if manifest.format <= FORMAT:
                return manifest
        except (KeyError, ValidationError):
            pass
        raise BackupError("This version cannot read that backup. Upgrade Samayojan, then restore it.")


@contextmanager
def writing(path: Path) -> Iterator[Archive]:
    with whole_file(path, replace=True) as file:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as contents:
            contents.comment = bytes(DIGEST_LENGTH)
            yield Archive(contents)
        file.write(_digest(file))


@contextmanager
def reading(path: Path) -> Iterator[Archive]:
    with path.open("rb") as file:
        if _digest(file) != file.read() or not zipfile.is_zipfile(file):
            raise BackupError(f"{path} is damaged, or is not a Samayojan backup. Nothing was restored.")
        with zipfile.ZipFile(file) as contents:
            yield Archive(contents)


def reads_back(path: Path, written: Manifest) -> bool:
    """Whether the disk gives back the digest, the manifest, and every row of every table."""
    if hasattr(os, "posix_fadvise"):  # Or we would read only the system's copy in memory.
        with path.open("rb") as raw:
            os.posix_fadvise(raw.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    try:
        with reading(path) as file:
            return file.read_manifest() == written and all(
                sum(len(row) == len(table.columns) for row in file.read_rows(name)) == table.rows
                for name, table in written.tables.items()
            )
    except (BackupError, KeyError, ValueError, zipfile.BadZipFile, zlib.error):
        return False


def _digest(file: IO[bytes]) -> bytes:
    """Leaves the file at the place where the digest belongs."""
    left = max(file.seek(0, os.SEEK_END) - DIGEST_LENGTH, 0)
    file.seek(0)
    digest = hashlib.sha256()
    while block := file.read(min(left, 2**20)):
        digest.update(block)
        left -= len(block)
    return digest.hexdigest().encode()


def _as_text(value: object) -> str:
    """As each field's `to_python` reads it back. Django's own encoder would drop the microseconds."""
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, Decimal | UUID | timedelta):
        return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}")
