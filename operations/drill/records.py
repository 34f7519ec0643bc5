"""What the drill starts with, and what it finds afterwards. These run inside its installation."""

from collections import Counter
from datetime import timedelta
from typing import Any

from django.contrib.auth.hashers import make_password
from django.core.exceptions import ValidationError
from django.test import override_settings
from django.utils import timezone

from accounts.models import Office, Role
from billing.models import Bill, SigningKey, State, Step
from billing.selectors.drafts import price_draft
from billing.selectors.keys import usable_key
from billing.services.answers import answer_queries
from billing.services.approval import sign_bill
from billing.services.drafts import prepare_bill
from billing.services.keys import create_key
from billing.services.submission import submit_bill
from common.models import Job, SweepTurn
from common.periods import add_months, month_end
from contracts.models import Contract, RunningBill
from operations.scratch.made_up import Size, add_contracts, made_up_series, post
from oversight.models import Scrutiny

ROLES = [Role.CLERK, Role.AEN, Role.DSC_ENGINEER, Role.ACCOUNTANT, Role.EE]
PASSWORD, PASSPHRASE = "a made-up password", "a made-up passphrase"
MONTHS, CONTRACTS_A_DIVISION = 36, 2
ANSWER = "Checked (made up)."
MISHAPS = "M"


def make_divisions(count: int) -> list[dict[str, Any]]:
    series, password, made = made_up_series(), make_password(PASSWORD), []
    for n in range(1, count + 1):
        office = Office.objects.create(name=f"Division {n} (made up)", code=f"D{n}")
        users = [post(f"{role}-{n}", office, role, password) for role in ROLES]
        _give_keys(office)
        contracts = add_contracts([office] * CONTRACTS_A_DIVISION, Size(0, MONTHS, 0), series)
        boxes = {contract.pk: contract.components.earliest("pk").pk for contract in contracts}
        made.append({"users": [user.username for user in users], "contracts": boxes})
    return made


def make_a_division_for_mishaps() -> None:
    """Its EE leaves in half a year, so a clock that is a year fast finds a key to erase."""
    office = Office.objects.create(name="Division of mishaps (made up)", code=MISHAPS)
    for role in ROLES:
        post(f"{role}-{MISHAPS}", office, role)
    office.postings.filter(role=Role.EE).update(end=timezone.localdate() + timedelta(days=180))
    _give_keys(office)
    series = {part.kind: part.series for part in Contract.objects.earliest("pk").components.all()}
    add_contracts([office], Size(1, MONTHS, MONTHS), {kind: one for kind, one in series.items() if one})


def make_a_bill(number: int) -> str:
    """Take that division's next bill through every signature. Says why not, if it is refused."""
    contract = Contract.objects.get(office__code=MISHAPS)
    staff = {posting.role: posting.user for posting in contract.office.postings.all()}
    clerk, through = staff[Role.CLERK], month_end(add_months(contract.start, 6 * number))
    try:
        bill = prepare_bill(contract=contract, through=through, by=clerk)
        answers = {query.facts: ANSWER for query in price_draft(bill).particulars.unanswered}
        answer_queries(bill=bill, answers=answers, by=clerk)
        submit_bill(bill=bill, checked=price_draft(bill).fingerprint, by=clerk)
        _give_keys(contract.office)
        while bill.state == State.SUBMITTED:
            sign_bill(bill=bill, passphrase=PASSPHRASE, by=staff[bill.waiting_roles[0]])
    except ValidationError as refusal:
        return " ".join(refusal.messages)
    return ""


@override_settings(PASSPHRASE_COST=10)  # The drill is of the records, not of the key's strength.
def _give_keys(office: Office) -> None:
    for posting in office.postings.exclude(role=Role.CLERK):
        if not usable_key(posting.user):
            create_key(passphrase=PASSPHRASE, by=posting.user)


def what_a_clock_can_harm() -> list[int]:
    numbered, keys = Bill.objects.exclude(number=""), SigningKey.objects.filter(retired_at=None)
    return [records.count() for records in (Step.objects, numbered, keys, Job.objects)]


def sweeps_have_run() -> bool:
    """By this process's clock: none is long overdue, and none is put off."""
    now = timezone.now()
    return not SweepTurn.objects.exclude(
        due__range=(now - timedelta(days=1), now + timedelta(days=1))
    ).exists()


def stored() -> dict[str, int]:
    """How often each deed is on record, under the names that `people` gives them."""
    deeds = [
        f"RA bill {number} of contract {contract}, for {sum(line.amount for line in lines.all()):.0f}"
        for bill in RunningBill.objects.prefetch_related("measurements")
        for number, contract, lines in [(bill.number, bill.contract_id, bill.measurements)]
    ]
    deeds += [
        f"bill {bill} {kind} by {user}"
        for bill, kind, user in Step.objects.values_list("bill", "kind", "by__username")
    ]
    deeds += [f"scrutiny {reference}" for reference in Scrutiny.objects.values_list("reference", flat=True)]
    return Counter(deeds)


def job_counts() -> dict[str, int]:
    return {
        "unfinished": Job.objects.filter(finished_at=None).count(),
        "failed": Job.objects.filter(status__in=[Job.Status.FAILED, Job.Status.REFUSED]).count(),
        "taken up again": Job.objects.filter(attempt__gt=1).count(),
    }
