"""What the drill starts with, and what it finds afterwards. These run inside its installation."""

from collections import Counter
from typing import Any

from django.contrib.auth.hashers import make_password
from django.test import override_settings

from accounts.models import Office, Role
from billing.models import Step
from billing.services.keys import create_key
from common.models import Job
from contracts.models import RunningBill
from operations.scratch.made_up import Size, add_contracts, made_up_series, post
from oversight.models import Scrutiny

ROLES = [Role.CLERK, Role.AEN, Role.DSC_ENGINEER, Role.ACCOUNTANT, Role.EE]
PASSWORD, PASSPHRASE = "a made-up password", "a made-up passphrase"
MONTHS, CONTRACTS_A_DIVISION = 36, 2


@override_settings(PASSPHRASE_COST=10)  # The drill is of the records, not of the key's strength.
def make_divisions(count: int) -> list[dict[str, Any]]:
    series, password, made = made_up_series(), make_password(PASSWORD), []
    for n in range(1, count + 1):
        office = Office.objects.create(name=f"Division {n} (made up)", code=f"D{n}")
        users = [post(f"{role}-{n}", office, role, password) for role in ROLES]
        for officer in users[1:]:
            create_key(passphrase=PASSPHRASE, by=officer)
        contracts = add_contracts([office] * CONTRACTS_A_DIVISION, Size(0, MONTHS, 0), series)
        boxes = {contract.pk: contract.components.earliest("pk").pk for contract in contracts}
        made.append({"users": [user.username for user in users], "contracts": boxes})
    return made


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
