"""Bringing the database up to the code, before any command uses it."""

import hashlib
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import OperationalError, connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from config import __version__
from config.data_folder import withdraw_generated_key
from operations.backup.schema import Schema, applied_migrations
from operations.launch import one_at_a_time, say
from operations.models import Installation
from operations.secret_key import how_to_find_the_key, is_our_key, key_check, key_in_use
from operations.services.backup import write_backup
from operations.services.clock import note_run

logger = logging.getLogger("samayojan.upgrade")
ADVISORY_LOCK = int.from_bytes(b"samayojn")


def bring_up_to_date(*, any_key: bool = False) -> None:
    """`any_key` is for a command that signs nothing, and must work when the secret key is lost."""
    with _alone():
        applied = applied_migrations()
        if Schema(applied).is_from_a_later_version():
            raise CommandError("A later version of Samayojan has used this database. Install that version.")
        if not any_key:
            require_our_key()
        wanted = sorted(MigrationLoader(None).graph.leaf_nodes())
        release = hashlib.sha256(repr([__version__, wanted]).encode()).hexdigest()
        behind = not set(wanted).issubset(applied)
        if behind:
            back_up_before_migrating()
            say("Upgrading the database." if applied else "Creating the database.")
        if behind or not Installation.objects.filter(release=release).exists():
            call_command("migrate", interactive=False, verbosity=0)
            first = {"release": release, "key_check": key_check(key_in_use())}
            Installation.objects.update_or_create(defaults={"release": release}, create_defaults=first)
        with suppress(OperationalError):  # With the disk full, a backup to another disk must still work.
            if fault := note_run():
                logger.warning("%s Set the clock; or, if it is right, run confirm_clock DD-MM-YYYY.", fault)


def require_our_key() -> None:
    if not is_our_key(key_in_use()):
        withdraw_generated_key(settings.DATA_DIR)
        raise CommandError(how_to_find_the_key())


def require_installation() -> None:
    """A scheduled command that lacks the server's settings must not make an empty one, and work on that."""
    on_sqlite = connection.vendor == "sqlite"
    if (on_sqlite and not Path(connection.settings_dict["NAME"]).exists()) or not applied_migrations():
        where = settings.DATA_DIR if on_sqlite else "the database that DATABASE_URL names"
        raise CommandError(
            f"There is no installation in {where}, so nothing was done. "
            "Give this command the server's SAMAYOJAN_DATA and DATABASE_URL."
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
