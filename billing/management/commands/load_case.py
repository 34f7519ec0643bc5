from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import transaction

from accounts.audit import save_record
from accounts.models import Office
from billing.calculate import open_case, refusal_text
from billing.engine import InvalidCase, price
from billing.selectors.cases import build_case
from billing.services.case_files import agreement_number_for, store_case
from common.money import rupees
from common.periods import show_day


class Command(BaseCommand):
    help = "Store a case file as a contract."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)
        parser.add_argument(
            "--office", metavar="CODE", help="the division's short code, if there are several"
        )

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> None:
        path: Path = options["file"]
        try:
            case = open_case(path)
            office = _division(options["office"])
            earlier = office.contracts.filter(agreement_number=agreement_number_for(case)).first()
            contract = earlier or store_case(case=case, office=office, file_name=path.name)
            statement = price(build_case(contract, case.through))
        except InvalidCase as refusal:
            raise CommandError(refusal_text(path, refusal)) from None
        self.stdout.write(f"{'Already stored' if earlier else 'Stored'} in {office} as {contract}")
        result = statement.status.replace("_", " ") if statement.total is None else rupees(statement.total)
        self.stdout.write(f"Up to {show_day(case.through)}: {result}")


def _division(code: str | None) -> Office:
    divisions = Office.objects.filter(kind=Office.Kind.DIVISION)
    if not code and not divisions.exists():
        office = Office(name="Cases loaded from files", code="CASES")
        save_record(office, by=None, office=None)
        return office
    found = list(divisions.filter(code__iexact=code) if code else divisions[:2])
    if len(found) != 1:
        codes = ", ".join(divisions.values_list("code", flat=True)[:30]) or "there is none yet"
        raise CommandError(f"Name the division with --office CODE ({codes}).")
    return found[0]
