from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from common.models import Job
from operations.models import Backup

BACKUP_IS_OLD_AFTER = timedelta(days=3)  # A nightly backup that has failed for longer than a weekend.


def backup_is_due(last: Backup | None) -> bool:
    return last is None or timezone.now() - last.at > BACKUP_IS_OLD_AFTER


def failed_jobs() -> QuerySet[Job]:
    failed = Job.objects.filter(status=Job.Status.FAILED)
    return failed.select_related("user").defer("file").order_by("-finished_at")
