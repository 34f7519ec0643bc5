"""E-mail is a courtesy: it goes out after the commit, and its failure never fails the action."""

import logging
import time
from collections.abc import Iterable
from functools import partial

from django.conf import settings
from django.core.cache import cache
from django.core.mail import EmailMessage, get_connection
from django.db import transaction

from accounts.models import User

logger = logging.getLogger(__name__)
SERVER_SILENT = "mail-server-silent"


def mail_is_configured() -> bool:
    return bool(settings.EMAIL_HOST)


def notify_by_email(users: Iterable[User], *, subject: str, body: str, path: str = "") -> None:
    """Write to those of the users who want e-mail. `path` is a page of ours, linked at the end."""
    send_email([user for user in users if user.wants_email], subject=subject, body=body, path=path)


def send_email(users: Iterable[User], *, subject: str, body: str, path: str = "") -> None:
    """Write whether or not they want notices: for what concerns the safety of their account."""
    addresses = sorted({user.email for user in users if user.email and user.is_active})
    if addresses and mail_is_configured():
        text = f"{body}\n\n{settings.SITE_URL}{path}\n" if path else body
        letters = [EmailMessage(" ".join(subject.split()), text, to=[address]) for address in addresses]
        transaction.on_commit(partial(_deliver, letters))


def _deliver(letters: list[EmailMessage]) -> None:
    if cache.get(SERVER_SILENT):
        logger.warning("Mail was not sent: the mail server did not answer a moment ago.")
        return
    started = time.monotonic()
    try:
        with get_connection() as connection:
            for letter in letters:
                try:
                    connection.send_messages([letter])
                except Exception as failure:  # One refused address must not cost the others their mail.
                    logger.warning("Mail to %s was not sent: %s", letter.to[0], failure)
    except Exception as failure:
        logger.warning("The mail server could not be used: %s", failure)
        if time.monotonic() - started >= settings.EMAIL_TIMEOUT:
            cache.set(SERVER_SILENT, True, 60)  # Or an import would wait as long for each of its people.
