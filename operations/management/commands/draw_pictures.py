from importlib.util import find_spec
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from operations.scratch.installation import scratch


class Command(BaseCommand):
    help = "Make a first bill in a scratch copy of the demo, and save the pictures that the guide shows."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", nargs="?", type=Path, default=settings.HELP_DIR / "guide" / "pictures")

    def handle(self, *args: Any, **options: Any) -> None:
        if not find_spec("playwright"):
            raise CommandError("This needs the tests' browser. In a clone, run `./run test --version` first.")
        from operations.demo.pictures import draw_pictures

        options["folder"].mkdir(parents=True, exist_ok=True)
        with scratch() as place:
            self.stdout.write("Loading the demo…")
            installation = place.installation("pictures")
            installation.env["SAMAYOJAN_LOG_LEVEL"] = "WARNING"
            demo = installation.start("demo", "--port=0", "--no-worker")
            assert demo.stdout
            started = next((line for line in demo.stdout if line.startswith("Samayojan is running at ")), "")
            if not started:
                raise CommandError("The demo did not start.")
            for path in draw_pictures(started.split()[4], options["folder"]):
                self.stdout.write(str(path))
