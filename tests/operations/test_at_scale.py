"""What the benchmark rests on, at a size that is quick."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import Role
from billing.engine import price
from billing.selectors.cases import build_case
from operations.benchmark import spreadsheet
from operations.benchmark.one_contract import THROUGH
from operations.benchmark.pages import LISTS
from operations.scratch.made_up import Size, add_contracts, made_up_series
from oversight.selectors.accruals import stale_ids
from oversight.services.accruals import refresh_accruals
from tests.bills import bill_at, blank_pdfs
from tests.support import post


@pytest.mark.slow
def test_copied_contracts_and_the_spreadsheet_give_one_total(division, tmp_path):
    contracts = add_contracts([division] * 3, Size(5, 4, 20), made_up_series())
    first, *copies = [price(build_case(contract, THROUGH)) for contract in contracts]
    assert (len(first.lines), [copy.total for copy in copies]) == (28, [first.total] * 2)
    if not spreadsheet.has_libreoffice():
        pytest.skip("LibreOffice is not installed")
    spreadsheet.write_workbook(tmp_path, contracts[0], first)
    assert spreadsheet.recalculate(tmp_path) == first.total


@pytest.mark.slow
def test_no_page_makes_more_queries_for_more_records(cast, division, client_of):
    series, ee, admin = made_up_series(), client_of(cast.ee), client_of(cast.admin)

    def queries(more, size):
        contracts = add_contracts([division] * more, size, series)
        with blank_pdfs():
            bills = [bill_at("submitted", contract, THROUGH) for contract in contracts]
        for contract in add_contracts([division] * more, size, series):
            post(f"clerk-{contract.pk}", division, Role.AUDITOR)
        refresh_accruals(stale_ids())
        base, ra_bill = contracts[0].get_absolute_url(), contracts[0].running_bills.last()
        tabs = ["", "time/", "boq/", "ra-bills/", "ra-bills/table-4/", "pa-bills/", "outlook/"]
        paths = [*LISTS.split(), *(base + tab for tab in tabs), f"{base}ra-bills/{ra_bill.pk}/"]
        counts = []
        for client, path in [
            *((ee, one) for one in [*paths, bills[0].get_absolute_url()]),
            (admin, "/people/"),
        ]:
            client.get(path)
            with CaptureQueriesContext(connection) as made:
                assert client.get(path).status_code == 200
            counts.append((len(made), path))
        return counts

    few, many = queries(1, Size(2, 2, 4)), queries(4, Size(12, 8, 96))
    assert [path for (less, _), (more, path) in zip(few, many, strict=True) if more > less] == []
