"""The names of release 0.1.0. The code is in `contracts.selectors.warnings`."""

from contracts.selectors.warnings import FAR, LONG_BEFORE_MONTHS
from contracts.selectors.warnings import warnings_about as doubts_about

__all__ = ["FAR", "LONG_BEFORE_MONTHS", "doubts_about"]
