from datetime import timedelta

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.directory import people_of
from accounts.models import Office, User
from accounts.selectors import administered_offices, is_admin
from common.clock import SLACK
from common.models import Job, UnsentMail
from operations.models import Backup

BACKUP_IS_OLD_AFTER = timedelta(days=3)  # A nightly backup that has failed for longer than a weekend.


def backups() -> QuerySet[Backup]:
    """The latest first. One that a fast clock dated would pass for recent until that day."""
    return Backup.objects.filter(at__lte=timezone.now() + SLACK)


def backup_is_due(last: Backup | None) -> bool:
    return last is None or timezone.now() - last.at > BACKUP_IS_OLD_AFTER


def backups_share_our_disk() -> bool:
    folder = settings.BACKUP_FOLDER
    if not folder.is_dir():
        return bool(folder.parent == settings.DATA_DIR)
    return bool(folder.stat().st_dev == settings.DATA_DIR.stat().st_dev)


def failed_jobs() -> QuerySet[Job]:
    failed = Job.objects.filter(status=Job.Status.FAILED)
    return failed.select_related("user").defer("file").order_by("-finished_at")


def waiting_mail() -> QuerySet[UnsentMail]:
    return UnsentMail.objects.exclude(next_try=None)


def unsent_mail_seen_by(admin: User) -> QuerySet[UnsentMail]:
    """A subject may name a bill and its amount, so each admin sees only their own people's."""
    theirs = people_of(administered_offices(admin)).values("email")
    unsent = UnsentMail.objects.all() if is_admin_of_all(admin) else UnsentMail.objects.filter(to__in=theirs)
    return unsent.select_related("sender").defer("locked_body").order_by("-pk")


def is_admin_of_all(user: User) -> bool:
    others = Office.objects.filter(kind=Office.Kind.DIVISION).exclude(pk__in=administered_offices(user))
    return is_admin(user) and not others.exists()


def require_admin_of_all(user: User) -> None:
    if not is_admin_of_all(user):
        raise PermissionDenied(_("This concerns every division, so only an admin of them all can do it."))
