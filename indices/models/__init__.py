from indices.models.publications import Confirmation, Figure, Listing, Publication, Withdrawal
from indices.models.series import Series, Source, Unit

__all__ = ["Confirmation", "Figure", "Listing", "Publication", "Series", "Source", "Unit", "Withdrawal"]
