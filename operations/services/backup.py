"""Taking a backup, and restoring one."""

import secrets
from pathlib import Path

from django.conf import settings
from django.contrib.contenttypes.models import ContentType
from django.core.management import call_command
from django.db import DataError, IntegrityError, connection, transaction
from django.db.models import Model
from django.utils import timezone

from config import __version__
from config.data_folder import KEY_VARIABLE, key_in_environment, replace_secret_key
from operations.backup import BackupError, archive, rows
from operations.backup.archive import Archive, Manifest, Table
from operations.backup.schema import Schema, applied_migrations
from operations.models import Backup
from operations.secret_key import is_our_key, key_in_use

# What belongs to running processes. An unfinished job is backed up, and the next worker queues it again.
NOT_BACKED_UP = {
    "common.clock",
    "common.heartbeat",
    "common.sweepturn",
    "common.unsentmail",
    "django_tasks_database.dbtaskresult",
    "operations.installation",
    "sessions.session",
}
# What an installation holds before anyone has used it.
NOT_RECORDS = NOT_BACKED_UP | {
    "auth.permission",
    "contenttypes.contenttype",
    "indices.series",
    "indices.part",
    "operations.backup",
}


def write_backup(*, path: Path) -> Manifest:
    """Works on a database that is yet to be migrated, too."""
    with archive.writing(path) as file, rows.snapshot():
        migrations = applied_migrations()
        manifest = Manifest(
            version=__version__,
            taken_at=timezone.now(),
            secret_key=key_in_use(),
            migrations=migrations,
            tables={},
        )
        for name, model in Schema(migrations).models().items():
            if model._meta.label_lower not in NOT_BACKED_UP:
                manifest.tables[name] = Table(
                    columns=list(rows.columns_of(model)),
                    rows=file.write_rows(name, rows.read(model)),
                    last_id=rows.last_id(model),
                )
        file.write_manifest(manifest)
    return manifest


def write_proven_backup(*, path: Path) -> Manifest:
    """It takes its name, and the place of any older file, only once it has been read back."""
    if not is_our_key(key_in_use()):
        raise BackupError("This is not the database's secret key, so a backup would be of no use.")
    draft = path.with_name(f".unfinished-{secrets.token_hex(8)}")
    try:
        manifest = write_backup(path=draft)
        if not archive.reads_back(draft, manifest):
            raise BackupError(f"The backup did not read back as it was written. Check the disk of {path}.")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    return manifest


def note_backup(*, path: Path, manifest: Manifest, proven: bool = False, nightly: bool = False) -> None:
    where, size = str(path.resolve()), path.stat().st_size
    Backup.objects.create(at=manifest.taken_at, path=where, size=size, proven=proven, nightly=nightly)


def restore_backup(*, path: Path, copy_of: Path | None = None) -> Manifest:
    """All in one transaction: a restore that fails or is killed leaves the installation empty.

    `copy_of` is the file under a passphrase from which `path` was unlocked.
    """
    with archive.reading(path) as file:
        manifest = file.read_manifest()
        then = Schema(manifest.migrations)
        if then.is_from_a_later_version():
            raise BackupError(f"This backup is from a later Samayojan ({manifest.version}). Upgrade first.")
        if key_in_environment() not in ("", manifest.secret_key):
            raise BackupError(f"{KEY_VARIABLE} is not this backup's secret key. Unset it, then restore.")
        # SQLite alters tables only with its foreign keys off, and cannot turn them off in a transaction.
        with connection.constraint_checks_disabled(), transaction.atomic():
            now = Schema(applied_migrations())
            _refuse_to_overwrite(now)
            now.drop()
            then.create()
            _fill(then.models(), manifest, file)
            ContentType.objects.clear_cache()
            settings.SECRET_KEY = manifest.secret_key
            call_command("migrate", interactive=False, verbosity=0)
            note_backup(path=copy_of or path, manifest=manifest, proven=True)
            # Before the commit: the wrong key harms no empty installation, but would lock a full one.
            if not key_in_environment():
                replace_secret_key(settings.DATA_DIR, manifest.secret_key)
    return manifest


def _refuse_to_overwrite(schema: Schema) -> None:
    held = [
        str(model._meta.verbose_name)
        for model in schema.models().values()
        if model._meta.label_lower not in NOT_RECORDS and model._base_manager.exists()
    ]
    if held:
        raise BackupError(
            f"Nothing was restored: this installation is not empty (it has {', '.join(held[:4])} records). "
            "Point SAMAYOJAN_DATA at a new folder, and DATABASE_URL, if you use it, at a new database."
        )


def _fill(models: dict[str, type[Model]], manifest: Manifest, file: Archive) -> None:
    if connection.vendor == "postgresql":
        connection.cursor().execute("SET CONSTRAINTS ALL DEFERRED")  # Migrations turn some to immediate.
    for name, table in manifest.tables.items():
        model = models.get(name)
        if model is None or set(table.columns) != set(rows.columns_of(model)):
            raise BackupError(f"The backup's table {name} does not match this version's migrations.")
        rows.clear(model)  # Of any rows that a migration put there: the backup has them too.
        try:
            count = rows.write(model, table.columns, file.read_rows(name))
        except (DataError, IntegrityError) as error:
            raise BackupError(
                f"The database refused a row of {name}, so nothing was restored: {error}"
            ) from None
        if count != table.rows:
            raise BackupError(f"The backup has {count} of the {table.rows} rows of {name}. It is damaged.")
        if table.last_id:
            rows.continue_ids_after(model, table.last_id)
    try:
        connection.check_constraints()
    except IntegrityError as error:
        raise BackupError(f"The backup's records do not fit together: {error}") from None
