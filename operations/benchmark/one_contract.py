"""Pricing one contract, and its Table 3."""

from functools import partial
from unittest.mock import patch

from django.conf import settings
from django.test import Client, override_settings
from django.urls import reverse

from accounts.models import Office, Role, User
from billing.engine import Statement, price
from billing.queries import Subject
from billing.selectors.cases import build_case
from billing.selectors.queries import checks_on
from common.periods import add_months, month_end
from contracts.models import Contract
from contracts.tabulations.pdf import table_3_pdf
from operations.benchmark import spreadsheet
from operations.benchmark.measures import (
    Target,
    allocated_mb,
    at_least,
    at_most,
    best_seconds,
    not_measured,
    process_peak_mb,
    seconds,
)
from operations.scratch.made_up import LAST_MONTH, Size, add_contracts, made_up_series, post

SIZES = {
    "first": Size(200, 1, 2_000 // 24),  # The usual contract, when its first bill is made.
    "usual": Size(200, 24, 2_000),
    "tenth": Size(2_000, 60, 5_000),
    "large": Size(2_000, 60, 50_000),
}
BY_CLASS = ", by class"
THROUGH = month_end(LAST_MONTH)
TIMES_CALC = 30


def make_contracts() -> None:
    office = Office.objects.create(name="Division (made up)", code="B")
    series = made_up_series(provisional_from=add_months(LAST_MONTH, -6))  # The highway clause lags by four.
    for role in Role:
        post(role.value, office, role)
    for name, size in SIZES.items():
        for kind in ("", BY_CLASS):
            (contract,) = add_contracts([office], size, series, by_class=bool(kind))
            Contract.objects.filter(pk=contract.pk).update(package_number=name + kind)


def pricing() -> list[Target]:
    tenth, large = (partial(_checked, contract_named(name + BY_CLASS)) for name in ("tenth", "large"))
    few, many = best_seconds(tenth, large, rounds=5)
    less, more = allocated_mb(tenth), allocated_mb(large)
    return [
        *map(_against_calc, ("", BY_CLASS)),
        at_most("Ten times the measurements: times the time", many / few, 12, f"{few:.2f} s, {many:.2f} s"),
        at_most(
            "Ten times the measurements: times the memory", more / less, 12, f"{less:.1f} MB, {more:.1f} MB"
        ),
    ]


def _against_calc(kind: str) -> Target:
    name = f"A large contract{kind}, database to checked statement: times faster than LibreOffice Calc"
    if not spreadsheet.has_libreoffice():
        return not_measured(name, TIMES_CALC, "LibreOffice is not installed")
    contract, folder = contract_named("large" + kind), settings.DATA_DIR
    statement = _checked(contract)
    spreadsheet.write_workbook(folder, contract, statement)
    if (total := spreadsheet.recalculate(folder)) != statement.total:
        return not_measured(name, TIMES_CALC, f"The workbook gives {total}, and we {statement.total}")
    ours, calc = best_seconds(partial(_checked, contract), partial(spreadsheet.recalculate, folder))
    return at_least(name, calc / ours, TIMES_CALC, f"{ours:.2f} s against {calc:.1f} s, to the same total")


@override_settings(ALLOWED_HOSTS=["*"])
def table_3() -> list[Target]:
    import weasyprint

    contract, client = contract_named("large"), Client()
    bill = contract.running_bills.latest("date")
    client.force_login(User.objects.get(username=Role.CLERK))
    page = reverse("contracts:table_3", args=[contract.pk, bill.pk])
    pdf = reverse("contracts:table_pdf", args=[contract.pk, "table-3", bill.pk])
    with patch.object(weasyprint, "HTML", wraps=weasyprint.HTML) as rendering:
        answers = [client.get(page).status_code, client.post(pdf).status_code]
    if answers != [200, 302]:
        raise RuntimeError(f"Table 3's page and its PDF answered {answers}")
    slowest = max(best_seconds(partial(client.get, page), partial(client.post, pdf)))
    took = seconds(partial(table_3_pdf, contract, bill))
    return [
        at_most(
            "Table 3 of a large bill: renderings while a page waits",
            rendering.call_count,
            0,
            f"its slowest page takes {slowest:.2f} s",
        ),
        at_most(
            "Table 3 of a large bill: peak memory (MB)", process_peak_mb(), 500, f"{took:.0f} s in the worker"
        ),
    ]


def contract_named(name: str) -> Contract:
    return Contract.objects.get(package_number=name)


def _checked(contract: Contract) -> Statement:
    case = build_case(contract, THROUGH)
    statement = price(case)
    checks_on(contract, Subject(case, statement))
    return statement
