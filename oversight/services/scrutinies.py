"""Checking a claim, and keeping what was found. A scrutiny changes no contract and no bill."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import log
from accounts.models import APPROVING_ROLES, Role, User
from accounts.selectors import require_role
from billing.engine import InvalidCase
from billing.selectors.cases import build_case
from common.money import round_half_up
from contracts.models import Contract
from oversight.accruing import LARGEST
from oversight.models import Scrutiny
from oversight.scrutiny.checking import Progress, scrutinise
from oversight.scrutiny.report import Claimed, Report
from oversight.selectors.records import StoredRecords

CHECKING_ROLES = (Role.CLERK, *APPROVING_ROLES)


def check_claim(contract: Contract, claim: Sequence[Claimed], progress: Progress) -> Report:
    try:
        case = build_case(contract, timezone.localdate())
    except InvalidCase as refusal:
        raise ValidationError(refusal.faults) from None
    if gone := {row.component for row in claim} - {component.name for component in case.components}:
        raise ValidationError(_("The contract no longer has the component “%s”.") % min(gone))
    return scrutinise(case, claim, StoredRecords(contract), progress)


@transaction.atomic
def record_scrutiny(
    *, contract: Contract, report: Report, kind: str, reference: str, by: User, file_id: int | None = None
) -> Scrutiny:
    require_role(by, contract.office, *CHECKING_ROLES)
    if max(abs(report.claimed), abs(report.ours)) >= LARGEST:
        raise ValidationError(_("The total is beyond belief. Check the amounts."))
    scrutiny = Scrutiny.objects.create(
        contract=contract,
        kind=kind,
        reference=reference,
        file_id=file_id,
        claimed=round_half_up(report.claimed),
        ours=round_half_up(report.ours),
        report_json=report.model_dump_json(),
        by=by,
    )
    amounts = [("their amount (₹)", "", scrutiny.claimed), ("our amount (₹)", "", scrutiny.ours)]
    log(scrutiny, "checked", by=by, office=contract.office, part_of=contract, changes=amounts)
    return scrutiny
