import json
from datetime import date

import pytest

from billing.engine import case_from, price
from billing.engine.latest import price_latest
from common.periods import DAY, add_months
from tests.case_files import case_data, every_case


def at(case, through):
    return price(case.model_copy(update={"through": through}))


def figures_stop(case, day):
    def cut(series):
        if series.dated is not None:
            return series.model_copy(update={"confirmed_until": min(series.confirmed_until, day)})
        return series.model_copy(update={"monthly": {m: v for m, v in series.monthly.items() if m <= day}})

    return case.model_copy(update={"series": {key: cut(series) for key, series in case.series.items()}})


@every_case
@pytest.mark.parametrize("months_lacking", [0, 2, 7])
def test_it_gives_the_bill_at_the_last_cut_off_that_can_be_priced(path, months_lacking):
    case = case_from(json.loads(path.read_text()))
    if months_lacking:
        case = figures_stop(case, add_months(case.through, -months_lacking))
    latest, whole = price_latest(case), price(case)

    if whole.status == "not_eligible":
        assert latest.statement.reasons == whole.reasons
        return
    assert latest.statement.missing == whole.missing
    assert bool(latest.waiting) == bool(whole.missing)
    limit = min((period.last - DAY for period in latest.waiting), default=case.through)
    for bill in (at(case, latest.statement.through), at(case, limit)):
        assert (bill.lines, bill.total) == (latest.statement.lines, latest.statement.total)


def test_it_says_when_more_work_falls_due():
    case = case_from(case_data("rusdip-mid-quarter"))
    latest = price_latest(case)
    assert at(case, latest.changes_on - DAY).lines == latest.statement.lines
    assert at(case, latest.changes_on).lines != latest.statement.lines
    assert price_latest(case.model_copy(update={"through": date(2090, 1, 1)})).changes_on is None
