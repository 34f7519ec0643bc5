from pathlib import Path
from typing import Any

from django import db
from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from accounts.models import Office
from operations.backup import BackupError
from operations.services.backup import note_backup, write_proven_backup


class Command(BaseCommand):
    help = "Write all that a restore needs to one file, and read it back. The server may be running."
    needs_installation = True

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="the file to write, or a folder to write a dated file in")
        parser.add_argument("--replace", action="store_true", help="write over the file if it exists")

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        try:
            if file.is_dir():
                file /= f"samayojan-{timezone.localtime():%Y-%m-%d-%H%M%S}.zip"
            if file.exists() and not file.is_file():
                raise CommandError(f"{file} is not an ordinary file.")
            # Typing `backup` for `restore` must not destroy the only copy.
            if file.exists() and file.stat().st_size and not replace:
                raise CommandError(f"{file} exists already. Give another name, or add --replace.")
            manifest = write_proven_backup(path=file.resolve())
        except BackupError as error:
            raise CommandError(f"No backup was written to {file}. {error}") from None
        except OSError as error:
            raise CommandError(f"No backup was written to {file}: {error.strerror}.") from error
        count = sum(table.rows for table in manifest.tables.values())
        self.stdout.write(f"Backed up {count} rows to {file}. Guard it: it holds the signing authority.")
        if not Office.objects.exists():
            self.stderr.write(
                f"There is no office in {settings.DATA_DIR}. Is SAMAYOJAN_DATA set as you meant?"
            )
        try:
            note_backup(path=file, manifest=manifest, proven=True)
        except db.OperationalError as error:
            self.stderr.write(f"The backup is sound, but the System page will not show it: {error}")
