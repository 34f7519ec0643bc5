"""The folder that holds one installation's database and secret key."""

import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

DATABASE_FILE, KEY_FILE, KEY_VARIABLE = "samayojan.sqlite3", "secret_key", "SAMAYOJAN_SECRET_KEY"
SHORTEST_KEY = 32
_generated: set[str] = set()


def data_folder() -> Path:
    """Outside the code by default, so that neither an upgrade nor `git clean` can touch a record."""
    if named := os.environ.get("SAMAYOJAN_DATA"):
        return Path(named).expanduser().resolve()
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "samayojan"


def secret_key(folder: Path) -> str:
    """Generated on first use. Empty if the folder has a database and no key: a new one would not fit it."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        in_use = (folder / DATABASE_FILE).exists() and not os.environ.get("DATABASE_URL")
        if not (in_use or stored_key(folder)):
            # Another process, starting with us, may get there first.
            with suppress(FileExistsError), whole_file(folder / KEY_FILE, replace=False) as draft:
                _generated.add(key := new_key())
                draft.write(key.encode())
        return stored_key(folder)
    except OSError as error:
        raise SystemExit(f"The data folder {folder} cannot be used: {error.strerror}.") from error


def stored_key(folder: Path) -> str:
    try:
        return key_in_environment() or (folder / KEY_FILE).read_text(errors="replace").strip()
    except FileNotFoundError:
        return ""


def key_in_environment() -> str:
    key = os.environ.get(KEY_VARIABLE, "").strip()
    if 0 < len(key) < SHORTEST_KEY:
        raise SystemExit(f"{KEY_VARIABLE} must have at least {SHORTEST_KEY} random characters.")
    return key


def new_key() -> str:
    return secrets.token_urlsafe(50)


def withdraw_generated_key(folder: Path) -> None:
    """Whether a PostgreSQL database is new is known only after this process has made a key for it."""
    if stored_key(folder) in _generated:
        (folder / KEY_FILE).unlink(missing_ok=True)


def replace_secret_key(folder: Path, key: str) -> None:
    with whole_file(folder / KEY_FILE, replace=True) as draft:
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
