"""The backup that the worker takes by itself."""

import logging
import time
from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from accounts.models import Office
from common.clock import clock_fault
from operations.backup import BackupError
from operations.models import Backup, Installation
from operations.services.backup import note_backup, write_proven_backup

logger = logging.getLogger("samayojan.backup")
DAY_BEGINS = timedelta(hours=1)
ABANDONED_SECONDS = 24 * 3600


def back_up_if_due() -> None:
    """Once a day: after 01:00, or at the next start of a PC that is off at night."""
    now = timezone.localtime()
    since = (now - DAY_BEGINS).replace(hour=0, minute=0, second=0, microsecond=0) + DAY_BEGINS
    taken = Backup.objects.filter(nightly=True, at__range=(since, now))
    if not settings.BACKUPS_KEPT or taken.exists() or not Office.objects.exists():
        return
    folder: Path = settings.BACKUP_FOLDER
    path, fault = folder / f"nightly-{now:%Y-%m-%d-%H%M%S}.zip", ""
    try:
        if folder.parent == settings.DATA_DIR:  # Any other may be on a disk that is not plugged in.
            folder.mkdir(mode=0o700, exist_ok=True)
        note_backup(path=path, manifest=write_proven_backup(path=path), proven=True, nightly=True)
        logger.info("Backed up to %s, and read it back", path)
        if not clock_fault():
            _erase_the_oldest(folder)
    except OSError as error:
        fault = f"{folder}: {error.strerror}."
    except BackupError as error:
        fault = str(error)
    if fault:
        logger.error("The nightly backup failed: %s", fault)
    Installation.objects.update(backup_fault=fault)


def _erase_the_oldest(folder: Path) -> None:
    """Only our own files, and in the order in which they were taken, whatever dates they bear."""
    paths = map(Path, Backup.objects.filter(nightly=True).order_by("-pk").values_list("path", flat=True))
    ours = [path for path in dict.fromkeys(paths) if path.parent == folder.resolve() and path.exists()]
    for path in ours[settings.BACKUPS_KEPT :]:
        path.unlink()
    for path in folder.glob(".unfinished-*"):  # Left by a power cut.
        if path.is_file() and time.time() - path.stat().st_mtime > ABANDONED_SECONDS:
            path.unlink()
