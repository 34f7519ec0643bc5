"""The folder that holds one installation's database and secret key."""

import os
import secrets
import tempfile
from pathlib import Path


def data_folder() -> Path:
    """Outside the code by default, so that neither an upgrade nor `git clean` can touch a record."""
    if named := os.environ.get("SAMAYOJAN_DATA"):
        return Path(named).expanduser().resolve()
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "samayojan"


def secret_key(folder: Path) -> str:
    """The installation's secret key, generated on first use."""
    path = folder / "secret_key"
    if not path.exists():
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            try:
                os.link(draft.name, path)
            except FileExistsError:
                return path.read_text()  # Another process, starting with us, got there first.
    return path.read_text()
