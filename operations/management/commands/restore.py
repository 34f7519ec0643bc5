from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from common.clock import show_moment
from operations.backup import BackupError
from operations.backup.asking import unlocked
from operations.secret_key import how_to_find_the_key, is_our_key
from operations.server import in_use
from operations.services.backup import restore_backup
from operations.services.upgrade import bring_up_to_date


class Command(BaseCommand):
    help = "Load a backup into an empty installation, on SQLite or PostgreSQL."
    needs_secret_key = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            with in_use(alone=True), unlocked(file) as plain:
                manifest = restore_backup(path=plain, copy_of=file)
                bring_up_to_date(any_key=True)
        except BackupError as error:
            raise CommandError(error) from error
        except OSError as error:
            raise CommandError(f"{file} was not restored: {error.strerror}.") from error
        count = sum(table.rows for table in manifest.tables.values())
        taken = timezone.localtime(manifest.taken_at)
        self.stdout.write(f"Restored {count} rows, as they stood on {taken:%d-%m-%Y at %H:%M}.")
        self.stdout.write(f"The clock says {show_moment(timezone.now())}. If that is wrong, set it first.")
        if not is_our_key(manifest.secret_key):
            self.stderr.write(f"This backup was taken with the wrong key. {how_to_find_the_key()}")
