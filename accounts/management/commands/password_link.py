from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError
from django.db import transaction

from accounts.models import User
from accounts.services.passwords import issue_password_link
from accounts.services.second_step import remove_second_step
from common.address import link_to


class Command(BaseCommand):
    help = "Print a one-time link for choosing a password, for someone whom no admin can help."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--remove-app", action="store_true", help="also remove their authenticator app")

    @transaction.atomic
    def handle(self, *_args: Any, username: str, remove_app: bool, **_options: Any) -> None:
        person = User.objects.filter(username__iexact=username).first()
        if not person:
            raise CommandError(f"No one has the user name {username}.")
        try:
            path = issue_password_link(person=person, by=None)
        except ValidationError as refusal:
            raise CommandError(" ".join(refusal.messages)) from None
        if remove_app:
            remove_second_step(person=person, by=None)
        self.stdout.write(link_to(path))
