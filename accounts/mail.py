"""E-mail goes out after the commit, and its failure never fails the action: it is kept and tried again."""

import base64
import logging
import time
from collections.abc import Iterable
from datetime import timedelta
from functools import partial

from cryptography.fernet import Fernet, InvalidToken
from django import db
from django.conf import settings
from django.core.cache import cache
from django.core.mail import EmailMessage, get_connection
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from accounts.models import User
from common.address import link_to
from common.models import UnsentMail
from common.notices import listener_id, tell_listener

logger = logging.getLogger(__name__)
SERVER_SILENT = "mail-server-silent"
LONGEST_PAUSE = timedelta(hours=1)
MOST_TRIES = 78  # Three days of running. Tries are counted, so that a holiday or a wrong clock costs none.
LETTERS_A_TURN = 20


def mail_is_configured() -> bool:
    return bool(settings.EMAIL_HOST)


def notify_by_email(users: Iterable[User], *, subject: str, body: str, path: str = "") -> None:
    """Write to those of the users who want e-mail. `path` is a page of ours, linked at the end."""
    send_email([user for user in users if user.wants_email], subject=subject, body=body, path=path)


def send_email(users: Iterable[User], *, subject: str, body: str, path: str = "") -> None:
    """Write whether or not they want notices: for what concerns the safety of their account."""
    names = {user.email: str(user) for user in users if user.email and user.is_active}
    if names and mail_is_configured():
        text = f"{body}\n\n{link_to(path)}\n" if path else body
        letters = [EmailMessage(" ".join(subject.split()), text, to=[address]) for address in sorted(names)]
        transaction.on_commit(partial(_deliver, letters, names))


def retry_mail() -> bool:
    """Says whether more may be due."""
    now = timezone.now()
    due = UnsentMail.objects.filter(Q(next_try__lte=now) | Q(next_try__gt=now + 2 * LONGEST_PAUSE))
    taken: list[tuple[UnsentMail, EmailMessage]] = []
    for unsent in due.order_by("pk")[:LETTERS_A_TURN] if mail_is_configured() else []:
        row = UnsentMail.objects.filter(pk=unsent.pk, tries=unsent.tries)
        try:
            body = _lock().decrypt(bytes(unsent.locked_body)).decode()
        except InvalidToken:
            row.update(next_try=None, fault=_("The secret key was replaced."))
            continue
        tries = unsent.tries + 1
        if row.update(tries=tries, next_try=now + _pause(tries) if tries < MOST_TRIES else None):
            taken.append((unsent, EmailMessage(unsent.subject, body, to=[unsent.to])))
    faults = _send([letter for _unsent, letter in taken]) if taken else []
    for (unsent, _letter), fault in zip(taken, faults, strict=True):
        row = UnsentMail.objects.filter(pk=unsent.pk)
        if fault:
            row.update(fault=fault)
        else:
            row.delete()
    return len(taken) == LETTERS_A_TURN and not any(faults)


def _deliver(letters: list[EmailMessage], names: dict[str, str]) -> None:
    failed = [(letter, fault) for letter, fault in zip(letters, _send(letters), strict=True) if fault]
    if not failed:
        return
    notice = _("The e-mail to %s could not be sent. It will be tried again. If it is urgent, tell them.")
    try:
        UnsentMail.objects.bulk_create(
            UnsentMail(
                to=letter.to[0],
                subject=str(letter.subject),
                locked_body=_lock().encrypt(str(letter.body).encode()),
                sender_id=listener_id(),
                next_try=timezone.now() + _pause(1),
                fault=fault,
            )
            for letter, fault in failed
        )
    except db.Error:
        logger.exception("Unsent mail could not be kept")
        notice = _("The e-mail to %s could not be sent. Please tell them yourself.")
    tell_listener(notice % ", ".join(names[letter.to[0]] for letter, _fault in failed))


def _send(letters: list[EmailMessage]) -> list[str]:
    """For each letter, why it did not go; or nothing."""
    if cache.get(SERVER_SILENT):
        return [_("The mail server did not answer a moment ago.")] * len(letters)
    faults: list[str] = []
    started = time.monotonic()
    try:
        with get_connection() as connection:
            for letter in letters:
                try:
                    connection.send_messages([letter])
                    faults.append("")
                except Exception as failure:  # One refused address must not cost the others their mail.
                    logger.warning("Mail to %s was not sent: %s", letter.to[0], failure)
                    faults.append(_in_words(failure))
    except Exception as failure:
        logger.warning("The mail server could not be used: %s", failure)
        faults += [_in_words(failure)] * (len(letters) - len(faults))
        if time.monotonic() - started >= settings.EMAIL_TIMEOUT:
            cache.set(SERVER_SILENT, True, 60)  # Or an import would wait as long for each of its people.
    return faults


def _in_words(failure: Exception) -> str:
    return "".join(filter(str.isprintable, str(failure)))[:300] or type(failure).__name__


def _pause(tries: int) -> timedelta:
    return min(timedelta(minutes=1 << min(tries - 1, 10)), LONGEST_PAUSE)


def _lock() -> Fernet:
    return Fernet(base64.urlsafe_b64encode(salted_hmac("accounts.mail", "", algorithm="sha256").digest()))
