"""Accounts that django-axes has locked after repeated failures."""

from axes.models import AccessAttempt
from axes.utils import reset
from django.conf import settings
from django.db import transaction
from django.db.models import Sum
from django.utils import timezone

from accounts.audit import log
from accounts.directory import require_manages_account
from accounts.models import User


def locked_usernames() -> set[str]:
    locked = (
        AccessAttempt.objects.filter(attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME)
        .values("username")
        .annotate(failures=Sum("failures_since_start"))
        .filter(failures__gte=settings.AXES_FAILURE_LIMIT)
    )
    return {str(row["username"]) for row in locked}


def forget_failures(person: User) -> None:
    reset(username=person.username)


@transaction.atomic
def unlock(*, person: User, by: User) -> None:
    require_manages_account(by, person)
    forget_failures(person)
    log(person, "unlocked", by=by, office=None)
