"""What the tests run inside an installation's own process."""

import hashlib
import json
import os
import signal
from datetime import UTC, date, datetime
from decimal import Decimal

from django.apps import apps
from django.conf import settings

from accounts.models import AuditEntry, Office, Role, User
from common.files import store_file
from common.jobs import Done, start_job
from operations.services.backup import NOT_BACKED_UP
from tests.support import post


def make_awkward_records():
    circle = Office.objects.create(name="मंडल \u2028 'x' \"y\" \\ %s (made up)", code="C", emblem=b"\0\xff\n")
    clerk = post("clerk", Office.objects.create(name="Made up", code="D", parent=circle), Role.CLERK)
    Office.objects.create(name="Deleted (made up)", code="X").delete()
    store_file("all bytes.bin", bytes(range(256)) * 4000)
    store_file("empty.bin", b"")
    AuditEntry.objects.create(
        at=datetime(2024, 2, 29, 23, 59, 59, 999_001, UTC),
        by=clerk,
        changes=[["₹", None, {"a": [1, True, "0.10"], "on": str(date.max)}], [str(Decimal("1e-6"))]],
    )


def print_digests():
    """Of every table, as the product's own models read it."""
    digests = {"secret key": hashlib.sha256(settings.SECRET_KEY.encode()).hexdigest()}
    for model in apps.get_models(include_auto_created=True):
        if model._meta.label_lower not in {*NOT_BACKED_UP, "operations.backup"}:
            rows = sorted(
                json.dumps(row, sort_keys=True, default=_text) for row in model._base_manager.values()
            )
            digests[model._meta.label] = hashlib.sha256(repr(rows).encode()).hexdigest()
    print(json.dumps(digests))


def _text(value):
    return value.hex() if isinstance(value, bytes | memoryview) else str(value)


def start_fatal_job():
    make_awkward_records()
    start_job(kill_the_worker_half_way, by=User.objects.get(), title="Made up")


def kill_the_worker_half_way(job):
    job.once("first", lambda: store_file("first", b"").pk)

    def second():
        store_file("second", b"")
        if not (mark := settings.DATA_DIR / "killed").exists():
            mark.touch()
            os.kill(os.getpid(), signal.SIGKILL)

    job.once("second", second)
    (settings.DATA_DIR / "finished").touch()
    return Done()
