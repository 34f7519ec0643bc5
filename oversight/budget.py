"""The forecast of many contracts, as a workbook for the budget."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.utils import timezone
from django.utils.translation import gettext as _

from billing.engine import InvalidCase
from billing.selectors.cases import build_cases
from billing.selectors.series import SeriesCache
from common.exports import HEADING, MONEY_FORMAT, Styled, Workbook
from common.money import ZERO, plain
from common.periods import show_day
from contracts.models import Contract
from oversight.outlook.forecast import Forecast, forecast
from oversight.outlook.prices import Scenario
from oversight.selectors.accounts import accounts_of
from oversight.selectors.remaining import boq_quantities, remaining_of
from oversight.services.accruals import BATCH

Row = tuple[Contract, Forecast]


def forecasts(contract_ids: Sequence[int], scenario: Scenario) -> Iterator[Row]:
    today, cache = timezone.localdate(), SeriesCache()
    for start in range(0, len(contract_ids), BATCH):
        batch = contract_ids[start : start + BATCH]
        accounts, in_boq = accounts_of(batch), boq_quantities(batch)
        for contract, case in build_cases(batch, today, cache):
            if isinstance(case, InvalidCase):
                yield contract, Forecast(today, obstacles=case.faults[:5])
                continue
            account = accounts[contract.pk]
            remaining = remaining_of(contract, case, account, in_boq[contract.pk])
            yield contract, forecast(case, remaining, account.billed(contract), scenario)


def budget_workbook(rows: Sequence[Row], scenario: Scenario, divisions: dict[int, str]) -> bytes:
    years = sorted({year for _contract, one in rows for year in one.years})
    prices = {
        "flat": _("prices stay as they are"),
        "trend": _("prices follow last year's trend"),
        "rate": _("prices change by %s%% a year") % plain(scenario.rate),
    }[scenario.prices]
    book, money = Workbook(), {"num_format": MONEY_FORMAT}
    sheet = book.add_sheet(_("Forecast"), [26, 18, 48, *[17] * (len(years) + 2), 60])
    title = _("ESTIMATE, for budgets only: adjustment still to come as on %(day)s, if %(prices)s")
    book.write(
        sheet, 0, 0, Styled(title % {"day": show_day(timezone.localdate()), "prices": prices}, {"bold": True})
    )
    book.write(sheet, 1, 0, _("In rupees, to the nearest thousand. A negative amount is a recovery."))
    headings = [_("Division"), _("Agreement"), _("Name of work"), _("Work done, not yet billed"), *years]
    book.write_row(
        sheet, 3, [Styled(one, HEADING) for one in [*headings, _("In all"), _("Left out because")]]
    )
    totals = [ZERO] * (len(years) + 2)
    for number, (contract, one) in enumerate(rows, 4):
        amounts: list[Decimal] = [one.unbilled, *(one.years.get(year, ZERO) for year in years), one.total]
        totals = [total + amount for total, amount in zip(totals, amounts, strict=True)]
        cells = [Styled(None if one.obstacles else amount, money) for amount in amounts]
        names = [divisions[contract.office_id], contract.agreement_number, contract.name]
        book.write_row(sheet, number, [*names, *cells, " ".join(one.obstacles)])
    last = [Styled(cell, money | {"bold": True, "top": 1}) for cell in [_("Total"), None, None, *totals]]
    book.write_row(sheet, len(rows) + 4, last)
    sheet.freeze_panes(4, 0)
    return book.content()
