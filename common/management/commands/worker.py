import os
import signal
import threading
from argparse import SUPPRESS
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from common.jobs.worker import Worker


class Command(BaseCommand):
    help = "Run a worker alone: it does imports, long PDFs, batch runs and periodic sweeps."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--until-input-ends", action="store_true", help=SUPPRESS)

    def handle(self, *args: Any, until_input_ends: bool, **options: Any) -> None:
        worker = Worker()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: worker.stop())
        if until_input_ends:
            threading.Thread(target=_stop_with_the_server, args=[worker], daemon=True).start()
        worker.run()


def _stop_with_the_server(worker: Worker) -> None:
    os.read(0, 1)  # The server holds the other end of this pipe, and never writes.
    worker.stop()
