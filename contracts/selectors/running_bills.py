"""The names of release 0.1.0. The code is in `contracts.selectors.ra_bills`."""

from contracts.selectors.ra_bills import RaBillRow as BillRow
from contracts.selectors.ra_bills import items_with_measured, measurements_of, summary_of, value_before
from contracts.selectors.ra_bills import ra_bill_rows as bill_rows

__all__ = ["BillRow", "bill_rows", "items_with_measured", "measurements_of", "summary_of", "value_before"]
