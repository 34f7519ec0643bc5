from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from operations.backup import BackupError
from operations.server import in_use
from operations.services.backup import restore_backup
from operations.services.upgrade import bring_up_to_date


class Command(BaseCommand):
    help = "Load a backup into an empty installation, on SQLite or PostgreSQL."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            with in_use(alone=True):
                manifest = restore_backup(path=file)
                bring_up_to_date()
        except BackupError as error:
            raise CommandError(error) from error
        except OSError as error:
            raise CommandError(f"{file} was not restored: {error.strerror}.") from error
        count = sum(table.rows for table in manifest.tables.values())
        taken = timezone.localtime(manifest.taken_at)
        self.stdout.write(f"Restored {count} rows, as they stood on {taken:%d-%m-%Y at %H:%M}.")
