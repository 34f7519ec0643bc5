"""Real commits, from several threads or from a process that is killed."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Barrier
from unittest.mock import patch

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection

from billing.models import Bill, State
from billing.selectors.drafts import price_draft
from billing.services.approval import return_bill, sign_bill
from billing.services.drafts import prepare_bill
from billing.services.submission import submit_bill
from tests.bills import PASSPHRASE, advance, answer_all, bill_at, give_key, ledger_is_sound, sign_as
from tests.case_files import case_data, stored

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("no_rendering")]


def at_once(*actions):
    """How many succeeded. The others must have been refused in words."""
    barrier = Barrier(len(actions))

    def attempt(action):
        barrier.wait()
        try:
            action()
        except (ValidationError, PermissionDenied):
            return 0
        finally:
            connection.close()
        return 1

    with ThreadPoolExecutor(len(actions)) as threads:
        return sum(threads.map(attempt, actions))


def fresh(bill):
    return Bill.objects.get(pk=bill.pk)


def signing(bill, user):
    give_key(user)
    return partial(sign_bill, bill=fresh(bill), passphrase=PASSPHRASE, by=user)


def submitting(bill, clerk):
    return partial(submit_bill, bill=fresh(bill), checked=price_draft(answer_all(bill)).fingerprint, by=clerk)


def test_double_clicks_give_one_draft_one_submission_and_one_signature(road, cast):
    at_once(*[partial(prepare_bill, contract=road, through=road.through, by=cast.clerk)] * 2)
    bill = Bill.objects.get()
    assert at_once(submitting(bill, cast.clerk), submitting(bill, cast.clerk)) == 1
    assert at_once(signing(bill, cast.aen), signing(bill, cast.aen)) == 1
    assert list(bill.steps.values_list("kind", flat=True)) == ["submitted", "signed"]
    assert fresh(bill).serial == 1
    assert ledger_is_sound()


@pytest.mark.slow
def test_three_officers_signing_at_once_all_sign_the_one_file(sewer, cast):
    bill = bill_at("submitted", sewer, sewer.through)
    assert at_once(*(signing(bill, user) for user in (cast.aen, cast.dsc_engineer, cast.accountant))) == 3
    assert fresh(bill).waiting_roles == ["dsc_manager"]
    assert ledger_is_sound()


def test_a_bill_is_either_approved_or_returned(road, cast):
    bill = bill_at("submitted", road, road.through)
    for user in (cast.aen, cast.dsc_engineer, cast.accountant):
        sign_as(user, bill)
    returning = partial(return_bill, bill=fresh(bill), remarks="Wait.", by=cast.aen)
    assert at_once(signing(bill, cast.ee), returning) == 1
    assert ledger_is_sound()


@pytest.mark.slow
def test_submissions_at_once_take_numbers_without_gaps(cast, division):
    contracts = [stored(case_data("om-road") | {"title": f"Road {n}"}, division) for n in range(5)]
    drafts = [bill_at("draft", contract, through) for contract, through in contracts]
    assert at_once(*(submitting(bill, cast.clerk) for bill in drafts)) == 5
    assert sorted(Bill.objects.values_list("serial", flat=True)) == [1, 2, 3, 4, 5]
    assert ledger_is_sound()


def test_a_submission_that_fails_gives_its_number_back(road, cast):
    bill = bill_at("draft", road, road.through)
    with patch("billing.services.submission.bill_pdf", side_effect=OSError), pytest.raises(OSError):  # noqa: PT011
        submitting(bill, cast.clerk)()
    assert (fresh(bill).number, fresh(bill).state) == ("", State.DRAFT)
    assert advance(fresh(bill), "submitted").serial == 1


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("victim", ["billing.services.steps.step_hash", "billing.services.steps.tell"])
@pytest.mark.slow
def test_a_process_killed_in_mid_signature_leaves_the_bill_unsigned(road, cast, victim):
    bill = bill_at("submitted", road, road.through)
    sign = signing(bill, cast.aen)
    connection.close()
    if not (child := os.fork()):
        try:
            with patch(victim, lambda *_args, **_options: os.kill(os.getpid(), signal.SIGKILL)):
                sign()
        finally:
            os._exit(1)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL
    assert (bill.steps.count(), fresh(bill).waiting_roles) == (1, ["aen"])
    assert ledger_is_sound()
    sign()
    assert bill.steps.count() == 2
