from datetime import date
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from billing.engine import InvalidCase
from billing.selectors.case_export import exported_case
from contracts.models import Contract


class Command(BaseCommand):
    help = "Write a contract's whole record as a case file, which `calculate` and `load_case` take."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("agreement", metavar="AGREEMENT", help="the agreement's number")
        parser.add_argument("--office", metavar="CODE", help="the division's short code, if several have it")
        parser.add_argument("--through", metavar="YYYY-MM-DD", type=date.fromisoformat, help="the cut-off")
        parser.add_argument("--output", metavar="FILE", type=Path, help="in place of standard output")

    def handle(self, *args: Any, **options: Any) -> None:
        contracts = Contract.objects.filter(agreement_number__iexact=options["agreement"].strip())
        found = list(
            contracts.filter(office__code__iexact=options["office"]) if options["office"] else contracts
        )
        if not found:
            raise CommandError(f"No contract has the agreement number “{options['agreement']}”.")
        if len(found) > 1:
            codes = ", ".join(sorted(contract.office.code for contract in found))
            raise CommandError(
                f"Several divisions have that agreement. Name one with --office CODE ({codes})."
            )
        try:
            text = exported_case(found[0], options["through"])
            if options["output"]:
                options["output"].write_text(text, encoding="utf-8")
            else:
                self.stdout.write(text, ending="")
        except InvalidCase as refusal:
            raise CommandError(f"Finish the contract's set-up first. {' '.join(refusal.faults)}") from None
        except OSError as error:
            raise CommandError(f"{options['output']} cannot be written: {error.strerror}") from None
