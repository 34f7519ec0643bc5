import signal
from typing import Any

from django.core.management.base import BaseCommand

from common.jobs.worker import Worker


class Command(BaseCommand):
    help = "Run a worker alone: it does imports, long PDFs, batch runs and periodic sweeps."

    def handle(self, *args: Any, **options: Any) -> None:
        worker = Worker()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: worker.stopping.set())
        worker.run()
