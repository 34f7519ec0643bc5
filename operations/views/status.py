import shutil

from django import db
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts.selectors import require_admin, user_of
from common.models import Heartbeat, Job
from config import __version__
from operations.models import Backup
from operations.selectors import backup_is_due, failed_jobs

LOW_DISK = 2**30


@login_not_required
@require_safe
@never_cache
def health(request: HttpRequest) -> HttpResponse:
    """200 while this process can serve pages. A stopped worker or a low disk is only reported."""
    try:
        worker = Heartbeat.objects.alive().exists()
    except db.Error:
        return JsonResponse({"status": "down", "database": False}, status=503)
    return JsonResponse({"status": "ok", "database": True, "worker": worker, "disk": _free() >= LOW_DISK})


def status(request: HttpRequest) -> HttpResponse:
    require_admin(user_of(request))
    backup = Backup.objects.first()
    free = _free()
    context = {
        "title": _("System"),
        "backup": backup,
        "backup_due": backup_is_due(backup),
        "workers": Heartbeat.objects.alive().count(),
        "unfinished": Job.objects.filter(finished_at=None).count(),
        "failed": failed_jobs()[:50],
        "free": free,
        "disk_low": free < LOW_DISK,
        "version": __version__,
        "database": db.connection.display_name,
        "folder": settings.DATA_DIR,
        "address": settings.SITE_URL,
        "mail_server": settings.EMAIL_HOST,
    }
    return render(request, "operations/status.html", context)


def _free() -> int:
    return shutil.disk_usage(settings.DATA_DIR).free
