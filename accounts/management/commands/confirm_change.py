from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser

from accounts.models import Proposal
from accounts.services.proposals import confirm_proposal


class Command(BaseCommand):
    help = (
        "Confirm a change for which there is no second person left to ask. It is recorded as such, "
        "and the office is told. With no number, list the changes that wait."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("number", nargs="?", type=int)
        parser.add_argument("--reason", default="", help="why nobody can confirm it, and the order for it")

    def handle(self, *args: Any, **options: Any) -> None:
        waiting = Proposal.objects.filter(status=Proposal.Status.WAITING).defer("content").order_by("pk")
        if options["number"] is None:
            lines = [f"{one.pk}: {one.title} (asked for by {one.by.username})" for one in waiting]
            for line in lines or ["No change is waiting."]:
                self.stdout.write("".join(c if c.isprintable() else " " for c in line))
            return
        proposal = waiting.filter(pk=options["number"]).first()
        if proposal is None:
            raise CommandError(f"No change with the number {options['number']} is waiting.")
        if not 0 < len(options["reason"].strip()) <= 300:
            raise CommandError("Give --reason, in up to 300 characters.")
        try:
            confirm_proposal(proposal=proposal, by=None, reason=options["reason"])
        except ValidationError as refusal:
            raise CommandError(" ".join(refusal.messages)) from None
        self.stdout.write("It is confirmed.")
