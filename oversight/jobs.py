import time
from datetime import timedelta

from django.utils.translation import gettext as _

from common.jobs import Done, Running, sweep
from contracts.selectors.contracts import visible_contracts
from oversight.selectors.accruals import stale_ids
from oversight.services.accruals import refresh_in_batches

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
    return Done(_("The accrued amounts are up to date."), url)
