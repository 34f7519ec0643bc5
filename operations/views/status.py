import shutil

from django import db
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts.mail import mail_is_configured
from accounts.selectors import require_admin, user_of
from common.address import address_is_fixed, public_address
from common.clock import clock_fault
from common.models import Heartbeat, Job
from config import __version__
from operations import selectors
from operations.models import Installation, KeyChange
from operations.secret_key import is_our_key, key_in_use, key_is_stored

LOW_DISK = 2**30


@login_not_required
@require_safe
@never_cache
def health(request: HttpRequest) -> HttpResponse:
    """200 while this process can serve pages, since an admin needs them to put anything right."""
    try:
        backup = selectors.backups().filter(proven=True).first()
        report = {
            "database": True,
            "worker": Heartbeat.objects.alive().exists(),
            "disk": _free() >= LOW_DISK,
            "key": is_our_key(key_in_use()) and key_is_stored(),
            "clock": clock_fault() is None,
            "mail": not selectors.waiting_mail().exists() if mail_is_configured() else None,
            "backup": not selectors.backup_is_due(backup),
            "last_proven_backup": backup and timezone.localtime(backup.at).isoformat(timespec="seconds"),
        }
    except db.Error:
        return JsonResponse({"status": "down", "database": False}, status=503)
    return JsonResponse({"status": "ok" if report["key"] and report["clock"] else "attention", **report})


def status(request: HttpRequest) -> HttpResponse:
    admin = user_of(request)
    require_admin(admin)
    backup, free = selectors.backups().first(), _free()
    context = {
        "title": _("System"),
        "admin_of_all": selectors.is_admin_of_all(admin),
        "backup": backup,
        "backup_due": selectors.backup_is_due(backup),
        "proven": selectors.backups().filter(proven=True).first(),
        "backup_fault": Installation.objects.values_list("backup_fault", flat=True).first(),
        "backup_folder": settings.BACKUP_FOLDER,
        "backups_kept": settings.BACKUPS_KEPT,
        "same_disk": selectors.backups_share_our_disk(),
        "now": timezone.now(),
        "clock_fault": clock_fault(),
        "key_right": is_our_key(key_in_use()),
        "key_stored": key_is_stored(),
        "key_changes": KeyChange.objects.order_by("pk"),
        "mail_server": settings.EMAIL_HOST,
        "mail_waiting": selectors.waiting_mail().count(),
        "unsent": selectors.unsent_mail_seen_by(admin)[:50],
        "workers": Heartbeat.objects.alive().count(),
        "unfinished": Job.objects.filter(finished_at=None).count(),
        "failed": selectors.failed_jobs()[:50],
        "free": free,
        "disk_low": free < LOW_DISK,
        "version": __version__,
        "database": db.connection.display_name,
        "folder": settings.DATA_DIR,
        "address": public_address(),
        "address_is_fixed": address_is_fixed(),
        "https_not_set": public_address().startswith("https:") and not settings.HTTPS,
    }
    return render(request, "operations/status.html", context)


def _free() -> int:
    return shutil.disk_usage(settings.DATA_DIR).free
