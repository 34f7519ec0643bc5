from datetime import timedelta

from django.core.management import call_command
from django.utils import timezone

from accounts.mail import retry_mail
from common.clock import clock_fault
from common.jobs import sweep
from common.models import UnsentMail
from operations.services.clock import note_run
from operations.services.nightly import back_up_if_due

GIVEN_UP_MAIL_KEPT = timedelta(days=30)


@sweep(every=timedelta(minutes=1))
def watch_the_clock() -> None:
    note_run()


@sweep(every=timedelta(minutes=30))
def back_up_nightly() -> None:
    back_up_if_due()


@sweep(every=timedelta(hours=12))
def forget_expired_sessions() -> None:
    if not clock_fault():
        call_command("clearsessions")


@sweep(every=timedelta(minutes=1))
def send_unsent_mail() -> bool:
    if not clock_fault():
        UnsentMail.objects.filter(next_try=None, at__lt=timezone.now() - GIVEN_UP_MAIL_KEPT).delete()
    return retry_mail()
