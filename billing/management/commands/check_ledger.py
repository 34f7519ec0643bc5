from typing import Any

from django.core.management.base import BaseCommand, CommandError

from billing.checks.ledger import ledger_faults
from billing.models import Bill, State, Step


class Command(BaseCommand):
    help = "Re-verify every hash, signature, number series and sum. Exits 1, naming each bill at fault."

    def handle(self, *args: Any, **options: Any) -> None:
        faults = 0
        for fault in ledger_faults():
            faults += 1
            self.stdout.write(fault)
        if faults:
            raise CommandError(f"The ledger is not sound. Faults found: {faults}.")
        bills = Bill.objects.exclude(state=State.DRAFT).count()
        signatures = Step.objects.filter(kind=Step.Kind.SIGNED).count()
        self.stdout.write(f"The ledger is sound. Bills: {bills}. Officers' signatures: {signatures}.")
        if void := Bill.objects.filter(state=State.VOID).order_by("pk"):
            self.stdout.write(f"Void, and signed as such: {', '.join(map(str, void))}.")
