"""The names of release 0.1.0. The code is in `contracts.services.ra_bills`."""

from contracts.services.ra_bills import delete_ra_bill as delete_running_bill
from contracts.services.ra_bills import record_payment, rework_bills
from contracts.services.ra_bills import save_ra_bill as save_running_bill

__all__ = ["delete_running_bill", "record_payment", "rework_bills", "save_running_bill"]
