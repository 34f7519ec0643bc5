"""Taking a backup, and restoring one."""

from pathlib import Path

from django.conf import settings
from django.contrib.contenttypes.models import ContentType
from django.core.management import call_command
from django.db import DataError, IntegrityError, connection, transaction
from django.db.models import Model
from django.utils import timezone

from config import __version__
from config.data_folder import replace_secret_key
from operations.backup import BackupError, archive, rows
from operations.backup.archive import Archive, Manifest, Table
from operations.backup.schema import Schema, applied_migrations
from operations.models import Backup

# What belongs to running processes. An unfinished job is backed up, and the next worker queues it again.
NOT_BACKED_UP = {
    "common.heartbeat",
    "common.sweepturn",
    "django_tasks_database.dbtaskresult",
    "operations.installation",
    "sessions.session",
}
# What an installation holds before anyone has used it.
NOT_RECORDS = NOT_BACKED_UP | {
    "auth.permission",
    "contenttypes.contenttype",
    "indices.series",
    "operations.backup",
}


def write_backup(*, path: Path) -> Manifest:
    """Works on a database that is yet to be migrated, too."""
    with archive.writing(path) as file, rows.snapshot():
        migrations = applied_migrations()
        manifest = Manifest(
            version=__version__,
            taken_at=timezone.now(),
            secret_key=settings.SECRET_KEY,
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


def note_backup(*, path: Path, manifest: Manifest) -> None:
    Backup.objects.create(at=manifest.taken_at, path=str(path.resolve()), size=path.stat().st_size)


def restore_backup(*, path: Path) -> Manifest:
    """All in one transaction: a restore that fails or is killed leaves the installation empty."""
    with archive.reading(path) as file:
        manifest = file.read_manifest()
        then = Schema(manifest.migrations)
        if then.is_from_a_later_version():
            raise BackupError(f"This backup is from a later Samayojan ({manifest.version}). Upgrade first.")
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
            note_backup(path=path, manifest=manifest)
            # Before the commit: the wrong key harms no empty installation, but would lock a full one.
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
