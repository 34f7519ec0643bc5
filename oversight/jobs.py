import time
from datetime import timedelta
from decimal import Decimal
from functools import partial
from typing import Literal

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.selectors import divisions_served, visible_offices
from common.files import PDF, XLSX
from common.jobs import Done, File, Running, sweep
from contracts.models import Contract
from contracts.selectors.contracts import visible_contracts
from oversight.budget import budget_workbook, forecasts
from oversight.models import Scrutiny
from oversight.outlook.prices import Scenario
from oversight.register import Register
from oversight.scrutiny.note import note_of
from oversight.scrutiny.report import Claimed
from oversight.selectors.accruals import stale_ids
from oversight.services.accruals import refresh_accruals, refresh_in_batches
from oversight.services.drafting import DRAFTING_ROLES, draft_if_due
from oversight.services.scrutinies import check_claim, record_scrutiny

SWEEP_SECONDS = 4


@sweep(every=timedelta(seconds=15))
def refresh_stale_accruals() -> bool:
    stale, stop = stale_ids(), time.monotonic() + SWEEP_SECONDS
    return any(done < len(stale) and time.monotonic() > stop for done in refresh_in_batches(stale))


def refresh_visible_accruals(job: Running, *, url: str) -> Done:
    stale = stale_ids(visible_contracts(job.user))
    job.progress(0, len(stale))
    for done in refresh_in_batches(stale):
        job.progress(done, len(stale))
    return Done(_("The amounts due are up to date."), url)


def draft_due_bills(job: Running, *, offices: list[int]) -> Done:
    served = divisions_served(job.user, *DRAFTING_ROLES).filter(pk__in=offices)
    contracts = Contract.objects.filter(office__in=served, state__closed=False)
    refresh_accruals(stale_ids(contracts))
    priced = list(
        contracts.exclude(accrual=None).select_related("office", "clause", "accrual").order_by("pk")
    )
    for done, contract in enumerate(priced):
        job.progress(done, len(priced), contract.name)
        job.once(f"contract {contract.pk}", partial(draft_if_due, contract=contract, by=job.user))
    return Done(url=reverse("oversight:drafted", args=[job.id]))


def forecast_budget(
    job: Running, *, offices: list[int], prices: Literal["flat", "trend", "rate"], rate: str
) -> Done:
    contracts = visible_contracts(job.user).filter(office__in=offices, state__closed=False)
    ids, scenario = (
        list(contracts.order_by("pk").values_list("pk", flat=True)),
        Scenario(prices, Decimal(rate)),
    )
    rows = []
    for row in forecasts(ids, scenario):
        rows.append(row)
        job.progress(len(rows), len(ids))
    divisions = dict(visible_offices(job.user).values_list("pk", "name"))
    content = budget_workbook(rows, scenario, divisions)
    return Done(_("The forecast is ready."), file=File("forecast-estimate.xlsx", content, XLSX))


def print_register(job: Running, *, office: int, year: str) -> Done:
    register = Register(visible_offices(job.user).get(pk=office), year)
    return Done(_("The register is ready."), file=File(f"{register.name}.pdf", register.pdf(), PDF))


def scrutinise_claim(
    job: Running, *, contract: int, particulars: dict[str, str], rows: list[str], file: int | None
) -> Done:
    found = visible_contracts(job.user).select_related("office", "clause").get(pk=contract)
    report = check_claim(found, [Claimed.model_validate_json(row) for row in rows], job.progress)
    pk = job.once(
        "record",
        lambda: record_scrutiny(contract=found, report=report, file_id=file, by=job.user, **particulars).pk,
    )
    return Done(url=reverse("oversight:scrutiny", args=[contract, pk]))


def print_scrutiny_note(job: Running, *, scrutiny: int) -> Done:
    found = Scrutiny.objects.get(pk=scrutiny, contract__in=visible_contracts(job.user))
    return Done(_("The note is ready."), file=File(*note_of(found), PDF))
