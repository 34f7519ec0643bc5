"""From what people stated to a contract's work, R and materials. No Django, no I/O, no clock.

`derive` is the one function that does it. docs/works.md gives its rules.
"""

from contracts.record.derivation import Derived, WorkedRaBill, derive
from contracts.record.stated import ContractRecord

__all__ = ["ContractRecord", "Derived", "WorkedRaBill", "derive"]
