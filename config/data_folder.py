"""The folder that holds one installation's database and secret key."""

import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO


def data_folder() -> Path:
    """Outside the code by default, so that neither an upgrade nor `git clean` can touch a record."""
    if named := os.environ.get("SAMAYOJAN_DATA"):
        return Path(named).expanduser().resolve()
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "samayojan"


def secret_key(folder: Path) -> str:
    """The installation's secret key, generated on first use."""
    path = folder / "secret_key"
    try:
        if not path.exists():
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Another process, starting with us, may get there first.
            with suppress(FileExistsError), whole_file(path, replace=False) as draft:
                draft.write(secrets.token_urlsafe(50).encode())
        return path.read_text().strip()
    except OSError as error:
        raise SystemExit(f"The data folder {folder} cannot be used: {error.strerror}.") from error


def replace_secret_key(folder: Path, key: str) -> None:
    with whole_file(folder / "secret_key", replace=True) as draft:
        draft.write(key.encode())


@contextmanager
def whole_file(path: Path, *, replace: bool) -> Iterator[IO[bytes]]:
    """Write a file that only its owner can read, and that appears complete or not at all."""
    handle, name = tempfile.mkstemp(dir=path.parent, prefix=".unfinished-")
    try:
        with open(handle, "w+b") as draft:
            yield draft
            draft.flush()
            os.fsync(handle)
        (os.replace if replace else os.link)(name, path)
    finally:
        Path(name).unlink(missing_ok=True)
