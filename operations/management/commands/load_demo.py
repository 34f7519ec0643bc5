from typing import Any

from django.core.management.base import BaseCommand, CommandError

from accounts.models import Office, Role, User
from contracts.models import Contract
from operations.demo.people import DIVISION_CODE, PASSPHRASE, PASSWORD
from operations.demo.story import load_demo


class Command(BaseCommand):
    help = "Load a made-up division into an empty installation, and print a login for each role."

    def handle(self, *args: Any, **options: Any) -> None:
        if not Office.objects.filter(code=DIVISION_CODE, postings__user__username=Role.CLERK).exists():
            if User.objects.exists() or Contract.objects.exists():
                raise CommandError(
                    "This installation is in use. The demo has made-up rates and public passwords, so it "
                    "goes only into an empty one: run `demo`, which has a data folder of its own."
                )
            self.stderr.write("Loading the demo division…", str)
            load_demo(tell=lambda step: self.stderr.write(step, str))
        self.stdout.write(f"Sign in to the demo with the password {PASSWORD}, as:")
        for role in Role:
            self.stdout.write(f"  {role.value:<14}{role.label}")
        self.stdout.write(f"Officers sign bills with the passphrase {PASSPHRASE}.")
