from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from contracts.models import Contract
from oversight.selectors.accruals import stale_ids
from oversight.services.accruals import refresh_accruals


class Command(BaseCommand):
    help = "Bring the desk's accrued amounts up to date now, without waiting for the worker."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--all", action="store_true", help="also those that seem up to date")

    def handle(self, *args: Any, **options: Any) -> None:
        every = Contract.objects.order_by("pk").values_list("pk", flat=True)
        self.stdout.write(
            f"Contracts priced: {refresh_accruals(list(every) if options['all'] else stale_ids())}"
        )
