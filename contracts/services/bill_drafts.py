"""The names of release 0.1.0. The code is in `contracts.services.ra_bill_drafts`."""

from contracts.services.ra_bill_drafts import save_draft

__all__ = ["save_draft"]
