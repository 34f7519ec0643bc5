from datetime import timedelta

from django.core.management import call_command

from common.jobs import sweep


@sweep(every=timedelta(hours=12))
def forget_expired_sessions() -> None:
    call_command("clearsessions")
