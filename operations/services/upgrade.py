"""Bringing the database up to the code, before any command uses it."""

import hashlib
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone
from django.utils.crypto import salted_hmac

from config import __version__
from operations.backup.schema import Schema, applied_migrations
from operations.launch import one_at_a_time, say
from operations.models import Installation
from operations.services.backup import write_backup

logger = logging.getLogger("samayojan.upgrade")
ADVISORY_LOCK = int.from_bytes(b"samayojn")


def bring_up_to_date() -> None:
    with _alone():
        applied = applied_migrations()
        if Schema(applied).is_from_a_later_version():
            raise CommandError("A later version of Samayojan has used this database. Install that version.")
        wanted = sorted(MigrationLoader(None).graph.leaf_nodes())
        release = hashlib.sha256(repr([__version__, wanted]).encode()).hexdigest()
        behind = not set(wanted).issubset(applied)
        if behind:
            back_up_before_migrating()
            say("Upgrading the database." if applied else "Creating the database.")
        if behind or not Installation.objects.filter(release=release).exists():
            call_command("migrate", interactive=False, verbosity=0)
            Installation.objects.update_or_create(
                defaults={"release": release}, create_defaults={"release": release, "key_check": _key_check()}
            )
        if not Installation.objects.filter(key_check=_key_check()).exists():
            logger.warning(
                "%s is not the secret key that this database was set up with, so bills cannot be signed. "
                "Copy that file from the installation's first data folder.",
                settings.DATA_DIR / "secret_key",
            )


def back_up_before_migrating() -> None:
    """For SQLite. A PostgreSQL server has an administrator, who chooses where so large a file goes."""
    if connection.vendor != "sqlite" or not applied_migrations():
        return
    folder = settings.DATA_DIR / "backups"
    folder.mkdir(mode=0o700, exist_ok=True)
    path = folder / f"before-migrating-{timezone.localtime():%Y-%m-%d-%H%M%S}.zip"
    say(f"Backing up to {path}.")
    write_backup(path=path)


def _key_check() -> str:
    return salted_hmac("operations.key_check", "", algorithm="sha256").hexdigest()


@contextmanager
def _alone() -> Iterator[None]:
    """Of processes that start together, on any machine, one migrates and the rest wait."""
    if connection.vendor == "sqlite":
        with one_at_a_time(settings.DATA_DIR / "upgrade.lock"):
            file = Path(connection.settings_dict["NAME"])
            if not file.exists():
                file.touch(mode=0o600)  # SQLite would let every user of the machine read it.
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [ADVISORY_LOCK])
    try:
        yield
    finally:
        connection.close()  # Frees the lock, even if the connection is broken.
