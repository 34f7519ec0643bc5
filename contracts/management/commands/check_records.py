from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import transaction
from django.db.models import F

from contracts.models import Contract, ContractState
from contracts.services.editing import lock
from contracts.services.working_out import out_of_step, work_out


class Command(BaseCommand):
    help = "Derive every contract's work from its record again, and compare that with what is stored."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--rebuild", action="store_true", help="store the derived work where it differs")

    def handle(self, *args: Any, **options: Any) -> None:
        ids, differing = list(Contract.objects.order_by("pk").values_list("pk", flat=True)), 0
        for pk in ids:
            with transaction.atomic():
                contract = Contract.objects.select_related("clause", "office").get(pk=pk)
                lock(contract)
                if not (places := list(out_of_step(contract))):
                    continue
                differing += 1
                self.stdout.write(f"{contract.office.code}, {contract.agreement_number}: {', '.join(places)}")
                if options["rebuild"]:
                    work_out(contract, by=None, lenient=True, afresh=True)
                    ContractState.objects.filter(contract=contract).update(inputs=F("inputs") + 1)
        if differing and not options["rebuild"]:
            raise CommandError(f"Contracts out of step with their records: {differing}. Use --rebuild.")
        self.stdout.write(f"Contracts checked: {len(ids)}. Rebuilt: {differing}.")
