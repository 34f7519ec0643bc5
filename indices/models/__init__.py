from indices.models.publications import (
    Confirmation,
    ConfirmationWithdrawal,
    Figure,
    Listing,
    Publication,
    Withdrawal,
)
from indices.models.series import Series, Source, Unit

__all__ = [
    "Confirmation",
    "ConfirmationWithdrawal",
    "Figure",
    "Listing",
    "Publication",
    "Series",
    "Source",
    "Unit",
    "Withdrawal",
]
