from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser

from operations.backup import BackupError, archive
from operations.backup.asking import unlocked
from operations.server import in_use
from operations.services.secret_key import go_on_with_new_key, put_key_back
from operations.services.upgrade import bring_up_to_date, require_our_key


class Command(BaseCommand):
    help = "Check the secret key, put a lost one back from a backup, or go on with a new one."
    needs_database = False  # It is not migrated without its key, unless that is given up.
    needs_installation = True

    def add_arguments(self, parser: CommandParser) -> None:
        way = parser.add_mutually_exclusive_group()
        way.add_argument("--from", dest="backup", metavar="BACKUP", type=Path, help="take it from a backup")
        way.add_argument("--new", metavar="REASON", help="if no copy is left: say how it was lost")

    def handle(self, *args: Any, backup: Path | None, new: str | None, **options: Any) -> None:
        try:
            if backup:
                self._put_back(backup)
            elif new is not None:
                self._replace(new)
            else:
                require_our_key()
                self.stdout.write("This is the database's own secret key.")
        except ValidationError as refusal:
            raise CommandError(" ".join(refusal.messages)) from None
        except BackupError as refusal:
            raise CommandError(refusal) from None
        except OSError as error:
            raise CommandError(f"{error.filename}: {error.strerror}. The key is as it was.") from error

    def _put_back(self, backup: Path) -> None:
        with unlocked(backup) as plain, archive.reading(plain) as file:
            put_key_back(key=file.read_manifest().secret_key)
        self.stdout.write("The secret key is back. Start Samayojan as usual.")

    def _replace(self, reason: str) -> None:
        with in_use(alone=True):
            bring_up_to_date(any_key=True)
            change = go_on_with_new_key(reason=reason)
        self.stdout.write(
            "Samayojan has a new secret key, and the audit trail says so. Old bills still verify. Each "
            "officer must make a new signing key. Take a backup now, and give the key to any other server."
        )
        if change.faults:
            self.stderr.write(f"The ledger had these faults, and has them still:\n{change.faults}")
