"""Small made-up contracts whose adjustment can be worked out by eye."""

from datetime import UTC, date, datetime, time
from unittest.mock import patch

from common.periods import add_months, month_key
from oversight.models import Accrual
from oversight.selectors.accruals import stale_ids
from oversight.services.accruals import refresh_accruals
from tests.case_files import stored

START = date(2024, 1, 1)


def simple_case(indices, *, months=None, title="Made-up road", **terms):
    """₹10 lakh of work a month under clause 31. Each point of the index above 100 earns ₹8,500."""
    days = [add_months(START, n) for n in range(len(indices) if months is None else months)]
    figures = {month_key(add_months(START, n)): str(value) for n, value in enumerate(indices) if value}
    return {
        "title": title,
        "clause": "odisha-om-15847",
        "through": "2024-12-31",
        "contract": {
            "value": "12000000",
            "bids_due": "2023-12-01",
            "bids_opened": "2023-12-01",
            "start": str(START),
            "completion": "2024-12-31",
            "shares_authority": "Made up",
            **terms,
        },
        "components": [{"name": "Materials", "kind": "other_materials", "share": "100", "series": "all"}],
        "ra_bills": [
            {"number": str(n), "date": str(day), "work": [{"date": str(day), "amount": "1000000"}]}
            for n, day in enumerate([month.replace(day=20) for month in days], 1)
        ],
        "series": {"all": {"name": "All commodities (made up)", "monthly": {"2023-11": "100", **figures}}},
    }


def simple(office, indices, **options):
    return stored(simple_case(indices, **options), office)[0]


def accrual_of(contract):
    """As the worker would leave it: refreshed only if it is found stale."""
    refresh_accruals(stale_ids())
    return Accrual.objects.get(contract=contract)


def on_day(day):
    return patch("django.utils.timezone.now", lambda: datetime.combine(day, time(6), UTC))
