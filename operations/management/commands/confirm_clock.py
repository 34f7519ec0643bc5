from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser

from common.forms import DayField
from operations.services.clock import confirm_clock


class Command(BaseCommand):
    help = "Confirm that the server's clock is right, so that signing, numbering and erasing go on."
    needs_secret_key = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("today", metavar="DD-MM-YYYY", help="today's date, from a calendar")

    def handle(self, *args: Any, today: str, **options: Any) -> None:
        try:
            confirm_clock(today=DayField().clean(today), by=None)
        except ValidationError as refusal:
            raise CommandError(" ".join(refusal.messages)) from None
        self.stdout.write("The clock is accepted as right. Bills can be signed.")
