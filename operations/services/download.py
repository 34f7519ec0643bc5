"""A backup that an admin takes away in the browser."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from django.conf import settings
from django.utils.translation import gettext as _

from accounts.audit import log
from accounts.mail import send_email
from accounts.models import Posting, Role, User
from operations.backup import locking
from operations.models import Backup
from operations.selectors import require_admin_of_all
from operations.services.backup import write_proven_backup


def locked_backup(*, passphrase: str, by: User) -> tuple[int, Iterator[bytes]]:
    """Its size and its bytes. It holds the signing authority, so every admin and EE is told."""
    require_admin_of_all(by)
    with tempfile.TemporaryDirectory(dir=settings.DATA_DIR, prefix=".unfinished-") as folder:
        path = Path(folder) / "backup.zip"
        manifest = write_proven_backup(path=path)
        size, plain = locking.HEAD + path.stat().st_size + locking.TAG, path.open("rb")
    where = _("Downloaded by %s") % by
    backup = Backup.objects.create(at=manifest.taken_at, path=where, size=size, proven=True)
    log(backup, "backup downloaded", by=by, office=None)
    told = Posting.objects.current().filter(role__in=[Role.ADMIN, Role.EE]).exclude(user=by)
    send_email(
        [posting.user for posting in told.select_related("user")],
        subject=_("A backup of Samayojan was downloaded"),
        body=_("%s downloaded a backup. It holds every record and the signing authority.") % by,
    )
    return size, locking.locked(plain, passphrase, settings.PASSPHRASE_COST + 1)
